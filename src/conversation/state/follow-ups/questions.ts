import type { Message } from '../../../model/message.js';
import { byQuestion } from '../../../model/replies.js';
import { idOf } from '../lists.js';
import type { Transaction } from '../transaction.js';
import type { OutboxEntry } from '../types.js';

const groupsIn = (tx: Transaction): Map<string, Message[]> =>
  byQuestion(tx.messages.items, tx.state.outbox.map(idOf));

export const askedBy = ({ id, followUp }: OutboxEntry): string => followUp?.question ?? id;

/** The id of the question that message `id` answers, or `''`. */
export const questionOf = (tx: Transaction, id: string): string =>
  [...groupsIn(tx)].find(([, group]) => group.some((message) => message.id === id))?.[0] ?? '';

export const repliesTo = (tx: Transaction, question: string): Message[] =>
  groupsIn(tx)
    .get(question)
    ?.filter(({ from }) => from === 'bot') ?? [];

/** A question, its replies and all later questions with theirs, in the order asked. */
export function fromQuestionOn(tx: Transaction, question: string): Message[] {
  const groups = [...groupsIn(tx)];
  const at = groups.findIndex(([id]) => id === question);
  return at < 0 ? [] : groups.slice(at).flatMap(([, group]) => group);
}

/** What was last sent about a question, while the outbox has it. */
export const lastEntryFor = (tx: Transaction, question: string): OutboxEntry | undefined =>
  tx.state.outbox.findLast((entry) => askedBy(entry) === question);
