import type { Field } from '../../dialects/field.js';
import { reasonOf } from '../../dialects/lime/envelope.js';
import { Fault, type FaultCode } from '../../model/fault.js';
import type { JsonObject } from '../../model/json.js';

const ANSWER_MS = 10_000;

export type Command = JsonObject & { readonly method: string; readonly uri: string };

/** The reasons that tell the visitor more than that something went wrong. */
const faultCodes: Record<number, FaultCode> = {
  13: 'denied', // Authentication failed.
  31: 'denied', // Not authorized.
  32: 'denied', // The sender is not authorized.
  34: 'busy', // A quota is used up.
  35: 'denied', // A permission is missing.
};

/** The failure in a session, a notification or a response. `what` begins the owner's sentence. */
export function faultOf(what: string, envelope: Field): Fault {
  const code = envelope.get('reason').get('code').number() ?? 0;
  return new Fault(faultCodes[code] ?? 'server', `${what}: ${reasonOf(envelope)}`);
}

export function succeeded(response: Field): boolean {
  return response.get('status').word() === 'success';
}

/** Envelopes that wait for an answer with their id. */
export interface PendingAnswers {
  /** Rejects with a `Fault` when the answer is late or the session ends. */
  answerTo(id: string, what: string): Promise<Field>;
  /** Tells whether anything waited for this envelope. */
  settle(id: string, envelope: Field): boolean;
  abandon(): void;
}

export function createPendingAnswers(): PendingAnswers {
  const waiting = new Map<string, (outcome?: Field) => void>();
  return {
    answerTo: (id, what) =>
      new Promise((resolve, reject) => {
        const end = (): void => {
          clearTimeout(timer);
          waiting.delete(id);
        };
        const timer = setTimeout(() => {
          end();
          reject(
            new Fault('timeout', `The LIME server did not answer ${what} in ${ANSWER_MS / 1000} s`),
          );
        }, ANSWER_MS);
        waiting.set(id, (outcome) => {
          end();
          if (outcome) resolve(outcome);
          else
            reject(new Fault('unreachable', `The LIME session ended before ${what} was answered`));
        });
      }),
    settle(id, envelope) {
      const waiter = waiting.get(id);
      waiter?.(envelope);
      return !!waiter;
    },
    abandon: () => waiting.forEach((waiter) => waiter()),
  };
}
