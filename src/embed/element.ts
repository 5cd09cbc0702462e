import { attributeNames } from './attribute-names.js';
import type { TesseraSettings } from './attributes.js';
import { propertyOf } from './letter-case.js';
import type { TesseraVisitor } from './public-types.js';
import { drawDock } from './shell/dock.js';
import { hint } from './shell/hint.js';
import { emit, type Command, type Runtime, type Widget } from './shell/shell.js';

let loadRuntime: () => Promise<Runtime>;

// The accessors are made from a list, which weighs less than a field each.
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
 * @fires tessera-message - A whole message arrived. `detail`: `id`, `text` and the labels of its `buttons`.
 * @fires tessera-action - The visitor pressed an action button. `detail`: `action` and `label`.
 * @fires tessera-handoff - The bot hands over to a person. `detail`: `to`, when it says to whom.
 * @fires tessera-feedback - The visitor rated a reply. `detail`: `id`, and `vote` as `up`, `down` or `null`.
 * @fires tessera-unread - The number of unread messages changed. `detail`: `count`.
 * @fires tessera-error - A setting, payload or request was at fault. `detail`: `message`, and a payload's `path` or a request's `code`.
 *
 * @csspart launcher - The round button.
 * @csspart badge - The unread count on the launcher.
 * @csspart teaser - The greeting beside the launcher.
 * @csspart panel - The chat's window.
 * @csspart header - The panel's title bar.
 * @csspart avatar - The bot's picture, in the header and beside messages.
 * @csspart menu - The header's menu, and the bot's in the composer.
 * @csspart log - The scrolling list of messages.
 * @csspart message - One message. It has `data-from`, and a visitor's has `data-status`.
 * @csspart button - A button that the bot offers.
 * @csspart typing - The typing dots.
 * @csspart status - The line that tells of the connection and of faults.
 * @csspart composer - The form where the visitor writes.
 * @csspart attachment - A file that waits to be sent.
 * @csspart input - The text field.
 * @csspart send - The send button.
 * @csspart viewer - A page or an enlarged image over the log.
 *
 * @cssprop --tessera-accent - The launcher, the visitor's bubbles and main buttons. It wins over `color`.
 * @cssprop --tessera-on-accent - Text on the accent. By default black or white, whichever reads better.
 * @cssprop --tessera-link - Links and reply buttons. By default the accent, adjusted for contrast.
 * @cssprop --tessera-surface - The panel's background.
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
  readonly #dock = drawDock(this.attachShadow({ mode: 'open' }));
  readonly #calls: [Command, unknown][] = [];
  #widget?: Widget;
  #onPage?: boolean;
  #wasOpen = false;

  constructor() {
    super();
    const [dock, launcher, teaser, text, dismiss] = this.#dock;
    dock.onpointerover = launcher.onfocus = () => this.#load();
    launcher.onclick = text.onclick = () => (this.open = !this.open);
    dismiss.onclick = () => {
      hint(this, (hints, key) => (hints[key] = 'seen'));
      launcher.focus();
      teaser.remove();
    };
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

  /** Says who the visitor is. A different visitor never sees the last one's conversation. */
  identify(visitor: TesseraVisitor): void {
    this.#call('identify', visitor);
  }

  /** Forgets the conversation and the visitor, in every tab and in storage. */
  reset(): void {
    this.#call('reset');
  }

  /** @internal */
  connectedCallback(): void {
    // Otherwise it has only moved within the page, and the chat carries on.
    if (!this.#onPage) {
      // A property set before this class was defined hides its accessor.
      const early = { ...this };
      for (const name in early) delete this[name];
      Object.assign(this, early);
      this.#onPage = true;
      addEventListener('click', this.#ownLauncher);
      // A conversation under way may bring new messages, or an open panel.
      (window.requestIdleCallback ?? setTimeout)(
        () => /open|idle/.test(hint(this) as string) && this.#load(),
      );
      queueMicrotask(() => emit(this, 'ready'));
    }
    this.attributeChangedCallback();
  }

  /** @internal */
  disconnectedCallback(): void {
    queueMicrotask(() => {
      if (this.isConnected) return;
      removeEventListener('click', this.#ownLauncher);
      this.#widget?.close();
      this.#onPage = this.#widget = undefined;
    });
  }

  /** @internal */
  attributeChangedCallback(): void {
    if (!this.#onPage) return;
    const [dock, launcher, teaser, teaserText] = this.#dock;
    const text = (name: string): string => this.getAttribute(name) ?? '';
    // First, so that the download runs beside the rest.
    if (this.open || this.#inline) {
      this.#load();
      teaser.remove();
    }

    const color = text('color').replace(/^[\da-f]+$/i, '#$&');
    dock.style.setProperty('--_color', CSS.supports('color', color) ? color : '');
    dock.style.setProperty('--_x', text('offset-x').replace(/\d$/, '$&px'));
    dock.style.setProperty('--_y', text('offset-y').replace(/\d$/, '$&px'));
    launcher.hidden = this.#inline || !!text('launcher');
    launcher.ariaLabel = text('heading') || 'Chat';
    launcher.ariaExpanded = `${this.open}`;
    teaser.style.colorScheme = text('theme').replace(/^(auto)?$/i, 'light dark');
    teaser.hidden =
      /^(off)?$/i.test((teaserText.textContent = text('teaser') || text('greeting'))) ||
      launcher.hidden ||
      !!hint(this);
    // Under a transformed ancestor `position: fixed` no longer means the viewport. Only then does
    // the dock move to the top layer, where the owner's `z-index` stops counting.
    requestAnimationFrame(() => {
      if (this.#inline || !dock.offsetParent) return;
      dock.popover = 'manual';
      dock.showPopover();
    });
    this.#widget?.update();
    if (this.open === this.#wasOpen) return;
    this.#wasOpen = this.open;
    emit(this, this.open ? 'open' : 'close');
  }

  get #inline(): boolean {
    return this.matches('[mode=inline i]');
  }

  readonly #ownLauncher = ({ target }: Event): void => {
    const selector = this.getAttribute('launcher');
    if (selector && (target as Element).closest?.(selector)) this.open = !this.open;
  };

  #call(command: Command, argument?: unknown): void {
    if (this.#widget) return this.#widget[command](argument);
    this.#calls.push([command, argument]);
    // `identify` alone is no reason to download the panel.
    if (command !== 'identify') this.#load();
  }

  #load(): void {
    if (this.#widget) return;
    loadRuntime().then(
      (runtime) => {
        if (!this.#onPage) return;
        this.#widget ??= runtime.mount(this, this.#dock);
        for (const call of this.#calls.splice(0)) this.#call(...call);
      },
      (error: Error) => {
        // The next click tries again.
        this.hide();
        console.error(error);
        emit(this, 'error', { message: error.message });
      },
    );
  }

  static {
    for (const name of attributeNames) {
      Object.defineProperty(this.prototype, propertyOf(name), {
        get(this: TesseraChat) {
          const value = this.#values[name] ?? this.getAttribute(name);
          return name === 'open' ? !/null|false|off/i.test(value as string) : value;
        },
        set(this: TesseraChat, value: unknown) {
          const held = Object(value) === value || name === 'token';
          this.#values[name] = held ? value : null;
          if (held || (name === 'open' ? !value : value === null || value === undefined))
            this.removeAttribute(name);
          else this.setAttribute(name, name === 'open' ? '' : (value as string));
          this.#widget?.update();
        },
      });
    }
  }
}

/** Defines `<tessera-chat>`, unless another copy of the widget has. */
export function defineElement(load: () => Promise<Runtime>): void {
  loadRuntime = load;
  if (!customElements.get('tessera-chat')) customElements.define('tessera-chat', TesseraChat);
}
