// Whole messages and receipts, as they enter the log.
import type { ChatEvent, Incoming } from '../../model/events.js';
import type { Message } from '../../model/message.js';
import type { FollowUp } from '../../model/outgoing.js';
import { hasFailed, settle } from './outgoing.js';
import type { Transaction } from './transaction.js';
import { setTyping } from './typing.js';

/** Fills in the id, author and time. */
export function complete(tx: Transaction, incoming: Incoming): Message {
  const { id = tx.newId(), from = 'bot', time = tx.now } = incoming;
  // Not a spread: with fields added after it, V8 is several times slower at a long history.
  const message = Object.assign({}, incoming, { id, from, time });
  return from === 'visitor' ? { ...message, status: message.status ?? 'sent' } : message;
}

/** The follow-up that a new reply answers. One that names no question answers what was sent last. */
function followUpOf(tx: Transaction, { id, replyTo }: Message): FollowUp | undefined {
  const { outbox } = tx.state;
  const asked = replyTo ?? id.replace(/\.\d+$/, '');
  const entry =
    outbox.find((each) => each.id === asked) ?? (!tx.messages.get(asked) && outbox.at(-1));
  return entry && !hasFailed(entry) ? entry.followUp : undefined;
}

/** Puts a message into the log, without telling the page. Returns it as it is there. */
export function addMessage(tx: Transaction, message: Message): Message {
  const { state } = tx;
  const followUp = message.from === 'bot' && followUpOf(tx, message);
  if (followUp) {
    const { question, replaces = [] } = followUp;
    // Stopped before its first word, it leaves the old reply in its place.
    if (message.stopped && replaces.length) return message;
    tx.messages.remove(({ id }) => replaces.includes(id));
    message = { ...message, replyTo: question };
  }
  tx.messages.put(message);
  if (message.from !== 'bot') return message;
  // A hint or a reminder must not turn the field for a PIN into a plain one.
  if (state.inputAnswered || state.input?.locked) state.input = undefined;
  state.inputAnswered = false;
  state.fault = undefined;
  setTyping(tx);
  return message;
}

/** Counts a message as unread, and tells the page. */
export function reportArrival(
  tx: Transaction,
  message: Message | undefined,
  payload?: unknown,
): void {
  if (!message || message.from === 'visitor') return;
  if (message.calling) {
    return void tx.commands.push({
      type: 'follow-up',
      id: message.id,
      request: { type: 'start-calls' },
    });
  }
  if (message.from === 'bot') tx.state.unread++;
  tx.effects.push({ type: 'message', message, payload });
}

export function showMessage(
  tx: Transaction,
  incoming: Incoming,
  past?: boolean,
  payload?: unknown,
): void {
  const message = complete(tx, incoming);
  const known = tx.messages.get(message.id);
  if (known && known.from !== message.from) {
    // A small bot may answer under the id of the message that it answers.
    showMessage(tx, { ...message, id: `${message.id}+` }, past, payload);
  } else if (known?.from === 'visitor') {
    settle(tx, known.id);
  } else if (!known || known.streaming || known.fault) {
    addMessage(tx, message);
    if (!message.streaming && !past) reportArrival(tx, message, payload);
  }
}

export function applyReceipt(
  tx: Transaction,
  { id, state, fault }: Extract<ChatEvent, { type: 'receipt' }>,
): void {
  const known = tx.messages.get(id);
  if (known && known.from !== 'visitor') return;
  if (state === 'failed') {
    // A receipt never moves backwards, unless it names the fault of a bot that read and then failed.
    if (fault || !known?.receipt) settle(tx, id, fault ?? 'server');
  } else if (known?.receipt !== 'read') {
    settle(tx, id);
    tx.patch(id, { receipt: state });
  }
}

export function markRead(tx: Transaction): void {
  const { unread } = tx.state;
  if (!unread) return;
  const ids = tx.messages.items.flatMap(({ id, from }) => (from === 'bot' ? id : []));
  tx.commands.push({ type: 'read', ids: ids.slice(-unread) });
  tx.state.unread = 0;
}
