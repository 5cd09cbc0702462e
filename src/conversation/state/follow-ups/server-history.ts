// What a server still has of a conversation, and what it has lost.
import type { Delivery } from '../../../model/events.js';
import type { Message } from '../../../model/message.js';
import { endOpenStreams, play } from '../incoming.js';
import { complete } from '../messages.js';
import { settle } from '../outgoing.js';
import type { Transaction } from '../transaction.js';
import { setTyping } from '../typing.js';

/** Puts a server's older messages before the log. */
export function prepend(tx: Transaction, deliveries: readonly Delivery[]): void {
  const events = deliveries.flatMap(({ events }) => events);
  const older = events.flatMap((event) =>
    event.type === 'message' && !tx.messages.get(event.message.id ?? '')
      ? complete(tx, event.message)
      : [],
  );
  tx.messages.replaceAll([...older, ...tx.messages.items]);
  play(
    tx,
    events.filter((event) => event.type === 'reaction' && tx.messages.get(event.id)),
  );
}

/** The server has lost the conversation, so what the bot had not answered must be sent again. */
export function markLost(tx: Transaction, known: readonly Message[]): void {
  const { items } = tx.messages;
  const unanswered = items.slice(items.findLastIndex(({ from }) => from === 'bot') + 1);
  const sent = new Set(known.flatMap(({ id, status }) => (status === 'sent' ? id : [])));
  for (const { id } of unanswered) if (sent.has(id)) settle(tx, id, 'unreachable');
  endOpenStreams(tx, 'cut');
  tx.state.cursor = undefined;
  setTyping(tx);
}
