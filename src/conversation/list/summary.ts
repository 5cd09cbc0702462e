import { isRecord } from '../../model/json.js';
import type { Message } from '../../model/message.js';
import type { Chat } from '../chat.js';

/** More than a row can show. */
export const MOST_CHARS = 120;

/** What the list knows of a stored conversation without reading it. The field names are stored. */
export interface Summary {
  readonly id: string;
  /** The backend's id for it, where that is another. */
  readonly serverId?: string;
  /** The visitor's first words. */
  readonly title?: string;
  /** The last words, who said them, and when. */
  readonly preview?: string;
  readonly byVisitor?: boolean;
  readonly time: number;
  /** Who answered last. */
  readonly sender?: string;
  readonly avatar?: string;
  readonly unread: number;
  readonly ended?: boolean;
  /** Until something has happened in it, it is not listed. */
  readonly started?: boolean;
  /** A message is on its way, in either direction. */
  readonly busy?: boolean;
  /** The visitor's last message was not sent. */
  readonly failed?: boolean;
  /** When it was fetched from the server, if it began elsewhere. */
  readonly fetchedAt?: number;
}

/** A message as one line of plain text. */
export type Describe = (message: Message) => string;

export const isSummary = (value: unknown): value is Summary =>
  isRecord(value) &&
  typeof value.id === 'string' &&
  Number.isFinite(value.time) &&
  Number.isFinite(value.unread);

export const toLine = (text: string): string =>
  [
    ...text
      .replace(/\s+/g, ' ')
      .trim()
      .slice(0, MOST_CHARS * 2),
  ]
    .slice(0, MOST_CHARS)
    .join('');

const lastOwnStatus = (messages: readonly Message[]): Message['status'] =>
  messages.findLast(({ from }) => from === 'visitor')?.status;

export function isBusy({ typing, messages }: Chat): boolean {
  return typing || !!messages.at(-1)?.streaming || lastOwnStatus(messages) === 'sending';
}

/** A secret is never stored, and a stream counts once it is whole. A rating or a step is nobody's words. */
const isQuotable = ({ from, sensitive, streaming, blocks }: Message): boolean =>
  from !== 'system' &&
  !sensitive &&
  !streaming &&
  blocks.some(({ kind }) => kind !== 'rating' && kind !== 'step');

/** `known` is the conversation's last summary, if it has one. */
export function summarise(
  chat: Chat,
  known: Summary | undefined,
  describe: Describe,
  now: number,
): Summary {
  const { messages } = chat;
  const lineOf = (message?: Message): string | undefined => message && toLine(describe(message));
  const last = messages.findLast(isQuotable);
  const reply = messages.findLast((message) => message.from === 'bot' && isQuotable(message));
  return {
    id: chat.conversationId,
    serverId: chat.abilities.serverId ?? known?.serverId,
    // Kept, because the first message is the first to go when the history is full.
    title:
      known?.title ??
      lineOf(messages.find((message) => message.from === 'visitor' && isQuotable(message))),
    preview: lineOf(last) ?? known?.preview,
    byVisitor: last?.from === 'visitor',
    time: messages.at(-1)?.time ?? (known?.started === chat.started ? known.time : now),
    sender: reply?.name && toLine(reply.name),
    // A picture may be a whole file in a `data:` URL.
    avatar: reply?.avatar?.startsWith('data:') ? undefined : reply?.avatar,
    unread: chat.unread,
    ended: chat.ended,
    started: chat.started || messages.length > 0,
    busy: isBusy(chat),
    failed: lastOwnStatus(messages) === 'failed',
    fetchedAt: known?.fetchedAt,
  };
}
