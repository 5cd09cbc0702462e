import type { Delivery } from './events.js';
import type { Fault } from './fault.js';
import type { Json, JsonObject } from './json.js';
import type { Message, Visitor } from './message.js';
import type { Outgoing } from './outgoing.js';

export type Connection = 'connecting' | 'online' | 'offline';

/** How a page proves who its visitor is. It is never stored. */
export interface Credentials {
  readonly token?: string;
  readonly headers?: Readonly<Record<string, string>>;
}

/** What the site owner set. */
export interface AdapterSettings {
  /** An absolute URL, or `''` when the owner gave none. */
  readonly endpoint: string;
  readonly lang: string;
  /** Any attribute of the element, such as `project` or `upload-url`. */
  option(name: string): string | undefined;
  /** An attribute that turns something on or off, or `undefined` when it is not set. */
  flag(name: string): boolean | undefined;
  /**
   * The owner's headers, with the token as `Authorization`. Ask anew for each request: they are
   * those of the tab where the message was written.
   */
  headers(): Promise<Record<string, string>>;
  token(): Promise<string | undefined>;
  /** The `tokens` attribute: the text events of one stream are pieces of one message. */
  readonly joinsTokens?: boolean;
}

/** What an adapter can do beyond sending. It may change, as when `hello` names an upload URL. */
export interface Abilities {
  readonly upload?: boolean;
  /** The files that the server takes, written as an `accept` attribute. */
  readonly accept?: string;
  /** The MIME types in which the server takes a voice note. */
  readonly recordingTypes?: readonly string[];
  readonly stop?: boolean;
  readonly regenerate?: boolean;
  /** The backend can go back to an earlier question, and to another version of one. */
  readonly edit?: boolean;
  /** The server holds messages older than the oldest one here. */
  readonly earlier?: boolean;
  /** The server ignores a repeated id, so a send that a reload interrupted is made again. */
  readonly exact?: boolean;
  /** The server can list this visitor's conversations. */
  readonly list?: boolean;
  /** Changes when that list has, so that it is asked for again. */
  readonly listVersion?: number;
  /** This conversation's id in that list, where it is not `conversationId`. */
  readonly serverId?: string;
  /** What `recall()` first gives in the visitor's next conversations, such as a guest's account. */
  readonly sharedRecord?: JsonObject;
}

/** Why a server will not go on with a conversation. */
export type Closure =
  /** It belongs to a user, and the request had no token, or another user's. */
  | { readonly reason: 'no-token' | 'another-user' }
  /** It was deleted elsewhere, with these of the messages here. */
  | { readonly reason: 'deleted'; readonly messageIds: readonly string[] };

/** The conversation, as an adapter sees it. Calls take effect in order, and not after `close`. */
export interface AdapterHost {
  readonly conversationId: string;
  /** The visitor has started over, and wants none of their older conversations. */
  readonly askedForNew?: boolean;
  visitor(): Visitor;
  /** The log so far, for backends that are sent the whole history. */
  messages(): readonly Message[];
  /** The id to resume after: the last payload that is whole here, before any open stream. */
  cursor(): string | null;
  /** Tells that a replay from `cursor()` follows, so open streams begin again. */
  resuming(): void;
  /** The server no longer has this conversation. Unanswered messages fail, and streams are cut. */
  lost(): void;
  /** Takes the conversation off this device. One that is another user's also signs the visitor out. */
  closed(closure: Closure): void;
  /**
   * The visitor's open conversation on the server is another one. Unless they have written here
   * or asked for a new one, this conversation takes that id and gets a new adapter.
   * Returns whether it now has the id.
   */
  switchTo(conversationId: string): boolean;
  /** A payload in any dialect, an array of them, or plain text. `past` marks history. */
  receive(payload: unknown, past?: boolean): void;
  /** Decodes as `receive` does, for `prepend`. Rejects when a dialect cannot be loaded. */
  decode(payload: unknown): Promise<Delivery[]>;
  /** What the adapter decoded itself. */
  deliver(delivery: Delivery): void;
  /** Older messages from the server, oldest first. They go before everything here. */
  prepend(deliveries: readonly Delivery[]): void;
  /** `online` also makes the outbox try again. */
  status(connection: Connection): void;
  /** Merged into the abilities so far. */
  setAbilities(abilities: Abilities): void;
  /** Tells the owner. With `show`, the visitor gets the code's plain sentence too. */
  report(fault: Fault, show?: boolean): void;
  /** The adapter's own record, such as a guest account. It lasts as long as the conversation. */
  recall(): unknown;
  remember(value: Json): void;
}

export interface UploadOptions {
  readonly signal: AbortSignal;
  /** From 0 to 1. */
  progress(share: number): void;
}

/** One of a visitor's conversations, as a server lists it. */
export interface ListedConversation {
  readonly id: string;
  readonly title?: string;
  /** The last words said in it. */
  readonly preview?: string;
  /** When they were said, in milliseconds since the epoch. */
  readonly time: number;
  readonly ended?: boolean;
  readonly unread?: number;
  /** Who answered last. */
  readonly sender?: string;
}

/** One connection to a backend, for one conversation. It connects when made. */
export interface Adapter {
  /** Each request carries its own credentials, so other ones need no new adapter. */
  readonly signsEachRequest?: boolean;
  /**
   * Resolves once the backend has the message, without waiting for the end of a streamed reply.
   * Rejects with a `Fault`. The outbox sends one message at a time, in order.
   */
  send(outgoing: Outgoing): Promise<void>;
  /** Ends every request, socket and timer. */
  close(): void;
  /** Resolves to the file's URL. Rejects with a `Fault`. */
  upload?(file: File, options: UploadOptions): Promise<string>;
  /** Stops the reply being written. */
  stop?(): void;
  /** Fetches a page of older messages and hands it to `host.prepend`. */
  earlier?(): Promise<void>;
  /** The visitor deletes this conversation. `close` follows at once, and must not cancel it. */
  remove?(): void;
  /** The visitor's conversations on the server, newest first. */
  list?(): Promise<readonly ListedConversation[]>;
  /** The visitor has seen these messages. */
  read?(ids: readonly string[]): void;
  /** Resolves to the payload behind a `resource` event. */
  resource?(key: string, variables?: JsonObject): Promise<unknown>;
}

export type CreateAdapter = (host: AdapterHost, settings: AdapterSettings) => Adapter;
