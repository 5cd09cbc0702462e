import { createHash } from 'node:crypto';

export type LogFields = Readonly<Record<string, string | number | boolean | undefined>>;

export interface LogEntry extends LogFields {
  readonly time: string;
  readonly level: 'info' | 'warn' | 'error';
  readonly event: string;
}

/** `event` is a short fixed name. No field may hold message text, a secret or a conversation id. */
export type Logger = Record<LogEntry['level'], (event: string, fields?: LogFields) => void>;

export function writeJsonLine(entry: LogEntry): void {
  process.stderr.write(`${JSON.stringify(entry)}\n`);
}

export function createLogger(write: (entry: LogEntry) => void): Logger {
  const at =
    (level: LogEntry['level']) =>
    (event: string, fields?: LogFields): void =>
      write({ time: new Date().toISOString(), level, event, ...fields });
  return { info: at('info'), warn: at('warn'), error: at('error') };
}

/** Stands for a conversation or a user where the id itself must not show, as in the logs. */
export function labelOf(id: string): string {
  return createHash('sha256').update(id).digest('hex').slice(0, 12);
}
