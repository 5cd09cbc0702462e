// Messages that arrive in pieces. A replay must double no piece.
import type { Block } from '../../model/blocks.js';
import type { ChatEvent, Delivery } from '../../model/events.js';
import { limits } from '../../model/limits.js';
import type { Message } from '../../model/message.js';
import { addMessage, reportArrival, complete, showMessage } from './messages.js';
import type { Transaction } from './transaction.js';
import type { QueuedEvent } from './types.js';
import { setTyping } from './typing.js';

/** Starting a timer for each of a stream's thousands of pieces would cost more than reading them. */
const RESTART_TIMER_MS = 1000;

const without = (ids: readonly string[], id: string): readonly string[] =>
  ids.includes(id) ? ids.filter((other) => other !== id) : ids;

/** This payload has arrived whole, and never takes effect again. */
function markSeen(tx: Transaction, id: string, remote?: boolean): void {
  const { state } = tx;
  state.openStreams = without(state.openStreams, id);
  tx.seen.put(id);
  // The cursor stays before an open stream, so that a replay brings all of it.
  if (remote && !state.openStreams.length) state.cursor = id;
}

function watchForSilence(tx: Transaction, heard: boolean): void {
  const { state, now } = tx;
  if (!state.openStreams.length) {
    if (state.streamHeardAt !== undefined) tx.commands.push({ type: 'timer', timer: 'stream' });
    state.streamHeardAt = undefined;
  } else if (heard && now - (state.streamHeardAt ?? -Infinity) >= RESTART_TIMER_MS) {
    state.streamHeardAt = now;
    tx.commands.push({ type: 'timer', timer: 'stream', ms: limits.replyMs });
  }
}

/** The events of a delivery that have not been seen. Each id that is now whole counts as seen. */
export function unseenEvents(
  tx: Transaction,
  { id, events }: Delivery,
  remote?: boolean,
): ChatEvent[] {
  const { state } = tx;
  const unseen: ChatEvent[] = [];
  let whole = true;
  let streamed = false;
  for (const event of events) {
    if (event.type === 'delta' || event.type === 'block' || event.type === 'done') {
      if (event.id === id) whole = false;
      if (tx.hasSeen(event.id)) continue;
      streamed = true;
      if (event.type !== 'done') {
        if (!state.openStreams.includes(event.id))
          state.openStreams = [...state.openStreams, event.id];
        if (state.replayedStreams.includes(event.id)) {
          state.replayedStreams = without(state.replayedStreams, event.id);
          unseen.push({ type: 'replace', id: event.id, blocks: [] });
        }
      } else if (event.fault && event.id !== id) {
        // Cut by the connection, so a replay may still bring the rest.
        state.openStreams = without(state.openStreams, event.id);
      } else markSeen(tx, event.id, remote);
    }
    unseen.push(event);
  }
  if (id !== undefined && whole) markSeen(tx, id, remote);
  watchForSilence(tx, streamed);
  return unseen;
}

/** Unfinished streams are about to be sent again from their first piece. */
export function expectReplay(tx: Transaction): void {
  const { state } = tx;
  const cut = tx.messages.items.flatMap(({ id, from, fault }) =>
    fault && from === 'bot' ? id : [],
  );
  const waiting = state.queue.flatMap((event) => (event.type === 'delta' ? event.id : []));
  state.replayedStreams = [...new Set([...state.openStreams, ...waiting, ...cut])];
}

/** Text joins the last text block. A block replaces the one with its id, or is added. */
export function withPiece(message: Message, piece: string | Block): Message {
  const blocks = [...message.blocks];
  const last = blocks.at(-1);
  if (typeof piece !== 'string') {
    const at = blocks.findIndex((block) => 'id' in block && 'id' in piece && block.id === piece.id);
    blocks[at < 0 ? blocks.length : at] = piece;
  } else if (last?.kind !== 'text') {
    if (piece) blocks.push({ kind: 'text', text: piece });
  } else if (last.text.length < limits.textChars) {
    blocks[blocks.length - 1] = { ...last, text: last.text + piece };
  }
  return { ...message, blocks };
}

type StreamEvent<Type> = Extract<QueuedEvent, { type: Type }>;

/** A small bot may answer under the id of the message that it answers. */
const replyId = (tx: Transaction, id: string): string =>
  tx.messages.get(id)?.from === 'visitor' ? `${id}+` : id;

export function addPiece(tx: Transaction, event: StreamEvent<'delta' | 'block'>): void {
  const id = replyId(tx, event.id);
  let message = tx.messages.get(id);
  if (!message?.streaming) {
    const { name, avatar, generated, replyTo } = event as Partial<Message>;
    const first = { id, name, avatar, generated, replyTo, blocks: [], ...message };
    message = addMessage(tx, complete(tx, { ...first, streaming: true, fault: undefined }));
  }
  tx.messages.put(withPiece(message, event.type === 'delta' ? event.text : event.block));
}

export function endStream(tx: Transaction, event: StreamEvent<'done'>): void {
  const id = replyId(tx, event.id);
  const known = tx.messages.get(id);
  const { past, fault, stopped, calling, replyTo, buttons = known?.buttons } = event;
  if (stopped) tx.patch(id, { stopped });
  if (known?.streaming || known?.fault) {
    tx.patch(id, { streaming: false, fault, buttons, calling });
    const cutAgain = !known.streaming && !!fault;
    if (!past && !cutAgain) reportArrival(tx, tx.messages.get(id));
  } else if (known) tx.patch(id, { buttons });
  else if (stopped) addMessage(tx, complete(tx, { id, blocks: [], stopped, replyTo }));
  else if (buttons?.length) showMessage(tx, { id, blocks: [], buttons }, past);
  else if (fault) tx.state.fault = fault;
  setTyping(tx);
}
