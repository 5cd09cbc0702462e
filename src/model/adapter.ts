import type { Delivery } from './events.js';
import type { Fault } from './fault.js';
import type { Json, JsonObject } from './json.js';
import type { Message, Visitor } from './message.js';
import type { Outgoing } from './outgoing.js';

export type Connection = 'connecting' | 'online' | 'offline';

/** What the site owner set. */
export interface AdapterSettings {
  /** An absolute URL, or `''` when the owner gave none. */
  readonly endpoint: string;
  readonly lang: string;
  /** Any attribute of the element, such as `project` or `upload-url`. */
  option(name: string): string | undefined;
  /** The owner's headers, with the token as `Authorization`. Asked anew for each request. */
  headers(): Promise<Record<string, string>>;
  token(): Promise<string | undefined>;
  /** Values of `type` that the owner draws with renderers of their own. */
  customTypes?(): readonly string[];
}

/** What an adapter can do beyond sending. It may change, as when `hello` names an upload URL. */
export interface Abilities {
  readonly upload?: boolean;
  readonly stop?: boolean;
  readonly regenerate?: boolean;
  /** The server holds messages older than the oldest one here. */
  readonly earlier?: boolean;
  /** The server ignores a repeated id, so a send that a reload interrupted is made again. */
  readonly exact?: boolean;
}

/** The conversation, as an adapter sees it. Calls take effect in order, and not after `close`. */
export interface AdapterHost {
  readonly conversationId: string;
  visitor(): Visitor;
  /** The log so far, for backends that are sent the whole history. */
  messages(): readonly Message[];
  /** The id to resume after: the last payload that is whole here, before any open stream. */
  cursor(): string | null;
  /** Tells that a replay from `cursor()` follows, so open streams begin again. */
  resuming(): void;
  /** A payload in any dialect, an array of them, or plain text. */
  receive(payload: unknown): void;
  /** What the adapter decoded itself. */
  deliver(delivery: Delivery): void;
  /** Older messages from the server, oldest first. They go before everything here. */
  prepend(deliveries: readonly Delivery[]): void;
  /** `online` also makes the outbox try again. */
  status(connection: Connection): void;
  /** Merged into the abilities so far. */
  able(abilities: Abilities): void;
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

/** One connection to a backend, for one conversation. It connects when made. */
export interface Adapter {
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
  /** Asks for the last reply again. The conversation has already removed it from the log. */
  regenerate?(): Promise<void>;
  /** Fetches a page of older messages and hands it to `host.prepend`. */
  earlier?(): Promise<void>;
  /** The visitor has seen these messages. */
  read?(ids: readonly string[]): void;
  /** Resolves to the payload behind a `resource` event. */
  resource?(key: string, variables?: JsonObject): Promise<unknown>;
}

export type CreateAdapter = (host: AdapterHost, settings: AdapterSettings) => Adapter;
