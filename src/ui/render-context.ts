import type { ChatStore } from '../conversation/chat.js';
import type { BlockOf, Block } from '../model/blocks.js';
import type { Button } from '../model/buttons.js';
import type { Message } from '../model/message.js';
import type { FormValues, Utterance } from '../model/outgoing.js';
import type { LazyModules } from './lazy-modules.js';
import type { Translate } from './strings/translate.js';

/** A page in a frame, or an enlarged image, shown over the log. */
export interface ViewerContent {
  readonly kind: 'page' | 'image';
  readonly url: string;
  readonly title: string;
}

/** What the owner's renderer may do. */
export interface RendererChat {
  send(message: string | object): void;
}

/** Draws inside the shadow root. A string is shown as text. */
export type FunctionRenderer = (payload: unknown, chat: RendererChat) => Node | string;

/** Draws into a container in the page's own DOM. */
export interface ComponentRenderer {
  mount(container: HTMLElement, data: unknown, chat: RendererChat): void;
  update?(container: HTMLElement, data: unknown, chat: RendererChat): void;
  unmount?(container: HTMLElement): void;
}

export type CustomRenderer = FunctionRenderer | ComponentRenderer;

/** What the visitor has filled in and not yet sent. It outlasts a reload. */
interface FormDrafts {
  get(key: string): FormValues | undefined;
  /** Without `values` the draft is dropped. */
  save(key: string, values?: FormValues): void;
}

/** What every part of the panel may know and ask. It is a new object when a setting changes. */
export interface RenderContext {
  readonly t: Translate;
  /** A valid BCP 47 tag for `Intl`. */
  readonly locale: string;
  /** Where links in text open. */
  readonly linkTarget: '_blank' | '_self';
  /** A tile URL with `{z}`, `{x}` and `{y}`, when the owner set one. */
  readonly mapTiles?: string;
  readonly mapCredit?: string;
  readonly formDrafts: FormDrafts;
  readonly modules: LazyModules;
  readonly store: Pick<ChatStore, 'dispatch'>;
  readonly renderers: Readonly<Record<string, CustomRenderer>>;
  /** Whether the owner lets images, media and frames load from there. A refusal is reported. */
  mayLoad(url: string): boolean;
  /** Adds a style sheet to the widget's shadow root, once however often it is called. */
  adopt(css: string): void;
  /** Does what a button means. Links navigate by themselves; this reports them. */
  press(button: Button, message?: Message): void;
  say(utterance: Utterance, answers?: Message): void;
  openViewer(content: ViewerContent): void;
  find(messageId: string): Message | undefined;
  /** Scrolls to a message and highlights it. */
  reveal(messageId: string): void;
  /** Scrolls the least that shows an element, and stops the log from following its end. */
  bringIntoView(element: Element): void;
  /** Says something to a screen reader. */
  announce(text: string): void;
}

/** The context that one message's blocks are drawn with. */
export interface MessageContext extends RenderContext {
  readonly message: Message;
  /** The visitor has said nothing since this message, so its reply buttons still work. */
  readonly current: boolean;
  /** The chat has ended, so only a rating may still be sent. */
  readonly ended: boolean;
  /** Draws a block inside another, loading its renderer when needed. */
  block(block: Block): unknown;
}

/** Returns anything that Lit can render. */
export type Renderer<Kind extends Block['kind']> = (
  block: BlockOf<Kind>,
  view: MessageContext,
) => unknown;
