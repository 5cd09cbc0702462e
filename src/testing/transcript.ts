/** A message in the log, as a visitor reads it. */
export interface ChatMessage {
  readonly from: 'visitor' | 'bot' | 'system';
  /** Its words, without its buttons, with each run of white space as one space. */
  readonly text: string;
  /** The labels of the buttons that it offers. */
  readonly buttons: readonly string[];
  /** On the visitor's messages alone. */
  readonly status?: 'sending' | 'sent' | 'failed';
  /** More of it is on the way: its text, or the code that draws it. */
  readonly streaming: boolean;
}

/** A string matches when the text contains it. */
export type TextPattern = string | RegExp;

/** What a message must be like. Fields left out match anything. */
export type MessagePattern =
  | TextPattern
  | {
      readonly from?: ChatMessage['from'];
      readonly text?: TextPattern;
      /** Every label, whole and in order. */
      readonly buttons?: readonly string[];
      readonly status?: ChatMessage['status'];
      readonly streaming?: boolean;
    };

const directionMarks = /[\u200e\u200f\u2066-\u2069]/g;
const fields = ['from', 'text', 'buttons', 'status', 'streaming'];

/** Texts that look the same are the same, however their spaces, accents and directions are written. */
const squeeze = (text: string): string =>
  text.replace(directionMarks, '').replace(/\s+/g, ' ').trim().normalize();

export function matchesMessage(message: ChatMessage, pattern: MessagePattern): boolean {
  if (typeof pattern === 'string') return squeeze(message.text).includes(squeeze(pattern));
  // `search` ignores `lastIndex`, which would make a global expression match every other time.
  if (pattern instanceof RegExp)
    return message.text.replace(directionMarks, '').search(pattern) >= 0;
  const keys = Object.keys(pattern);
  if (keys.length && !keys.some((key) => fields.includes(key)))
    throw new Error(`A pattern has no field "${keys[0]}". It takes ${fields.join(', ')}.`);
  const { streaming = message.streaming } = pattern;
  const { from = message.from, status = message.status, text = '', buttons } = pattern;
  return (
    from === message.from &&
    status === message.status &&
    streaming === message.streaming &&
    matchesMessage(message, text) &&
    (!buttons || buttons.map(squeeze).join('\n') === message.buttons.map(squeeze).join('\n'))
  );
}

/** Whether the patterns match messages in this order, with any others between them. */
export function containsInOrder(
  messages: readonly ChatMessage[],
  patterns: readonly MessagePattern[],
): boolean {
  let found = 0;
  for (const message of messages) {
    const pattern = patterns[found];
    if (pattern !== undefined && matchesMessage(message, pattern)) found++;
  }
  return found === patterns.length;
}

export function formatTranscript(messages: readonly ChatMessage[]): string {
  const lines = messages.map(({ from, text, buttons, status, streaming }) => {
    const state = streaming ? 'streaming' : status !== 'sent' && status;
    const parts = [text, ...buttons.map((label) => `[${label}]`), state && `(${state})`];
    return `  ${`${from}:`.padEnd(9)}${parts.filter(Boolean).join(' ')}`;
  });
  return `Transcript:\n${lines.join('\n') || '  (empty)'}`;
}
