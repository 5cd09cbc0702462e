// A message that the server took and the bot failed on is asked again under a new id.
import { textOf } from '../../../model/message.js';
import { enqueue, type NewEntry } from '../outgoing.js';
import { findFailedAtBot } from '../retry.js';
import type { Transaction } from '../transaction.js';
import type { FollowUpEvent } from '../types.js';

/** Queues the same words under the new id, naming the message that first carried them. */
export function repeat(
  tx: Transaction,
  { id, utterance, page, followUp }: NewEntry,
  event: Pick<FollowUpEvent, 'id' | 'sender'>,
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
function resendUnderNewId(tx: Transaction, entry: NewEntry, event: FollowUpEvent): void {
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

function resendWords(tx: Transaction, id: string, event: FollowUpEvent): void {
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

/** Returns whether Retry was pressed for a message of the visitor, which it has dealt with. */
export function resend(tx: Transaction, id: string | undefined, event: FollowUpEvent): boolean {
  const failedAtBot = findFailedAtBot(tx, id);
  if (failedAtBot) resendUnderNewId(tx, failedAtBot, event);
  else if (id && tx.messages.get(id)?.from === 'visitor') resendWords(tx, id, event);
  else return false;
  return true;
}
