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

/** What a renderer may do. */
export interface TesseraRendererChat {
  send(message: string | object): void;
}

/** A component of the page. Its container is in the page's DOM, so the page's CSS reaches it. */
export interface TesseraComponent<Data = unknown> {
  mount(container: HTMLElement, data: Data, chat: TesseraRendererChat): void;
  /** The data changed. Without this method, the component is unmounted and mounted again. */
  update?(container: HTMLElement, data: Data, chat: TesseraRendererChat): void;
  unmount?(container: HTMLElement): void;
}

/**
 * Draws a payload of your own `type`, or with the key `tool:NAME` a `TesseraToolCall`. What a
 * function returns goes inside the widget's shadow root, and a string is shown as text.
 */
export type TesseraRenderer =
  ((payload: unknown, chat: TesseraRendererChat) => Node | string) | TesseraComponent;

/** What the renderer with the key `tool:NAME` draws. */
export interface TesseraToolCall<Args = unknown, Result = unknown> {
  id: string;
  name: string;
  /** `stopped` means that the reply ended before the call did. */
  state: 'running' | 'done' | 'failed' | 'declined' | 'stopped';
  /** Missing until the model has written all of them. */
  args?: Args;
  /** Parsed if it is JSON, and otherwise the text. */
  result?: Result;
  /** Why the call failed. */
  error?: string;
}

/** A function of the page that a model may call. */
export interface TesseraTool {
  /** Tells the model what it does, and when to call it. */
  description: string;
  /** The JSON Schema of its arguments, which are an object. A call that does not fit is not run. */
  parameters?: object;
  /** What it returns or throws goes back to the model, as JSON. */
  run(args: Record<string, unknown>): unknown;
  /** Asks the visitor before each call. */
  confirm?: boolean;
}

/** The `detail` of each event. */
export interface TesseraEvents {
  'tessera-ready': null;
  'tessera-open': null;
  'tessera-close': null;
  'tessera-send': { id: string; text: string; hidden: boolean; payload?: Record<string, unknown> };
  'tessera-message': {
    id: string;
    text: string;
    buttons: string[];
    sender?: string;
    payload?: unknown;
  };
  'tessera-end': null;
  'tessera-rating': { id: string; score?: number; scale?: number; comment?: string };
  'tessera-form': { id: string; values?: Record<string, string | number | boolean> };
  'tessera-trigger': { id: string };
  'tessera-action': { action: string; label: string };
  'tessera-handoff': { to?: string };
  'tessera-feedback': { id: string; vote: 'up' | 'down' | null };
  'tessera-unread': { count: number };
  'tessera-conversation': { id: string };
  'tessera-error': { message: string; path?: string; code?: string };
}
