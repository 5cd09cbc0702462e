import { endOpenStreams, endPause, receive } from './incoming.js';
import { markRead } from './messages.js';
import { requeue, setStage } from './outgoing.js';
import { provisionalMessages } from './provisional.js';
import { restore } from './recovery.js';
import { applyRequest } from './requests.js';
import { retry } from './retry.js';
import { expectReplay } from './streams.js';
import { Transaction, type Transition } from './transaction.js';
import type { ConversationEvent, ConversationState, FollowUpEvent } from './types.js';
import { setTyping } from './typing.js';

export type FollowUpReducer = (tx: Transaction, event: FollowUpEvent) => void;

function apply(tx: Transaction, event: ConversationEvent): void {
  const { state } = tx;
  switch (event.type) {
    case 'restored':
      return restore(tx);
    case 'request':
      return applyRequest(tx, event.from, event.decoded);
    case 'retry':
      return retry(tx, event);
    case 'read':
      return markRead(tx);
    case 'stage':
      return setStage(tx, event.id, event.stage, event.fault);
    case 'deliveries':
      return receive(tx, event.deliveries, event);
    case 'undecoded':
      state.undecoded = event.items;
      state.provisional = provisionalMessages(event.items, tx.now);
      if (state.provisional.length) setTyping(tx);
      return;
    case 'resolved':
      for (const problem of event.problems) tx.effects.push({ type: 'problem', problem });
      state.queue = [...event.events, ...state.queue.slice(1)];
      return endPause(tx);
    case 'replaying':
      return expectReplay(tx);
    case 'end-streams':
      endOpenStreams(tx, event.fault);
      return setTyping(tx);
    case 'timer':
      if (event.timer === 'pause') return endPause(tx);
      return event.timer === 'stream' ? endOpenStreams(tx, 'timeout') : setTyping(tx);
    case 'connection':
      state.connection = event.connection;
      return;
    case 'abilities':
      state.abilities = { ...state.abilities, ...event.abilities };
      // This server ignores a repeat, so what was in doubt can safely go again.
      if (event.abilities.exact) requeue(tx, ({ stage }) => stage === 'doubtful');
      return;
    case 'memo':
      state.memo = event.memo;
      return;
    case 'fault':
      tx.effects.push({ type: 'fault', fault: event.fault, notice: event.notice });
      if (!event.show) return;
      state.fault = event.fault.code;
      return setTyping(tx);
  }
}

/**
 * The one way that a conversation changes. It is pure: `state` and `event` are left as they are.
 * A `follow-up` event needs `followUp`, which loads on first use.
 */
export function reduce(
  state: ConversationState,
  event: ConversationEvent,
  now: number,
  followUp?: FollowUpReducer,
): Transition {
  const tx = new Transaction(state, now);
  if (event.type === 'follow-up') followUp?.(tx, event);
  else apply(tx, event);
  return tx.finish();
}
