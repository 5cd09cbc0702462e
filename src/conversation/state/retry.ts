// Asking again: for a message that failed, a reply that was cut, or the connection itself.
import { textOf } from '../../model/message.js';
import { enqueue, hasFailed, requeue, type NewEntry } from './outgoing.js';
import { forgetIds } from './streams.js';
import type { Transaction } from './transaction.js';
import type { ConversationEvent, OutboxEntry, Sender } from './types.js';

type RetryEvent = Extract<ConversationEvent, { type: 'retry' }>;

/** Without an id, Retry was pressed on the chat's own fault, which a hidden message caused. */
const isMeant = (entry: OutboxEntry, id?: string): boolean =>
  id ? entry.id === id : !!entry.utterance.hidden;

/** Queues a failed message again under its own id, and tells whether there was one. */
export function resendFailed(tx: Transaction, id?: string, sender?: Sender): boolean {
  // A server ignores an id that it has dealt with, so such a message needs a new one.
  return requeue(
    tx,
    (entry) => hasFailed(entry) && !tx.hasSeen(entry.id) && isMeant(entry, id),
    sender,
  );
}

/** Queues the same words under the new id, naming the message that first carried them. */
function repeat(
  tx: Transaction,
  { id, utterance, page }: NewEntry,
  event: RetryEvent,
  hidden?: boolean,
): void {
  const repeats = utterance.kind === 'start' ? undefined : (utterance.repeats ?? id);
  enqueue(tx, {
    id: event.id,
    page,
    sender: event.sender,
    utterance: { ...utterance, hidden, repeats },
  });
}

/** Replaces a message that the server took and the bot failed on. It moves to the log's end. */
function resendUnderNewId(tx: Transaction, entry: NewEntry, event: RetryEvent): void {
  const message = tx.messages.get(entry.id);
  tx.state.outbox = tx.state.outbox.filter(({ id }) => id !== entry.id);
  if (message) {
    const { from, blocks, sensitive } = message;
    tx.messages.remove((other) => other === message);
    tx.messages.put({ id: event.id, from, time: tx.now, blocks, status: 'sending', sensitive });
  }
  repeat(tx, entry, event, entry.utterance.hidden);
}

/** Takes the last reply out of the log, or only message `cut`, and asks for it again. */
function askAgain(tx: Transaction, event: RetryEvent, cut?: string): void {
  const { outbox, abilities } = tx.state;
  const { items } = tx.messages;
  const reply = items.slice(items.findLastIndex(({ from }) => from === 'visitor') + 1);
  const gone = new Set(
    reply.map(({ id }) => id).filter((id) => abilities.regenerate || id === cut),
  );
  // The relay names a reply after its message, which need not be the last one sent.
  const question = outbox.find(({ id }) => cut?.startsWith(`${id}.`)) ?? outbox.at(-1);
  if ((cut && !gone.has(cut)) || !(abilities.regenerate || question)) return;
  // An exact server gives its next reply a new id, and a replay must not bring the old one back.
  if (!abilities.exact) forgetIds(tx, gone);
  tx.messages.remove(({ id }) => gone.has(id));
  if (abilities.regenerate && event.adapterRegenerates) tx.commands.push({ type: 'regenerate' });
  else if (question) repeat(tx, question, event, true);
}

function retryMessage(tx: Transaction, id: string, event: RetryEvent): void {
  const message = tx.messages.get(id);
  if (message?.from === 'bot' && message.fault) return askAgain(tx, event, id);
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
  const { fault } = state;
  state.fault = undefined;
  if (request.type === 'regenerate') {
    if (state.abilities.regenerate) askAgain(tx, event);
    return;
  }
  const failedAtBot = state.outbox.findLast(
    (entry) => entry.stage === 'refused' && tx.hasSeen(entry.id) && isMeant(entry, request.id),
  );
  if (failedAtBot) resendUnderNewId(tx, failedAtBot, event);
  else if (request.id !== undefined) retryMessage(tx, request.id, event);
  else if (state.connection !== 'online') tx.commands.push({ type: 'reconnect' });
  else if (fault && tx.messages.items.at(-1)?.from !== 'bot') askAgain(tx, event);
}
