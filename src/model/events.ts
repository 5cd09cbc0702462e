import type { Block } from './blocks.js';
import type { Button, Reply, Target } from './buttons.js';
import type { FaultCode, Problem } from './fault.js';
import type { JsonObject } from './json.js';
import type { Message, Visitor } from './message.js';

/** A message as a bot sends it. The conversation fills in the id, author and time when missing. */
export type Incoming = Partial<Message> & Pick<Message, 'blocks'>;

/**
 * What the composer does. A request lasts until another replaces it, or until the bot's first
 * message after the answer. A lock ends with any message of the bot.
 */
export interface InputRequest {
  readonly locked?: boolean;
  readonly placeholder?: string;
  readonly expects?: 'number' | 'date' | 'email' | 'tel' | 'secret';
  /** `expects` only picks the keyboard, and any other text may be sent too. */
  readonly optional?: boolean;
  /** The source of a regular expression that the text must match somewhere. */
  readonly pattern?: string;
  readonly error?: string;
  /** Goes with the typed answer, so that it leaves in the dialect that asked. */
  readonly reply?: Reply;
}

export interface Menu {
  readonly title?: string;
  readonly buttons: readonly Button[];
}

/** A backend's word on whether people are there. Without a `state`, the owner's hours decide. */
export interface Presence {
  readonly state?: 'online' | 'away';
  /** Takes the place of the owner's away message. */
  readonly text?: string;
  /** When the state ends, in milliseconds since the epoch. */
  readonly until?: number;
}

export type ChatEvent =
  | { readonly type: 'message'; readonly message: Incoming }
  /** Appends to the last block of message `id` if that is text, else starts a text block. */
  | {
      readonly type: 'delta';
      readonly id: string;
      readonly text: string;
      readonly name?: string;
      readonly avatar?: string;
      readonly generated?: boolean;
    }
  /** Adds a block to a streaming message, or replaces the one with the same `block.id`. */
  | {
      readonly type: 'block';
      readonly id: string;
      readonly block: Block;
      readonly replyTo?: string;
      readonly generated?: boolean;
    }
  /** Ends a stream. With `fault` it stopped short, and keeps what came. */
  | {
      readonly type: 'done';
      readonly id: string;
      readonly buttons?: readonly Button[];
      readonly fault?: FaultCode;
      /** These three are the message's. With `stopped`, even one without a word is shown. */
      readonly stopped?: boolean;
      readonly calling?: boolean;
      readonly replyTo?: string;
    }
  /** Replaces the content of an earlier message, or adds it when there is none. */
  | { readonly type: 'replace'; readonly id: string; readonly blocks: readonly Block[] }
  | { readonly type: 'typing'; readonly on: boolean; readonly ms?: number }
  /** Holds back everything after it, with typing dots. */
  | { readonly type: 'wait'; readonly ms: number }
  /** No `emoji` takes the reaction away. */
  | {
      readonly type: 'reaction';
      readonly id: string;
      readonly emoji?: string;
      readonly from?: 'visitor' | 'bot';
      /** Shown as a message of its own when message `id` is not in the log. */
      readonly fallback?: Incoming;
    }
  /** News of the visitor's message `id`. A receipt never moves backwards. */
  | {
      readonly type: 'receipt';
      readonly id: string;
      readonly state: 'delivered' | 'read' | 'failed';
      /** Why it failed, when a server says so. That counts even after the message was read. */
      readonly fault?: FaultCode;
    }
  /** The visitor has answered message `id` on another device. See `Message.answered`. */
  | { readonly type: 'answered'; readonly id: string; readonly answered: string }
  | { readonly type: 'profile'; readonly visitor: Visitor }
  /** Who answers, for the header. */
  | { readonly type: 'agent'; readonly name?: string; readonly avatar?: string }
  | { readonly type: 'presence'; readonly presence: Presence }
  /** Follows the message that it belongs to. */
  | { readonly type: 'input'; readonly input: InputRequest }
  /** The composer's menu. One without buttons removes it. */
  | { readonly type: 'menu'; readonly menu: Menu }
  /** Content held elsewhere. It is fetched and decoded in this event's place. */
  | {
      readonly type: 'resource';
      readonly key: string;
      readonly variables?: JsonObject;
      readonly sensitive?: boolean;
    }
  | { readonly type: 'handoff'; readonly to?: string }
  | { readonly type: 'navigate'; readonly url: string; readonly target: Target }
  /** With `reopened`, an agent has taken the end back. */
  | { readonly type: 'end'; readonly reopened?: boolean };

/** The events of one payload. They take effect together, and once for each `id`. */
export interface Delivery {
  readonly id?: string;
  readonly events: readonly ChatEvent[];
  readonly problems?: readonly Problem[];
  /** What the bot sent, for the page's `tessera-message`. */
  readonly payload?: unknown;
  /** From a server's history: shown at once, with no waits, effects or unread count. */
  readonly past?: boolean;
}
