import { html, type PropertyValues, type TemplateResult } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import { styleMap } from 'lit/directives/style-map.js';
import { absolute } from './address.js';
import { PlaygroundElement } from './element.js';
import { watchWire, type WireEntry } from './watch-wire.js';
import { PreviewWidget, type Attributes, type Session } from './widget.js';

/** CSS pixels. The desktop is as small as one can be before the panel shrinks. */
const screens = { desktop: [760, 800], phone: [390, 780] } as const;

export type Screen = keyof typeof screens;

/**
 * The real widget in a frame, so that it has a viewport of its own. Fires `restart` as a new
 * conversation begins, `wire` with each frame, `panel` as the panel opens or closes, and `trust`
 * when the user lets a shared example load what it wants.
 */
export class Preview extends PlaygroundElement {
  static override properties = {
    label: {},
    screen: {},
    guarded: { type: Boolean },
    session: { attribute: false },
    settings: { attribute: false },
    room: { state: true },
    isBlocked: { state: true },
  };
  label = '';
  /** A page of this size round the widget. Without one, the chat fills the frame. */
  screen?: Screen;
  guarded = false;
  /** Each new one starts a new conversation. */
  session?: Session;
  /** The widget's attributes. A change keeps the conversation. */
  settings: Attributes = {};
  widget?: PreviewWidget;
  private room = { width: 1, height: 1 };
  private isBlocked = false;
  #frame?: typeof window;
  #policyInForce = '';
  #hasLeft = false;
  #keepingFocus?: AbortController;

  /**
   * The Content Security Policy for an example from a shared link. It allows the connected bot,
   * since only the user can have given that address.
   */
  private get policy(): string {
    if (!this.guarded) return '';
    const bot = this.session?.bot;
    const origin =
      bot && 'endpoint' in bot && new URL(absolute(bot.endpoint)).origin.replace(/^ws/, 'http');
    const sources = `default-src 'self' data: blob:${origin ? ` ${origin}; connect-src *` : ''}`;
    return `${sources}; style-src 'self' 'unsafe-inline'; frame-src 'none'`;
  }

  protected override render(): TemplateResult {
    const iframe = html`<iframe
      title=${this.label}
      src="preview.html"
      @load=${this.onLoad}
    ></iframe>`;
    // A policy cannot be lifted, so another one takes a new frame.
    return html`<p class="blocked" role="alert" ?hidden=${!this.isBlocked}>
        This began as a shared example, so an embedded page or media from another site was blocked.
        <button class="button" @click=${() => this.emit('trust')}>Load it</button>
      </p>
      <div class="room">
        <div class="screen ${this.screen ?? 'inline'}" style=${styleMap(this.fit())}>
          ${keyed(this.policy, iframe)}
        </div>
      </div>`;
  }

  private fit(): Record<string, string> {
    if (!this.screen) return {};
    const [width, height] = screens[this.screen];
    const scale = Math.min(1, this.room.width / width, this.room.height / height);
    return { width: `${width}px`, height: `${height}px`, scale: String(scale) };
  }

  protected override willUpdate(): void {
    if (this.policy === this.#policyInForce) return;
    this.#policyInForce = this.policy;
    this.#frame = this.widget = undefined;
    this.isBlocked = false;
  }

  protected override firstUpdated(): void {
    const observer = new ResizeObserver(([entry]) => (this.room = entry?.contentRect ?? this.room));
    observer.observe(this.querySelector('.room') ?? this);
  }

  protected override updated(changed: PropertyValues<this>): void {
    if (changed.has('session')) this.restart();
    else if (changed.has('settings')) this.widget?.update(this.settings);
  }

  private onLoad(event: Event): void {
    const iframe = event.target as HTMLIFrameElement;
    this.#frame = this.widget = undefined;
    // In a browser that cannot cancel it, a redirect took the frame away. Replaying it would loop.
    this.#hasLeft = !iframe.contentDocument?.querySelector('[data-preview]');
    if (this.#hasLeft) return this.note('The page was left. Replay brings the chat back.');
    const frame = (this.#frame = iframe.contentWindow as typeof window);
    frame.document.body.classList.toggle('filled', !this.screen);
    if (this.guarded) this.enforcePolicy(frame.document);
    this.logRedirects(frame);
    frame.addEventListener('tessera-open', () => this.emit('panel', true));
    frame.addEventListener('tessera-close', () => this.emit('panel', false));
    watchWire(frame, (entry) => this.emit('wire', entry));
    this.restart();
  }

  private note(text: string): void {
    this.emit('wire', { direction: 'note', text } satisfies WireEntry);
  }

  private enforcePolicy(page: Document): void {
    const policy = { httpEquiv: 'Content-Security-Policy', content: this.policy };
    page.head.append(Object.assign(page.createElement('meta'), policy));
    page.addEventListener('securitypolicyviolation', () => (this.isBlocked = true));
  }

  /** A payload plays again at each edit, so its redirect goes to the log and nowhere else. */
  private logRedirects(frame: typeof window): void {
    (frame.navigation as Navigation | undefined)?.addEventListener('navigate', (event) => {
      if (event.downloadRequest !== null) return;
      event.preventDefault();
      this.note(`The page would go to ${event.destination.url}`);
    });
    frame.open = (url) => {
      this.note(`A new tab would open ${String(url)}`);
      // With `null`, the widget would take the tab for blocked and offer a button.
      return {} as Window;
    };
  }

  /** A floating panel takes focus as it opens. This hands it back, until the user goes there. */
  private keepFocusOutside(frame: Window): void {
    const keeping = (this.#keepingFocus = new AbortController());
    // Captured, because the panel lets its `focusin` go no further than the window.
    const options = { capture: true, signal: keeping.signal };
    let focused = document.activeElement as HTMLElement;
    addEventListener('focusin', ({ target }) => (focused = target as HTMLElement), options);
    frame.addEventListener('focusin', () => focused.focus({ preventScroll: true }), options);
    frame.addEventListener('pointerdown', () => keeping.abort(), options);
    // The opening message may leave before the panel has replaced the loader's first frame.
    const stopOnceOpen = (): void => {
      const root = frame.document.querySelector('tessera-chat')?.shadowRoot;
      if (root?.querySelector('[part~=log]')) keeping.abort();
      if (!keeping.signal.aborted) frame.requestAnimationFrame(stopOnceOpen);
    };
    frame.addEventListener('tessera-send', stopOnceOpen, options);
    addEventListener('keydown', ({ key }) => key === 'Tab' && keeping.abort(), options);
  }

  private restart(): void {
    const { session } = this;
    if (this.#hasLeft) this.querySelector('iframe')?.setAttribute('src', 'preview.html');
    if (!this.#frame || !session) return;
    this.widget?.remove();
    this.#keepingFocus?.abort();
    if (session.open) this.keepFocusOutside(this.#frame);
    this.emit('restart');
    const log = (entry: WireEntry): void => this.emit('wire', entry);
    this.widget = new PreviewWidget(this.#frame, session, this.settings, log);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#keepingFocus?.abort();
  }
}
