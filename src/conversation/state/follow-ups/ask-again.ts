// Regenerate, and Retry of a reply. The old reply stays in the log until the new one begins.
import { textOf, type Message } from '../../../model/message.js';
import type { Utterance } from '../../../model/outgoing.js';
import { namedQuestion } from '../../../model/replies.js';
import { idOf } from '../lists.js';
import { hasFailed, type NewEntry } from '../outgoing.js';
import { repeat } from './resend.js';
import type { Transaction } from '../transaction.js';
import type { FollowUpEvent } from '../types.js';
import { askedBy, lastEntryFor, questionOf, repliesTo } from './questions.js';
import { forgetIds, saveAnswer } from './versions.js';

/** What a message said, for when the outbox no longer has it. */
function utteranceOf(message: Message): Utterance {
  const text = textOf(message);
  const [block] = message.blocks;
  if (block?.kind === 'location') {
    return { kind: 'location', latitude: block.latitude, longitude: block.longitude };
  }
  // An adapter that sends files inline reads them from the log.
  if (!block || !('url' in block) || !block.url || block.url.startsWith('data:')) {
    return { kind: 'text', text, sensitive: message.sensitive };
  }
  const file = { name: block.kind, mime: `${block.kind}/*`, bytes: 0, ...block };
  return { kind: 'file', text, file };
}

function askingEntry(tx: Transaction, question: string): NewEntry | undefined {
  const message = tx.messages.get(question);
  const entry = tx.state.outbox.findLast(
    (each) => askedBy(each) === question && !each.followUp?.continues,
  );
  return entry ?? (message && { id: question, utterance: utteranceOf(message) });
}

/** It has been asked again already, as by the first click of a double click. */
function isBeingAsked(tx: Transaction, question: string): boolean {
  const { outbox, typing, openStreams } = tx.state;
  const entry = lastEntryFor(tx, question);
  if (!entry?.followUp || hasFailed(entry)) return false;
  return entry.stage !== 'sent' || (entry === outbox.at(-1) && (typing || openStreams.length > 0));
}

/** A plain bot may give its new reply the old one's id, so the old one moves out of the way. */
function freeIds(tx: Transaction, replies: readonly Message[], suffix: string): string[] {
  const ids = new Set(replies.map(idOf));
  const { exact, edit } = tx.state.abilities;
  // An exact server gives its next reply a new id, and a replay must not bring the old one back.
  if (exact) return [...ids];
  forgetIds(tx, ids);
  if (edit) return [...ids];
  const renamed = (id: string): string => (ids.has(id) ? `${id}~${suffix}` : id);
  const { items } = tx.messages;
  tx.messages.replaceAll(items.map((it) => (ids.has(it.id) ? { ...it, id: renamed(it.id) } : it)));
  return [...ids].map(renamed);
}

function askAgain(
  tx: Transaction,
  question: string,
  replies: readonly Message[],
  event: FollowUpEvent,
): void {
  const { state } = tx;
  const entry = askingEntry(tx, question);
  if (!entry || state.ended || isBeingAsked(tx, question)) return;
  state.fault = undefined;
  state.outbox = state.outbox.filter((each) => !(each.followUp && hasFailed(each)));
  if (state.abilities.edit) saveAnswer(tx, question, replies);
  const replaces = freeIds(tx, replies, event.id);
  repeat(tx, { ...entry, followUp: { question, replaces } }, event, true);
}

/** A reply that names no question answers what was sent last, which may be hidden. */
function likelyQuestion(tx: Transaction, reply: Message): string {
  const question = questionOf(tx, reply.id);
  const last = tx.state.outbox.at(-1);
  const isNamed = namedQuestion(reply) === question;
  return !isNamed && last?.utterance.hidden && !last.followUp ? last.id : question;
}

function askAgainFor(tx: Transaction, reply: Message, event: FollowUpEvent): void {
  const question = likelyQuestion(tx, reply);
  const replies = tx.state.abilities.regenerate ? repliesTo(tx, question) : [];
  askAgain(tx, question, replies.length ? replies : [reply], event);
}

export function regenerate(tx: Transaction, event: FollowUpEvent): void {
  const last = tx.messages.items.findLast(({ from }) => from !== 'system');
  if (!last || last.streaming || !tx.state.abilities.regenerate) return;
  if (last.from === 'bot') askAgainFor(tx, last, event);
  else if (last.status === 'sent' && !tx.state.typing) askAgain(tx, last.id, [], event);
}

export function retryReply(tx: Transaction, id: string, event: FollowUpEvent): void {
  const reply = tx.messages.get(id);
  if (reply?.fault) askAgainFor(tx, reply, event);
}

/** The chat's own fault: the last message was delivered, and no reply came of it. */
export function retryAfterFault(tx: Transaction, event: FollowUpEvent): void {
  const entry = tx.state.outbox.at(-1);
  const last = tx.messages.items.at(-1);
  if (entry?.followUp) return repeat(tx, entry, event, true);
  if (last?.from === 'visitor' && !entry?.utterance.hidden) return askAgain(tx, last.id, [], event);
  if (!entry) return;
  const isUnanswered = tx.messages.get(entry.id) && !repliesTo(tx, entry.id).length;
  if (isUnanswered || last?.from !== 'bot') askAgain(tx, entry.id, [], event);
}
