// Retry of a message that failed, or of the connection. Asking for another reply is in `follow-ups`.
import { textOf } from '../../model/message.js';
import { enqueue, hasFailed, requeue, type NewEntry } from './outgoing.js';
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

/** Queues the same words under the new id, naming the message that first carried them. */
export function repeat(
  tx: Transaction,
  { id, utterance, page, followUp }: NewEntry,
  event: Pick<RetryEvent, 'id' | 'sender'>,
  hidden?: boolean,
): void {
  const repeats = utterance.kind === 'start' ? undefined : (utterance.repeats ?? id);
  enqueue(tx, {
    id: event.id,
    page,
    followUp,
    sender: event.sender,
    utterance: { ...utterance, hidden, repeats },
  });
}

/** Replaces a message that the server took and the bot failed on. It moves to the log's end. */
function resendUnderNewId(tx: Transaction, entry: NewEntry, event: RetryEvent): void {
  const message = tx.messages.get(entry.id);
  tx.state.outbox = tx.state.outbox.filter(({ id }) => id !== entry.id);
  if (message) {
    const { from, blocks, sensitive, versions } = message;
    tx.messages.remove((other) => other === message);
    tx.messages.put({
      id: event.id,
      from,
      time: tx.now,
      blocks,
      status: 'sending',
      sensitive,
      versions,
    });
  }
  repeat(tx, entry, event, entry.utterance.hidden);
}

function retryMessage(tx: Transaction, id: string, event: RetryEvent): void {
  const message = tx.messages.get(id);
  if (message?.status !== 'failed' || !textOf(message) || message.sensitive) return;
  // Its outbox entry is gone, as when that record was damaged, but the words are still here.
  const entry = {
    id,
    sender: event.sender,
    utterance: { kind: 'text', text: textOf(message) },
  } as const;
  if (tx.hasSeen(id)) return resendUnderNewId(tx, entry, event);
  tx.patch(id, { status: 'sending', fault: undefined });
  enqueue(tx, entry);
}

export function retry(tx: Transaction, event: RetryEvent): void {
  const { state } = tx;
  const { request } = event;
  if (request.type === 'earlier') return void tx.commands.push({ type: 'earlier' });
  const asksAgain = request.id ? tx.messages.get(request.id)?.from === 'bot' : state.fault;
  state.fault = undefined;
  const failedAtBot = state.outbox.findLast(
    (entry) => entry.stage === 'refused' && tx.hasSeen(entry.id) && isMeant(tx, entry, request.id),
  );
  if (failedAtBot) resendUnderNewId(tx, failedAtBot, event);
  else if (!request.id && state.connection !== 'online') tx.commands.push({ type: 'reconnect' });
  else if (asksAgain) tx.commands.push({ ...event, type: 'follow-up', request });
  else if (request.id) retryMessage(tx, request.id, event);
}
