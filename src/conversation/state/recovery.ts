// Picking up after a page that went away, or a tab that lost the lead.
import { isMomentary, play } from './incoming.js';
import { compareLists, idOf } from './lists.js';
import { addMessage, reportArrival } from './messages.js';
import { hasFailed, requeue, setStage, settle } from './outgoing.js';
import type { Transaction } from './transaction.js';
import type { ConversationState, Recovery } from './types.js';

/** Settles whatever was under way when the last leader stopped. */
export function restore(tx: Transaction): void {
  const { state } = tx;
  const { exact } = state.abilities;
  state.abilities = exact ? { exact } : {};
  state.typing = state.paused = false;
  state.openStreams = [];

  const last = state.outbox.at(-1);
  if (last?.utterance.hidden && hasFailed(last)) state.fault = 'unreachable';
  for (const { id, stage } of state.outbox) {
    if (stage === 'flying' && !exact) setStage(tx, id, 'doubtful', 'unreachable');
  }
  requeue(tx, ({ stage }) => stage === 'flying');

  // What was waiting shows at once, and takes nobody to another page.
  if (state.queue.length) state.queue = state.queue.filter((event) => !isMomentary(event));
  play(tx, []);

  for (const { id, streaming, status } of tx.messages.items) {
    if (streaming) tx.patch(id, { streaming: false, fault: 'cut' });
    if (status === 'sending' && !state.outbox.some((entry) => entry.id === id)) {
      settle(tx, id, 'unreachable');
    }
  }
  if (state.started) tx.commands.push({ type: 'connect' }, { type: 'send' });
}

/** What has happened since `stored`, if anything. Without `stored`, nothing ever was. */
export function unstoredChanges(
  stored: ConversationState | undefined,
  state: ConversationState,
  announced: boolean,
): Recovery | undefined {
  // An exact server replays all of it, and in the right order.
  if (stored && state.abilities.exact) return undefined;
  // A conversation in memory has its own greeting, which the stored one does not need.
  const firstOwn = state.messages.findIndex(({ from }) => from === 'visitor');
  const before =
    stored?.messages ?? (firstOwn < 0 ? state.messages : state.messages.slice(0, firstOwn));
  const { changed, appended } = compareLists(before, state.messages, idOf);
  const messages = [...changed.map(([, after]) => after), ...appended]
    .filter(({ sensitive, status }) => !sensitive && status !== 'sending' && status !== 'failed')
    .map((each) => (each.streaming ? { ...each, streaming: false, fault: 'cut' as const } : each));
  const sent = state.outbox
    .filter((entry) => entry.stage === 'sent' && !stored?.outbox.includes(entry))
    .map(idOf);
  if (!messages.length && !sent.length) return undefined;
  const input = state.input === stored?.input ? undefined : state.input;
  return {
    type: 'recover',
    conversationId: stored?.conversationId,
    messages,
    sent,
    input,
    announced,
  };
}

export function recover(tx: Transaction, recovery: Recovery): void {
  const { state } = tx;
  const { conversationId, messages, sent, input, announced } = recovery;
  if (conversationId && conversationId !== state.conversationId) return;
  for (const id of sent) settle(tx, id);
  for (const message of messages) {
    const known = tx.messages.get(message.id);
    if (known && !(known.from === 'bot' && known.fault)) continue;
    addMessage(tx, message);
    if (message.fault) continue;
    if (message.from !== 'visitor') tx.seen.put(message.id);
    if (!announced) reportArrival(tx, message);
  }
  if (input) state.input = input;
}
