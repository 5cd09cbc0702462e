import type { TesseraAdapter, TesseraRenderer, TesseraVisitor } from './public-types.js';
import { paintAccent } from './shell/accent.js';
import { drawDock, keepInViewport } from './shell/dock.js';
import { hint } from './shell/hint.js';
import { attributes, properties, reflect } from './shell/properties.js';
import type { Command, Runtime, Shell, Widget } from './shell/shell.js';
import { drawTeaser } from './shell/teaser.js';

let loadRuntime: () => Promise<Runtime>;

// Lets a server import this module.
const Base = globalThis.HTMLElement ?? Object;

/**
 * A chat widget: a launcher that fetches the panel when the visitor shows interest.
 *
 * @tag tessera-chat
 */
export class TesseraChat extends Base {
  static observedAttributes = attributes;

  declare open: boolean;

  readonly #values: Record<string, unknown> = {};
  readonly #shell: Shell;
  readonly #calls: [Command, unknown][] = [];
  #widget?: Widget;
  #loading?: Promise<unknown>;
  #teaser?: HTMLElement;
  #wasOpen = false;
  #seen = false;
  /** Set while the element is on a page. */
  #leave?: () => void;

  constructor() {
    super();
    const root = this.attachShadow({ mode: 'open' });
    const [dock, launcher] = drawDock(root);
    this.#shell = {
      host: this,
      root,
      dock,
      launcher,
      get: (name) => this.#values[name] ?? this.getAttribute(name),
      emit: (name, detail) =>
        this.dispatchEvent(
          new CustomEvent(`tessera-${name}`, { detail, bubbles: true, composed: true }),
        ),
    };
    launcher.onclick = () => (this.open ? this.hide() : this.show());
    dock.onpointerover = launcher.onfocus = () => this.#load();
  }

  /** Opens the panel. Focus moves into it only in answer to a click or a key. */
  show(): void {
    this.#shell.opener =
      navigator.userActivation?.isActive === false ? null : document.activeElement;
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

  connectedCallback(): void {
    const { dock, emit } = this.#shell;
    // Moved within the page: the chat carries on.
    if (this.#leave) return this.#update();
    // A property set before this class was defined hides its accessor.
    for (const [name, value] of Object.entries(this) as [string, unknown][]) {
      Reflect.deleteProperty(this, name);
      Reflect.set(this, name, value);
    }
    const observer = keepInViewport(dock, () => !this.#inline);
    const ownLauncher = ({ target }: Event): void => {
      const selector = this.getAttribute('launcher');
      if (selector && (target as Element).closest?.(selector)) this.#shell.launcher.click();
    };
    addEventListener('click', ownLauncher);
    this.#leave = () => {
      removeEventListener('click', ownLauncher);
      observer.disconnect();
      this.#widget?.close();
      this.#leave = this.#widget = undefined;
    };
    const left = hint(this);
    if (left === 'open') this.#load();
    if (left === 'idle') (window.requestIdleCallback ?? setTimeout)(() => this.#load());
    this.#update();
    queueMicrotask(() => emit('ready'));
  }

  disconnectedCallback(): void {
    queueMicrotask(() => this.isConnected || this.#leave?.());
  }

  attributeChangedCallback(): void {
    this.#update();
  }

  get #inline(): boolean {
    return /^inline$/i.test(this.getAttribute('mode') ?? '');
  }

  #update(): void {
    if (!this.#leave) return;
    const { dock, launcher, emit } = this.#shell;
    const text = (name: string): string => this.getAttribute(name) ?? '';
    const { open } = this;
    const shown = open || this.#inline;
    const teaser = text('teaser') || text('greeting');

    paintAccent(dock, text('color'));
    for (const axis of 'xy') {
      dock.style.setProperty(`--_${axis}`, text(`offset-${axis}`).replace(/\d$/, '$&px'));
    }
    launcher.hidden = this.#inline || !!text('launcher');
    launcher.ariaLabel = text('heading') || 'Chat';
    launcher.ariaExpanded = `${open}`;
    this.#teaser?.remove();
    if (
      teaser &&
      !/^off$/i.test(teaser) &&
      !(this.#seen ||= shown) &&
      !launcher.hidden &&
      !hint(this)
    ) {
      this.#teaser = drawTeaser(this, dock, launcher, teaser);
    }
    this.#widget?.update();
    // `identify` alone is no reason to download the panel.
    if (shown || this.#calls.some(([command]) => command !== 'identify')) this.#load();
    if (open !== this.#wasOpen) emit((this.#wasOpen = open) ? 'open' : 'close');
  }

  #call(command: Command, argument?: unknown): void {
    if (this.#widget) return this.#widget[command](argument);
    this.#calls.push([command, argument]);
    if (command !== 'identify') this.#load();
  }

  #load(): void {
    if (this.#widget) return;
    this.#loading ??= loadRuntime().then(
      (runtime) => {
        this.#loading = undefined;
        if (!this.#leave) return;
        this.#widget = runtime.mount(this.#shell);
        for (const call of this.#calls.splice(0)) this.#call(...call);
      },
      (error: Error) => {
        // The next click tries again.
        this.hide();
        this.#loading = undefined;
        console.error(error);
        this.#shell.emit('error', { message: error.message });
      },
    );
  }

  static {
    for (const name of [...attributes, ...properties]) {
      reflect<TesseraChat>(
        this.prototype,
        name,
        (element) => element.#values,
        (element) => element.#update(),
      );
    }
  }
}

/** Defines `<tessera-chat>`, unless another copy of the widget has. */
export function defineElement(load: () => Promise<Runtime>): void {
  loadRuntime = load;
  if (globalThis.customElements && !customElements.get('tessera-chat')) {
    customElements.define('tessera-chat', TesseraChat);
  }
}
