// Editing a question, and stepping between versions. A version holds all that followed it.
import type { Message, Versions } from '../../../model/message.js';
import { isEditable, isUnderWay, placeAmong } from '../../../model/replies.js';
import type { ChatRequest } from '../../chat.js';
import { idOf } from '../lists.js';
import { enqueue, say } from '../outgoing.js';
import type { Transaction } from '../transaction.js';
import type { FollowUpEvent } from '../types.js';
import { fromQuestionOn } from './questions.js';

/** Of one question or one answer. Past it, the oldest is dropped. */
const MOST_VERSIONS = 20;

type RequestOf<Type> = Extract<ChatRequest, { type: Type }>;
type Saved = NonNullable<Versions['question']>;

/** Lets messages arrive again under these ids. */
export function forgetIds(tx: Transaction, ids: ReadonlySet<string>): void {
  const { state } = tx;
  tx.seen.remove((id) => ids.has(id));
  state.openStreams = state.openStreams.filter((id) => !ids.has(id));
  state.replayedStreams = state.replayedStreams.filter((id) => !ids.has(id));
}

/** The saved versions, with the one on show brought up to date. They are stored, so no secret. */
function including(saved: Saved = [], shown: readonly Message[]): Saved {
  const version = shown.filter(({ sensitive }) => !sensitive);
  if (!version.some(({ blocks }) => blocks.length)) return saved;
  const { index } = placeAmong(saved, version[0]?.id);
  return [...saved.slice(0, index), version, ...saved.slice(index + 1)];
}

function setVersions(tx: Transaction, id: string, change: Versions): void {
  tx.patch(id, { versions: { ...tx.messages.get(id)?.versions, ...change } });
}

/** Keeps a reply that is about to be replaced. */
export function saveAnswer(tx: Transaction, question: string, replies: readonly Message[]): void {
  const tied = replies.map((reply) => ({ ...reply, replyTo: question }));
  const answer = including(tx.messages.get(question)?.versions?.answer, tied);
  if (!answer.length) return;
  for (const reply of tied) tx.messages.put(reply);
  setVersions(tx, question, { answer: answer.slice(1 - MOST_VERSIONS) });
}

/** Only the question on show has the list of its versions, or each would hold all the others. */
function questionVersions(question: Message, later: readonly Message[]): Saved {
  const alone = { ...question, versions: { answer: question.versions?.answer } };
  return including(question.versions?.question, [alone, ...later]);
}

function mayBranch({ state, messages }: Transaction): boolean {
  const isSending = state.outbox.some(
    ({ stage, utterance }) => (stage === 'queued' || stage === 'flying') && !isChoice(utterance),
  );
  return (
    !!state.abilities.edit &&
    !state.ended &&
    !isSending &&
    !isUnderWay(messages.items, state.typing)
  );
}

const CHOICE = { dialect: 'version' } as const;
const isChoice = ({ reply }: { reply?: { dialect: string } }): boolean =>
  reply?.dialect === CHOICE.dialect;

/** Takes messages out of the log, and with them all that was still to be done about them. */
function takeOut(tx: Transaction, messages: readonly Message[]): void {
  const { state } = tx;
  const ids = new Set(messages.map(idOf));
  tx.messages.remove(({ id }) => ids.has(id));
  if (!state.abilities.exact) forgetIds(tx, ids);
  state.outbox = state.outbox.filter(({ followUp }) => !followUp);
  state.fault = state.input = undefined;
}

/** Without `text` nothing changes: the visitor has begun to edit, which has loaded this code. */
export function edit(tx: Transaction, { id, text }: RequestOf<'edit'>, event: FollowUpEvent): void {
  const [question, ...later] = text?.trim() ? fromQuestionOn(tx, id) : [];
  if (!text || !question || !isEditable(question) || !mayBranch(tx)) return;
  const saved = questionVersions(question, later).slice(1 - MOST_VERSIONS);
  const asked = tx.state.outbox.find((entry) => entry.id === id);
  takeOut(tx, [question, ...later]);
  const utterance = { kind: 'text', text, edits: id } as const;
  say(tx, { id: event.id, utterance, page: asked?.page, sender: event.sender });
  setVersions(tx, event.id, { question: saved });
}

/** A server that keeps the history must know which version the next question follows. */
function tellServer(tx: Transaction, last: Message, { id, sender }: FollowUpEvent): void {
  const payload = { type: 'text', text: '', attributes: { subtype: 'info', shows: last.id } };
  enqueue(tx, { id, sender, utterance: { kind: 'payload', payload, hidden: true, reply: CHOICE } });
}

export function showVersion(
  tx: Transaction,
  { id, of, index }: RequestOf<'version'>,
  event: FollowUpEvent,
): void {
  const [question, ...later] = fromQuestionOn(tx, id);
  if (question?.id !== id || !mayBranch(tx)) return;
  const saved =
    of === 'question'
      ? questionVersions(question, later)
      : including(question.versions?.answer, later);
  const version = saved[index] ?? [];
  const [first] = version;
  if (!first || tx.messages.get(first.id)) return;
  takeOut(tx, of === 'question' ? [question, ...later] : later);
  for (const message of version) tx.messages.put(message);
  setVersions(tx, of === 'question' ? first.id : id, { [of]: saved });
  if (tx.state.abilities.exact) tellServer(tx, version.at(-1) ?? first, event);
}
