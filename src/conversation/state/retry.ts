// Retry of a message that failed, or of the connection. Asking the bot again is in `follow-ups`.
import { hasFailed, requeue } from './outgoing.js';
import type { Transaction } from './transaction.js';
import type { ConversationEvent, OutboxEntry, Sender } from './types.js';

type RetryEvent = Extract<ConversationEvent, { type: 'retry' }>;

/**
 * Without an id, Retry was pressed on the chat's own fault, which a hidden message caused.
 * A follow-up that failed is void once something else has been sent.
 */
const isMeant = (tx: Transaction, entry: OutboxEntry, id?: string): boolean =>
  id
    ? entry.id === id
    : !!entry.utterance.hidden && (!entry.followUp || entry === tx.state.outbox.at(-1));

/** Queues a failed message again under its own id, and tells whether there was one. */
export function resendFailed(tx: Transaction, id?: string, sender?: Sender): boolean {
  // A server ignores an id that it has dealt with, so such a message needs a new one.
  return requeue(
    tx,
    (entry) => hasFailed(entry) && !tx.hasSeen(entry.id) && isMeant(tx, entry, id),
    sender,
  );
}

/** The message that Retry means, if the server took it and the bot then failed on it. */
export const findFailedAtBot = (tx: Transaction, id?: string): OutboxEntry | undefined =>
  tx.state.outbox.findLast(
    (entry) => entry.stage === 'refused' && tx.hasSeen(entry.id) && isMeant(tx, entry, id),
  );

export function retry(tx: Transaction, event: RetryEvent): void {
  const { state } = tx;
  const { request } = event;
  if (request.type === 'earlier') return void tx.commands.push({ type: 'earlier' });
  const { fault } = state;
  const isForMessage = !!request.id || !!findFailedAtBot(tx);
  state.fault = undefined;
  if (!isForMessage && state.connection !== 'online') tx.commands.push({ type: 'reconnect' });
  else if (isForMessage || fault) tx.commands.push({ ...event, type: 'follow-up', request });
}
