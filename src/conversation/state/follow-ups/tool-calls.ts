// A reply that waits for the page's tools or the visitor's approval, and then goes on.
import type { StepBlock } from '../../../model/blocks.js';
import { Fault } from '../../../model/fault.js';
import type { Message } from '../../../model/message.js';
import { callsIn, isOpen, resultOf, type CallStep } from '../../../model/tool-calls.js';
import { toolLimits, type CallUpdate, type ToolCall } from '../../../model/tools.js';
import type { ChatRequest } from '../../chat.js';
import { reportArrival } from '../messages.js';
import { say } from '../outgoing.js';
import { withPiece } from '../streams.js';
import type { Transaction } from '../transaction.js';
import type { FollowUpEvent, OutboxEntry } from '../types.js';
import { setTyping } from '../typing.js';
import { askedBy, lastEntryFor, questionOf } from './questions.js';
import { forgetIds } from './versions.js';

/** Time for the tab that runs a tool to report that it hangs. */
const GRACE_MS = 5000;
const WAIT_MS = toolLimits.runMs + GRACE_MS;

const openCalls = (tx: Transaction, id: string): CallStep[] =>
  callsIn(tx.messages.get(id) ?? { blocks: [] }).filter(isOpen);

function change(
  tx: Transaction,
  id: string,
  step: CallStep,
  fields: Partial<StepBlock>,
  call?: Partial<ToolCall>,
): CallStep {
  const changed = { ...step, ...fields, call: { ...step.call, deadline: undefined, ...call } };
  const message = tx.messages.get(id);
  if (message) tx.messages.put(withPiece(message, changed));
  return changed;
}

/** What this browser sent to get the message. A bot that speaks unasked follows the last one. */
function askingEntryOf(tx: Transaction, id: string): OutboxEntry | undefined {
  const question = questionOf(tx, id);
  return question ? lastEntryFor(tx, question) : tx.state.outbox.at(-1);
}

/** The effect leaves only once this state is stored, so nothing can start the call again. */
function run(tx: Transaction, id: string, step: CallStep, approved?: true): void {
  const deadline = tx.now + WAIT_MS;
  const running = change(tx, id, step, { state: 'running' }, { deadline, approved });
  tx.effects.push({
    type: 'call',
    id,
    step: running,
    window: askingEntryOf(tx, id)?.sender?.window,
  });
}

/** Ends the reply short, with Retry. The model is not asked again. */
function giveUp(tx: Transaction, id: string, fault: Fault): void {
  for (const step of openCalls(tx, id)) {
    change(tx, id, step, { state: 'failed', result: `${fault.message}.` });
  }
  tx.patch(id, { calling: undefined, fault: fault.code });
  tx.effects.push({ type: 'fault', fault });
  setTyping(tx);
}

export function startCalls(tx: Transaction, id: string): void {
  const message = tx.messages.get(id);
  if (!message?.calling) return;
  const due = openCalls(tx, id).filter(({ state, call }) => state === 'running' && !call.deadline);
  const asking = askingEntryOf(tx, id);
  // The question was asked on another device, whose page runs the calls.
  if (message.stopped || (!asking && tx.state.abilities.exact)) {
    return tx.patch(id, { calling: undefined });
  }
  if ((asking?.followUp?.round ?? 0) >= toolLimits.rounds) {
    const endless = `A reply still called tools after ${toolLimits.rounds} rounds of them`;
    return giveUp(tx, id, new Fault('cut', endless));
  }
  if (due.length > toolLimits.calls) {
    return giveUp(
      tx,
      id,
      new Fault('cut', `A reply called over ${toolLimits.calls} tools at once`),
    );
  }
  for (const step of due) run(tx, id, step);
  if (due.length) setTyping(tx, WAIT_MS);
}

/** Once the visitor has written something else, what they left unanswered is declined. */
function hasMovedOn(tx: Transaction, id: string): boolean {
  const { items } = tx.messages;
  const lastOwn = items.findLastIndex(({ from }) => from === 'visitor');
  return tx.state.ended || lastOwn > items.findLastIndex((message) => message.id === id);
}

/** Returns whether the update fits the call's state. A second press or result does not. */
function applyUpdate(tx: Transaction, id: string, step: CallStep, update: CallUpdate): boolean {
  const isAnswer = update.type === 'allow' || update.type === 'decline';
  if (isAnswer !== (step.state === 'waiting') || (isAnswer && hasMovedOn(tx, id))) return false;
  if (update.type === 'ask') change(tx, id, step, { state: 'waiting' });
  else if (update.type === 'decline')
    change(tx, id, step, { state: 'declined' }, { approved: false });
  else if (update.type === 'error')
    change(tx, id, step, { state: 'failed', result: update.message });
  else if (update.type === 'result') {
    const { output } = update;
    const result = typeof output === 'string' ? output : JSON.stringify(output, undefined, 2);
    change(tx, id, step, { state: 'done', result: output === null ? '' : result }, { output });
  } else if (step.call.runsOn === 'page') run(tx, id, step, true);
  else change(tx, id, step, { state: 'running' }, { approved: true });
  return true;
}

/** Sends the results. The plain wire takes the payload, and other adapters read them from the log. */
function sendResults(tx: Transaction, message: Message, event: FollowUpEvent): void {
  const { id } = message;
  const asking = askingEntryOf(tx, id);
  const toolResults = callsIn(message).map((step) => ({
    id: step.call.id,
    name: step.tool,
    ...resultOf(step),
  }));
  const payload = { type: 'text', text: '', attributes: { subtype: 'info' }, toolResults };
  const question = asking ? askedBy(asking) : questionOf(tx, id);
  const round = (asking?.followUp?.round ?? 0) + 1;
  // These adapters go on writing the same message.
  if (!tx.state.abilities.exact && tx.state.abilities.edit) forgetIds(tx, new Set([id]));
  say(tx, {
    id: event.id,
    sender: event.sender,
    page: asking?.page,
    utterance: { kind: 'payload', payload, hidden: true },
    followUp: { question, continues: id, round },
  });
}

export function updateCall(
  tx: Transaction,
  { id, step: stepId, update }: Extract<ChatRequest, { type: 'call' }>,
  event: FollowUpEvent,
): void {
  const step = openCalls(tx, id).find((each) => each.id === stepId);
  if (!step || tx.messages.get(id)?.streaming) return;
  if (update.type === 'expire') {
    if (tx.now < (step.call.deadline ?? Infinity)) return;
    return giveUp(tx, id, new Fault('timeout', `The tab that was to run ${step.tool} has gone`));
  }
  if (!applyUpdate(tx, id, step, update)) return;
  const open = openCalls(tx, id);
  const isRunning = open.some(({ state }) => state === 'running');
  const { stopped, calling } = tx.messages.get(id) as Message;
  tx.patch(id, { calling: (!stopped && isRunning) || undefined });
  if (stopped) return;
  const message = tx.messages.get(id) as Message;
  setTyping(tx, isRunning || !open.length ? WAIT_MS : undefined);
  if (!open.length) sendResults(tx, message, event);
  // Nothing more happens until the visitor answers, so they must hear of it.
  else if (calling && !isRunning) reportArrival(tx, message);
}
