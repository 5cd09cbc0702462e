import { Fault, type FaultCode } from '../model/fault.js';
import { causeOf, type JsonObject } from '../model/json.js';
import type { RelayContext } from './context.js';
import { labelOf } from './log.js';
import { Refusal } from './requests.js';

const failures: Partial<Record<FaultCode, [status: number, message: string]>> = {
  timeout: [504, 'The bot took too long to answer.'],
  unreachable: [502, 'The bot cannot be reached.'],
  busy: [429, 'The bot is busy.'],
};

/** What a parser throws quotes its input, which may be a visitor's words, so only its name is given. */
export const safeCauseOf = (error: unknown): string =>
  error instanceof SyntaxError ? error.name : causeOf(error);

/** Logs why a bot failed, and returns the frame for the browser, which is not told the cause. */
export function reportFailure(
  { log, metrics }: RelayContext,
  conversationId: string,
  error: unknown,
): JsonObject {
  if (error instanceof Refusal) {
    metrics.refused(error);
    return JSON.parse(error.frame()) as JsonObject;
  }
  log.error('bot-failed', { conversation: labelOf(conversationId), cause: safeCauseOf(error) });
  const fault = error instanceof Fault ? error : undefined;
  metrics.botFailed(fault?.code ?? 'server');
  const [status, message] = (fault && failures[fault.code]) ?? [502, 'The bot failed to answer.'];
  const ms = fault?.options.retryAfterMs;
  return { control: 'error', status, message, retryAfter: ms && ms / 1000 };
}
