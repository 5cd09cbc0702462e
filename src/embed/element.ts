import { attributeNames } from './attribute-names.js';
import type { TesseraSettings } from './attributes.js';
import type { Command, Runtime, TriggerWatcher, Widget } from './contract.js';
import { copyOf } from './copy.js';
import { drawDock, keepInView, ownLauncherAround, toggle } from './dock.js';
import { emit, isInline, tellOwner } from './dom.js';
import { drawFirstFrame } from './first-frame.js';
import { isOff } from './is-off.js';
import { propertyOf } from './letter-case.js';
import type { TesseraConversation, TesseraVisitor } from './public-types.js';
import { isOwnedByAnother, markVisitorNamed, signOutOfStorage } from './sign-out.js';
import { hasConversation } from './stored-state.js';

let loadRuntime: (host: Element) => Promise<Runtime>;
let watchTriggers: TriggerWatcher['watchTriggers'];

const RETRY_MS = 4000;

// The accessors are made from the table of attributes, and this gives them their types.
/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging, @typescript-eslint/no-empty-object-type */
export interface TesseraChat extends TesseraSettings {}

/** `Object` lets a server import this module. */
const Base = globalThis.HTMLElement ?? Object;

/**
 * A chat widget: a launcher that fetches the panel when the visitor shows interest.
 *
 * @tag tessera-chat
 *
 * @fires tessera-ready - The element is on the page and takes calls.
 * @fires tessera-open - The panel opened.
 * @fires tessera-close - The panel closed.
 * @fires tessera-send - The visitor sent a message. `detail`: `id`, `text`, `hidden` and `payload`.
 * @fires tessera-message - A whole message arrived. `detail`: `id`, `text`, the labels of its `buttons`, the name of its `sender`, and its `payload` unless it was streamed.
 * @fires tessera-action - The visitor pressed an action button. `detail`: `action` and `label`.
 * @fires tessera-handoff - The bot hands over to a person. `detail`: `to`, when it says to whom.
 * @fires tessera-feedback - The visitor rated a reply. `detail`: `id`, and `vote` as `up`, `down` or `null`.
 * @fires tessera-end - The backend ended the conversation.
 * @fires tessera-rating - The visitor answered a rating. `detail`: the message's `id`, `score`, `scale` and any `comment`.
 * @fires tessera-form - The visitor submitted a form. `detail`: the message's `id`, and the `values` that do not look like secrets.
 * @fires tessera-trigger - A trigger's message is on show. `detail`: its `id`.
 * @fires tessera-unread - The number of unread messages changed. `detail`: `count`.
 * @fires tessera-conversation - Another of the visitor's conversations is on show. `detail`: `id`.
 * @fires tessera-error - A setting, payload or request was at fault. `detail`: `message`, and a payload's `path` or a request's `code`.
 *
 * @slot header-actions - Your own buttons, in the header before the menu.
 * @slot composer-actions - Your own buttons, in the text field before Send.
 * @slot footer - Your own content, at the bottom of the panel.
 * @slot home - Your own content, at the end of the home screen.
 *
 * @csspart launcher - The round button.
 * @csspart badge - The unread count on the launcher.
 * @csspart teaser - The greeting beside the launcher.
 * @csspart preview - A trigger's or the bot's message beside the launcher.
 * @csspart panel - The chat's window.
 * @csspart header - The panel's title bar.
 * @csspart avatar - The bot's picture, in the header and beside messages.
 * @csspart presence - Whether people are there. Its `data-state` is `online` or `away`.
 * @csspart menu - The header's menu, and the bot's in the composer.
 * @csspart log - The scrolling list of messages.
 * @csspart message - One message. It has `data-from`, and a visitor's has `data-status`.
 * @csspart button - A button that the bot offers.
 * @csspart edit - The button that edits a visitor's message.
 * @csspart typing - The typing dots.
 * @csspart status - The line that tells of the connection and of faults.
 * @csspart composer - The form where the visitor writes.
 * @csspart attachment - A file that waits to be sent.
 * @csspart input - The text field.
 * @csspart send - The send button.
 * @csspart disclaimer - The owner's line under the text field.
 * @csspart viewer - A page or an enlarged image over the log.
 * @csspart home - The home screen.
 * @csspart logo - The owner's logo, in the header and on the home screen.
 * @csspart starter - A suggested first message.
 * @csspart conversation - A row of the list of conversations. It has `data-id`, and may have `data-ended`.
 * @csspart new-conversation - The button that begins a conversation.
 * @csspart back - The button that goes back one screen.
 *
 * @cssprop --tessera-accent - The launcher, the visitor's bubbles and main buttons. It wins over `color`.
 * @cssprop --tessera-on-accent - Text on the accent. By default black or white, whichever reads better.
 * @cssprop --tessera-link - Links and reply buttons. By default the accent, adjusted for contrast.
 * @cssprop --tessera-surface - The panel's background.
 * @cssprop --tessera-header-surface - The colour behind the header and the home screen's greeting.
 * @cssprop --tessera-header-text - Text on that colour. By default black or white, whichever reads better.
 * @cssprop --tessera-bubble - The background of the bot's messages.
 * @cssprop --tessera-text - Text.
 * @cssprop --tessera-muted - Times, names and hints.
 * @cssprop --tessera-border - Lines.
 * @cssprop --tessera-font - The font family. By default the system's.
 * @cssprop [--tessera-radius=16px] - The corners of the panel and of bubbles.
 * @cssprop [--tessera-width=400px] - The floating panel's width.
 * @cssprop [--tessera-height=680px] - The floating panel's height.
 * @cssprop [--tessera-z-index=1000000000] - The layer of the launcher and the floating panel.
 */
export class TesseraChat extends Base {
  static observedAttributes = attributeNames;

  /** What an attribute cannot or must not hold: objects, functions and the token. */
  readonly #values: Record<string, unknown> = {};
  readonly #dock = drawDock(this);
  /** The calls that wait for the runtime. */
  readonly #calls: [Command, unknown][] = [];
  #widget?: Widget;
  /** Set while the element is on the page. Aborting it removes the listeners. */
  #onPage?: AbortController;
  #wasOpen = false;
  #retryTimer?: number;

  constructor() {
    super();
    markVisitorNamed(this);
    this.#dock.element.onpointerover = this.#dock.launcher.onfocus = () => this.#load();
  }

  /** Opens the panel. Focus moves into it only in answer to a click or a key. */
  show(): void {
    this.open = true;
  }

  /** Closes the panel. */
  hide(): void {
    this.open = false;
  }

  /** Sends text, or a payload as it is, as the visitor. */
  send(message: string | object): void {
    this.#call('send', message);
  }

  /** Shows a payload in any dialect, or an array of them, as if the bot had sent it. */
  receive(payload: unknown): void {
    this.#call('receive', payload);
  }

  /** Puts text into the field, in place of what is there. It does not send it, or open the panel. */
  setDraft(text: string): void {
    this.#call('setDraft', text);
  }

  /** Says who the visitor is. A different visitor never sees the last one's conversation. */
  identify(visitor: TesseraVisitor): void {
    this.#call('identify', visitor);
  }

  /** Forgets the conversation and the visitor, in every tab and in storage. */
  reset(): void {
    this.#call('reset');
  }

  /** With `conversations="many"`, turns to a new conversation. It does not open the panel. */
  newConversation(): void {
    this.#call('newConversation');
  }

  /** With `conversations="many"`, turns to one that `listConversations()` gave. It does not open the panel. */
  openConversation(id: string): void {
    this.#call('openConversation', id);
  }

  /** With `conversations="many"`, the visitor's conversations, newest first. */
  async listConversations(): Promise<TesseraConversation[]> {
    await this.#load();
    return (await this.#widget?.listConversations()) ?? [];
  }

  /** @internal */
  connectedCallback(): void {
    // Otherwise it has only moved within the page, and the chat carries on.
    if (!this.#onPage) {
      // A property set before this class was defined hides its accessor.
      const early = { ...this };
      for (const name in early) delete this[name];
      Object.assign(this, early);
      this.#onPage = new AbortController();
      addEventListener('click', (event) => this.#onPageClick(event), this.#onPage);
      for (const type of ['resize', 'scroll']) {
        window.visualViewport?.addEventListener(type, () => this.#keepInView(), this.#onPage);
      }
      // A conversation under way may bring new messages, or an open panel.
      (window.requestIdleCallback ?? setTimeout)(() => hasConversation(this) && void this.#load());
      queueMicrotask(() => emit(this, 'ready'));
    }
    this.attributeChangedCallback();
  }

  /** @internal */
  disconnectedCallback(): void {
    queueMicrotask(() => {
      if (this.isConnected) return;
      this.#onPage?.abort();
      this.#widget?.close();
      this.#onPage = this.#widget = this.#dock.hasPanel = undefined;
    });
  }

  /** @internal */
  attributeChangedCallback(name?: string, before?: unknown, after?: unknown): void {
    if ((name === 'token' || name === 'headers') && before !== after) markVisitorNamed(this);
    if (!this.#onPage) return;
    const dock = this.#dock;
    if (this.#shown && !dock.hasPanel) {
      // First, so that the download runs beside the drawing.
      void this.#load();
      dock.firstFrame ??= drawFirstFrame(this, dock.element, dock.launcher);
    }
    if (this.triggers) watchTriggers(this, () => this.#load());
    dock.update();
    dock.firstFrame?.update();
    requestAnimationFrame(() => this.#keepInView());
    this.#widget?.update();
    if (this.open === this.#wasOpen) return;
    this.#wasOpen = this.open;
    emit(this, this.open ? 'open' : 'close');
  }

  get #shown(): boolean {
    return this.open || isInline(this);
  }

  #keepInView(): void {
    keepInView(this, this.#dock.element);
  }

  #onPageClick(event: MouseEvent): void {
    if (ownLauncherAround(this, event.target as Element)) toggle(this, event);
  }

  #call(command: Command, argument?: unknown): void {
    const copy = copyOf(argument);
    const identifies = command === 'identify';
    if (command === 'reset' || (identifies && isOwnedByAnother(this, copy))) this.#signOut();
    if (command === 'reset') return;
    if (identifies) markVisitorNamed(this);
    if (this.#widget) return this.#widget[command](copy);
    this.#calls.push([command, copy]);
    // `identify` alone is no reason to download the panel.
    if (!identifies) void this.#load();
  }

  /** Takes effect before it returns, since the page may be about to go. */
  #signOut(): void {
    if (this.#widget) this.#widget.reset(undefined);
    else signOutOfStorage(this);
    markVisitorNamed(this);
    // What one visitor asked or typed must not go out as the next.
    this.#calls.length = 0;
    this.#dock.firstFrame?.element.remove();
    this.#dock.firstFrame = undefined;
    this.attributeChangedCallback();
  }

  #load(): Promise<void> | void {
    if (this.#widget || !this.#onPage) return;
    return loadRuntime(this).then(
      (runtime) => {
        if (!this.#onPage) return;
        const widget = (this.#widget ??= runtime.mount(this, this.#dock));
        for (const [command, argument] of this.#calls.splice(0)) widget[command](argument);
      },
      ({ message }: Error) => {
        const status = this.#dock.firstFrame?.status;
        if (!this.#retryTimer) tellOwner(this, { message });
        if (status) status.textContent ||= 'Couldn’t load the chat. Trying again…';
        clearTimeout(this.#retryTimer);
        this.#retryTimer = window.setTimeout(() => {
          if (this.#shown || this.#calls.length) void this.#load();
        }, RETRY_MS);
      },
    );
  }

  static {
    for (const name of attributeNames) {
      Object.defineProperty(this.prototype, propertyOf(name), {
        get(this: TesseraChat) {
          const value = this.#values[name] ?? this.getAttribute(name);
          return name === 'open' ? !isOff(value) : value;
        },
        set(this: TesseraChat, given: unknown) {
          const value = name === 'open' ? (given && !isOff(given) ? '' : null) : (given ?? null);
          const isHeld = Object(value) === value || name === 'token';
          const before = this.#values[name] ?? this.getAttribute(name);
          this.#values[name] = isHeld ? value : null;
          if (isHeld || value === null) this.removeAttribute(name);
          else this.setAttribute(name, value as string);
          this.attributeChangedCallback(name, before, value);
        },
      });
    }
  }
}

/** Defines `<tessera-chat>`, unless another copy of the widget has. */
export function defineElement(load: typeof loadRuntime, watch: typeof watchTriggers): void {
  loadRuntime = load;
  watchTriggers = watch;
  if (!customElements.get('tessera-chat')) customElements.define('tessera-chat', TesseraChat);
}
