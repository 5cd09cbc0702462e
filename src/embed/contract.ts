// What the loader and the runtime expect of each other. After an upgrade the loader of one build
// starts the runtime of the next, so these types only ever gain optional members.
import type { Chat } from '../conversation/chat.js';
import type { TesseraConversation } from './public-types.js';

export type Command =
  'send' | 'receive' | 'identify' | 'reset' | 'newConversation' | 'openConversation' | 'setDraft';

export type Host = HTMLElement & { open: boolean };

/** The header and field that stand in for the panel until its code has loaded. */
export interface FirstFrame {
  readonly element: HTMLElement;
  readonly field: HTMLTextAreaElement;
  /** Holds one child for each message that the visitor has sent from it. */
  readonly sent: HTMLElement;
  /** Whether an input method is in the middle of a word. */
  composing?: boolean;
  /** What had focus when it opened. */
  opener?: HTMLElement;
}

/** What the loader has drawn. */
export interface Dock {
  readonly launcher: HTMLElement;
  /** The teaser's close button. */
  readonly dismiss: HTMLElement;
  firstFrame?: FirstFrame;
  /** Set by the runtime once its panel is on the page. No first frame is drawn after that. */
  hasPanel?: boolean;
  /** Left for the next build by one that was replaced while its field had focus. */
  caret?: { selectionStart: number; selectionEnd: number };
}

/** A running chat. */
export interface Widget extends Record<Command, (argument: unknown) => void> {
  /** An attribute or property changed. */
  update(): void;
  listConversations(): Promise<TesseraConversation[] | undefined>;
  close(): void;
}

/** What a newer build needs of a chat in order to take it over. */
export interface RunningChat {
  readonly widget: Widget;
  readonly closed: AbortSignal;
  /** What `identify()` has said of the current visitor. */
  readonly identified: readonly unknown[];
  chat(): Pick<Chat, 'messages' | 'draft'>;
}

export interface Runtime {
  readonly mount: (host: Host, dock: Dock) => Widget;
}

/** The code that waits for triggers. It calls `loadPanel` when one is due. */
export interface TriggerWatcher {
  readonly watchTriggers: (host: Host, loadPanel: () => unknown) => void;
}
