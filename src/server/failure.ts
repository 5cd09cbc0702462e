import { Fault, type FaultCode } from '../model/fault.js';
import { causeOf, type JsonObject } from '../model/json.js';
import type { Logger } from './log.js';
import { labelOf } from './stored-conversation.js';

const failures: Partial<Record<FaultCode, [status: number, message: string]>> = {
  timeout: [504, 'The bot took too long to answer.'],
  unreachable: [502, 'The bot cannot be reached.'],
  busy: [429, 'The bot is busy.'],
};

/** Logs why a bot failed, and returns the frame for the browser, which is not told the cause. */
export function reportFailure(log: Logger, conversationId: string, error: unknown): JsonObject {
  // What a parser throws quotes its input, which may be a visitor's words.
  const cause = error instanceof SyntaxError ? error.name : causeOf(error);
  log.error('bot-failed', { conversation: labelOf(conversationId), cause });
  const fault = error instanceof Fault ? error : undefined;
  const [status, message] = (fault && failures[fault.code]) ?? [502, 'The bot failed to answer.'];
  const ms = fault?.options.retryAfterMs;
  return { control: 'error', status, message, retryAfter: ms && ms / 1000 };
}
