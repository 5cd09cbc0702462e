// What the bot sends: each payload takes effect once, in order, at the pace that the bot asked for.
import type { ChatEvent, Delivery } from '../../model/events.js';
import type { FaultCode } from '../../model/fault.js';
import { limits } from '../../model/limits.js';
import { applyReceipt, showMessage } from './messages.js';
import { isSensitiveEvent } from './secrets.js';
import { addPiece, endStream, unseenEvents } from './streams.js';
import type { Transaction } from './transaction.js';
import type { QueuedEvent } from './types.js';
import { setTyping } from './typing.js';
import { mergeVisitor } from './visitor.js';

/** Events that make sense only as they arrive, and not from history or after a reload. */
export const isMomentary = ({ type }: ChatEvent): boolean =>
  type === 'wait' || type === 'typing' || type === 'navigate';

function pause(tx: Transaction): void {
  tx.state.paused = true;
  setTyping(tx);
}

function apply(tx: Transaction, event: QueuedEvent): void {
  const { state } = tx;
  if (event.past && isMomentary(event)) return;
  switch (event.type) {
    case 'message':
      return showMessage(tx, event.message, event.past, event.payload);
    case 'delta':
    case 'block':
      return addPiece(tx, event);
    case 'done':
      return endStream(tx, event);
    case 'replace':
      if (tx.messages.get(event.id)) return tx.patch(event.id, { blocks: event.blocks });
      return showMessage(tx, { id: event.id, blocks: event.blocks }, event.past);
    case 'receipt':
      return applyReceipt(tx, event);
    case 'reaction': {
      if (event.fallback && !tx.messages.get(event.id))
        return showMessage(tx, event.fallback, event.past);
      const reactions = {
        ...tx.messages.get(event.id)?.reactions,
        [event.from ?? 'bot']: event.emoji,
      };
      return tx.patch(event.id, { reactions });
    }
    case 'answered':
      return tx.patch(event.id, { answered: event.answered });
    case 'typing':
      return setTyping(
        tx,
        event.on ? Math.min(event.ms ?? limits.typingMs, limits.replyMs) : undefined,
      );
    case 'agent':
      state.agent = { name: event.name, avatar: event.avatar };
      return;
    case 'presence':
      if (!event.past) state.presence = { ...event.presence, time: tx.now };
      return;
    case 'input':
      state.input = event.input;
      state.inputAnswered = false;
      return;
    case 'menu':
      state.menu = event.menu.buttons.length ? event.menu : undefined;
      return;
    case 'profile':
      if (!event.past) state.visitor = mergeVisitor(state.visitor, event.visitor);
      return;
    case 'end':
      if (!event.past && !event.reopened && !state.ended) tx.effects.push({ type: 'end' });
      state.ended = !event.reopened;
      return setTyping(tx);
    case 'wait':
      if (!(event.ms > 0)) return;
      tx.commands.push({ type: 'timer', timer: 'pause', ms: Math.min(event.ms, limits.waitMs) });
      return pause(tx);
    case 'resource':
      tx.commands.push({ type: 'resolve', resource: event });
      return pause(tx);
    case 'handoff':
    case 'navigate':
      if (!event.past) tx.effects.push(event);
  }
}

/** A waiting message is named at once, so that two tabs that both show it agree on its id. */
const named = (tx: Transaction, event: QueuedEvent): QueuedEvent =>
  event.type === 'message' && event.message?.id === undefined
    ? { ...event, message: { ...event.message, id: tx.newId() } }
    : event;

/** Applies the queue and then these events, up to the first pause. */
export function play(tx: Transaction, events: readonly QueuedEvent[]): void {
  const { state } = tx;
  const queue = state.queue.length ? [...state.queue, ...events] : events;
  let done = 0;
  for (const event of queue) {
    if (state.paused) break;
    apply(tx, event);
    // A resource stays in the stored queue until it is fetched, so a reload fetches it again.
    if (event.type !== 'resource') done++;
  }
  if (done < queue.length || state.queue.length) {
    state.queue = queue.slice(done).map((event) => named(tx, event));
  }
}

export function endPause(tx: Transaction): void {
  tx.state.paused = false;
  setTyping(tx);
  play(tx, []);
}

export function receive(
  tx: Transaction,
  deliveries: readonly Delivery[],
  { remote, late }: { remote?: boolean; late?: boolean } = {},
): void {
  const events: QueuedEvent[] = [];
  for (const delivery of deliveries) {
    const { id, problems = [], past } = delivery;
    if (id !== undefined && tx.hasSeen(id)) continue;
    for (const problem of problems) tx.effects.push({ type: 'problem', problem });
    const payload = delivery.events.some(isSensitiveEvent) ? undefined : delivery.payload;
    for (const event of unseenEvents(tx, delivery, remote)) {
      if (late && isMomentary(event)) continue;
      events.push(
        past ? { ...event, past } : event.type === 'message' ? { ...event, payload } : event,
      );
    }
  }
  play(tx, events);
}

/** Without a fault, the rest of each stream is ignored. */
export function endOpenStreams(tx: Transaction, fault?: FaultCode): void {
  receive(tx, [{ events: tx.state.openStreams.map((id) => ({ type: 'done', id, fault })) }]);
}
