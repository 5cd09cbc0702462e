// Which question a reply answers. The log is in order of arrival, so that need not be the last one.
import type { Message } from './message.js';

/** The id of the message that a reply names as its question. The relay's reply to `a` is `a.1`. */
export const namedQuestion = ({ id, replyTo }: Message): string | undefined =>
  replyTo ?? /^(.+)\.\d+$/.exec(id)?.[1];

/**
 * The messages by question, in the order asked. A question comes first among its own, unless it is
 * one of the `hidden`. A message that names none goes with the one before it, and a greeting with `''`.
 */
export function byQuestion(
  messages: readonly Message[],
  hidden: readonly string[] = [],
): Map<string, Message[]> {
  const groups = new Map<string, Message[]>();
  let question = '';
  for (const message of messages) {
    const named = message.from === 'visitor' ? message.id : namedQuestion(message);
    const isSure = message.from === 'visitor' || !!message.replyTo;
    if (named && (isSure || groups.has(named) || hidden.includes(named))) question = named;
    const group = groups.get(question);
    if (group) group.push(message);
    else groups.set(question, [message]);
  }
  return groups;
}

/** The messages, and with them all versions that are not on show. */
export const withVersions = (messages: readonly Message[]): Message[] =>
  messages.flatMap((message) => {
    const { question = [], answer = [] } = message.versions ?? {};
    return [message, ...withVersions([...question, ...answer].flat())];
  });

/** Where the version with message `id` stands. One that has not been saved yet is the newest. */
export function placeAmong(
  saved: readonly (readonly Message[])[] = [],
  id: string | undefined,
): { index: number; count: number } {
  const index = saved.findIndex((version) => version.some((message) => message.id === id));
  return index < 0
    ? { index: saved.length, count: saved.length + 1 }
    : { index, count: saved.length };
}

/** Only typed words can be edited, and never a secret. */
export const isEditable = ({ from, blocks, sensitive }: Message): boolean =>
  from === 'visitor' && !sensitive && blocks.length === 1 && blocks[0]?.kind === 'text';

/** A message is on its way, in either direction. It would land in the wrong version. */
export const isUnderWay = (messages: readonly Message[], typing: boolean): boolean =>
  typing || messages.some(({ streaming, status }) => streaming || status === 'sending');
