import type { Abilities, Connection, UploadOptions } from '../model/adapter.js';
import type { Target } from '../model/buttons.js';
import type { InputRequest, Menu, Presence } from '../model/events.js';
import type { Fault, FaultCode, Problem } from '../model/fault.js';
import type { Message, Versions, Visitor } from '../model/message.js';
import type { FormValues, Outgoing, Utterance } from '../model/outgoing.js';
import type { CallStep } from '../model/tool-calls.js';
import type { CallUpdate } from '../model/tools.js';

/** A snapshot of one conversation. What did not change keeps its identity. */
export interface Chat {
  readonly conversationId: string;
  /** In order of arrival. Hidden messages are not here. */
  readonly messages: readonly Message[];
  /** The opening message was sent, or something was said. */
  readonly started: boolean;
  readonly ended: boolean;
  readonly connection: Connection;
  readonly abilities: Abilities;
  /** The bot is typing, or a reply is awaited. */
  readonly typing: boolean;
  /** Trouble that belongs to no message in the log, such as a hidden one that failed. */
  readonly fault?: FaultCode;
  readonly input?: InputRequest;
  readonly menu?: Menu;
  readonly agent?: { readonly name?: string; readonly avatar?: string };
  /** `time` is when the backend said so. */
  readonly presence?: Presence & { readonly time: number };
  readonly visitor: Visitor;
  /** What is typed in this tab and not yet sent. */
  readonly draft: string;
  /** What is filled in and not yet sent, for each form. */
  readonly formDrafts: Readonly<Record<string, FormValues>>;
  readonly unread: number;
}

export type ChatRequest =
  /**
   * Connects, and opens a new conversation once, whichever tab asks first. `greeting` is shown as
   * the bot's first message. `silent` sends no opening message.
   */
  | {
      readonly type: 'start';
      readonly greeting?: string;
      readonly silent?: boolean;
      readonly values?: FormValues;
    }
  /** `answers` is the message whose button or form this is. */
  | { readonly type: 'say'; readonly utterance: Utterance; readonly answers?: string }
  /** Sends a failed message again, or asks again for a reply that was cut. Without `id`, it retries what caused `Chat.fault`. */
  | { readonly type: 'retry'; readonly id?: string }
  /** A payload from the page, handled as if the bot had sent it. */
  | { readonly type: 'receive'; readonly payload: unknown }
  /** The page says who the visitor is. Another `id`, or without ids another email, resets first. */
  | { readonly type: 'identify'; readonly visitor: Visitor }
  /** The visitor says who they are, in a form. Starting over forgets it. */
  | { readonly type: 'introduce'; readonly visitor: Visitor }
  /**
   * Signs out: forgets everything here, in storage and in other tabs, before it returns. With
   * `keepVisitor` it starts over instead, and keeps what `identify` gave.
   */
  | { readonly type: 'reset'; readonly keepVisitor?: boolean }
  | { readonly type: 'draft'; readonly text: string }
  /** Without `values`, the form's draft is dropped. A key begins with its message's id. */
  | { readonly type: 'form-draft'; readonly key: string; readonly values?: FormValues }
  /** Whether the log is in front of the visitor. While it is, nothing counts as unread. */
  | { readonly type: 'watch'; readonly watching: boolean }
  | { readonly type: 'vote'; readonly id: string; readonly vote?: 'up' | 'down' }
  | { readonly type: 'stop' }
  | { readonly type: 'regenerate' }
  /** Asks with other words in place of question `id`. Without `text`, editing has only begun. */
  | { readonly type: 'edit'; readonly id: string; readonly text?: string }
  /** Shows another version of question `id`, or of its answer. */
  | {
      readonly type: 'version';
      readonly id: string;
      readonly of: keyof Versions;
      readonly index: number;
    }
  /** News of the call in block `step` of message `id`. */
  | {
      readonly type: 'call';
      readonly id: string;
      readonly step: string;
      readonly update: CallUpdate;
    }
  /** Fetches older messages from the server. */
  | { readonly type: 'earlier' };

/** Something that happens once, as it happens, and never when history is restored. */
export type Effect =
  /** A whole message from the bot; for a stream, at its end. `echo` marks one from another tab. */
  | {
      readonly type: 'message';
      readonly message: Message;
      readonly echo?: boolean;
      readonly payload?: unknown;
    }
  | { readonly type: 'end' }
  | { readonly type: 'send'; readonly outgoing: Outgoing }
  /** The page is to run a tool for message `id`. Only the browser tab named by `window` hears it. */
  | {
      readonly type: 'call';
      readonly id: string;
      readonly step: CallStep;
      readonly window?: string;
    }
  | { readonly type: 'handoff'; readonly to?: string }
  | { readonly type: 'navigate'; readonly url: string; readonly target: Target }
  | { readonly type: 'problem'; readonly problem: Problem }
  /** With `notice`, nothing in the conversation shows it, so the panel tells the visitor. */
  | { readonly type: 'fault'; readonly fault: Fault; readonly notice?: boolean };

/** The files that wait in this tab's composer, kept across a reload. */
export interface TrayStorage {
  /** `lost` names the files that storage could not keep. */
  load(): Promise<{ files: File[]; send: boolean; lost: string[] }>;
  /** `send` tells that the visitor has asked to send them once they are uploaded. */
  save(files: readonly File[], send: boolean): void;
}

/** Elements ask, the store decides. Each subscription returns its undo. */
export interface ChatStore {
  readonly chat: Chat;
  /** Resolves once history is restored. Requests made earlier wait for it, in order. */
  readonly ready: Promise<void>;
  readonly tray: TrayStorage;
  dispatch(request: ChatRequest): void;
  subscribe(listener: (chat: Chat) => void): () => void;
  onEffect(listener: (effect: Effect) => void): () => void;
  /** The same effects without the wait for storage, for what does no harm if a reload repeats it. */
  onArrival(listener: (effect: Effect) => void): () => void;
  /** Resolves to the file's URL. Rejects with a `Fault`. */
  upload(file: File, options: UploadOptions): Promise<string>;
  /** Saves what is pending, then ends every connection and timer. */
  close(): void;
}

/** What the launcher, the events and the page API need of a store. */
export type PageStore = Omit<ChatStore, 'tray' | 'upload' | 'onArrival'>;
