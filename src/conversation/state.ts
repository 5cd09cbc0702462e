import type { ChatEvent } from '../model/events.js';
import type { Json } from '../model/json.js';
import type { Visitor } from '../model/message.js';
import type { PageContext, Utterance } from '../model/outgoing.js';
import type { Chat, ChatRequest, Effect } from './chat.js';
import type { Deps, Timer } from './deps.js';
import type { Log } from './log.js';

/** What every tab shows, besides the messages. */
export type View = Omit<{ -readonly [Key in keyof Chat]: Chat[Key] }, 'messages'>;

/** A request on its way to the leading tab. `turn` counts within `tab`, so a repeat is noticed. */
export interface Ask {
  readonly tab: string;
  readonly turn: number;
  readonly request: ChatRequest;
  readonly page?: PageContext;
}

export interface Parcel {
  readonly id: string;
  readonly utterance: Utterance;
  readonly page?: PageContext;
  /** `flying` is stored before a send begins. `doubtful` failed, but may have arrived. */
  readonly stage: 'queued' | 'flying' | 'sent' | 'doubtful' | 'refused';
}

/** An event that waits its turn. `depth` counts the resources that it came through. */
export type Queued = ChatEvent & { readonly past?: boolean; readonly depth?: number };

/** What the leading tab alone needs. */
export interface Books {
  outbox: readonly Parcel[];
  queue: readonly Queued[];
  /** The last turn taken from each of the latest tabs. */
  turns: Readonly<Record<string, number>>;
  /** Who the page said that the visitor is. The bot's word does not count for a change of visitor. */
  identity: Visitor;
  cursor?: string;
  memo?: Json;
}

/** Fields are replaced and never changed in place, so a comparison finds what to save and share. */
export interface Conversation {
  readonly view: View;
  readonly books: Books;
  readonly log: Log;
  /** Ids of the payloads that have taken effect. */
  readonly seen: Set<string>;
  /** Those of them that are not yet stored. */
  readonly learnt: string[];
}

/** A conversation in the tab that leads it. */
export interface Context extends Conversation {
  readonly deps: Deps;
  /** Set when this tab stops leading or the conversation is reset. Late results are dropped. */
  closed?: boolean;
  /** Shows, shares and stores what has changed, once for all that happens together. */
  changed(): void;
  /** Resolves once all is stored, to whether this tab still leads. */
  save(): Promise<boolean>;
  /** Effects wait for storage, so that a reload never repeats one. */
  emit(effect: Effect): void;
  /** A timer that calls `changed` after its task, and ends with the context. */
  timer(): Timer;
}

export function blankView(conversationId: string): View {
  return {
    conversationId,
    started: false,
    ended: false,
    connection: 'online',
    abilities: {},
    typing: false,
    visitor: {},
    draft: '',
    unread: 0,
    fault: undefined,
    input: undefined,
    menu: undefined,
    agent: undefined,
  };
}

/** The fields of `next` that differ from `last`, which is brought up to date. */
export function takeChanges<Fields extends object>(
  last: Partial<Fields>,
  next: Fields,
): Partial<Fields> {
  const changes: Partial<Fields> = {};
  for (const key in next) if (last[key] !== next[key]) changes[key] = last[key] = next[key];
  return changes;
}

/** Whether it must stay out of storage and events. */
export const isSensitive = (utterance: Utterance): boolean =>
  !!utterance.sensitive || (utterance.kind === 'text' && !!utterance.secret);

export function mergeVisitor(known: Visitor, told: Visitor): Visitor {
  const given = Object.entries(told).filter(([, value]) => value !== undefined);
  return { ...known, ...Object.fromEntries(given) };
}
