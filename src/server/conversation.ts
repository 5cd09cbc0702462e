import type { Json, JsonObject } from '../model/json.js';

/** A signed-in visitor, as the relay has verified them. */
export type User = {
  readonly id: string;
  readonly name?: string;
  readonly email?: string;
  /** All that the token says. With `exp`, in seconds, the user's connections end at that time. */
  readonly claims?: JsonObject;
};

/** What the widget sent: Tiledesk JSON, or the answer to a button in that button's dialect. */
export interface VisitorMessage extends JsonObject {
  /** The same whenever this message is handed over again, as after a crash. */
  readonly id: string;
  readonly conversationId: string;
  /** What the visitor typed, or the label of a Tiledesk button. Other dialects may have none. */
  readonly text?: string;
}

/**
 * Text, a payload in any dialect, or an array of replies. Of an async iterable, the strings are
 * streamed into one message, and anything else ends that message and is sent as it comes.
 */
export type Reply =
  string | JsonObject | readonly Reply[] | AsyncIterable<Reply> | null | undefined;

/** One visitor's conversation. It works at any time, and from any instance of the relay. */
export interface Conversation {
  readonly id: string;
  /** Resolves once the reply is stored. Replies leave in the order of the calls. */
  send(reply: Reply): Promise<void>;
  /** A value kept on the server for as long as the conversation. It never reaches the browser. */
  get(key: string): Promise<Json | undefined>;
  /** `undefined` removes the value. */
  set(key: string, value: Json | undefined): Promise<void>;
}

/** The conversation while one message is being answered. */
export interface Turn extends Conversation {
  /** Aborts when the bot has been silent for too long, or the relay stops. */
  readonly signal: AbortSignal;
  /** The site owner's token for this visitor, without `Bearer`, when the widget sent one. */
  readonly token?: string;
  /** Absent for a guest, and on a relay without sign-in. The page cannot forge it. */
  readonly user?: User;
}

/**
 * Called for each of a visitor's messages in order, and never for two of them at once. What a
 * platform's bot pushes to it unasked, such as Userlike's forward, may come during one.
 */
export type Handler = (
  message: VisitorMessage,
  conversation: Turn,
) => Reply | void | Promise<Reply | void>;
