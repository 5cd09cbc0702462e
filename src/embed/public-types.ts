/** Who the visitor is. Another `id` (or, without ids, another `email`) starts a new conversation. */
export interface TesseraVisitor {
  id?: string;
  name?: string;
  email?: string;
  /** Anything else that the bot should know. It must survive `JSON.stringify`. */
  data?: Record<string, unknown>;
}

/** One of the visitor's conversations. */
export interface TesseraConversation {
  id: string;
  /** The visitor's name for it, or else their first words. It may be empty. */
  title: string;
  /** The last words, as plain text. */
  preview: string;
  /** When they were said, in milliseconds since the epoch. */
  time: number;
  unread: number;
  ended: boolean;
}

/** The conversation, as an adapter of your own sees it. */
export interface TesseraAdapterHost {
  readonly conversationId: string;
  /** Shows a payload in any dialect, an array of them, or plain text. */
  receive(payload: unknown): void;
  status(connection: 'connecting' | 'online' | 'offline'): void;
}

/** Connects one conversation to a backend of your own. */
export type TesseraAdapter = (host: TesseraAdapterHost) => {
  /** Gets the plain wire's JSON. A throw or a rejection marks the message as failed. */
  send(payload: Record<string, unknown>): unknown;
  close?(): void;
};

/** Draws a payload of your own `type`. A string is shown as text. */
export type TesseraRenderer = (
  payload: unknown,
  chat: { send(message: string | object): void },
) => Node | string;

/** The `detail` of each event. */
export interface TesseraEvents {
  'tessera-ready': null;
  'tessera-open': null;
  'tessera-close': null;
  'tessera-send': { id: string; text: string; hidden: boolean; payload?: Record<string, unknown> };
  'tessera-message': { id: string; text: string; buttons: string[] };
  'tessera-action': { action: string; label: string };
  'tessera-handoff': { to?: string };
  'tessera-feedback': { id: string; vote: 'up' | 'down' | null };
  'tessera-unread': { count: number };
  'tessera-conversation': { id: string };
  'tessera-error': { message: string; path?: string; code?: string };
}
