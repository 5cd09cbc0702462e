import { html, type PropertyValues, type TemplateResult } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import { styleMap } from 'lit/directives/style-map.js';
import { Panel } from './panel.js';
import { tapWire, type WireEntry } from './tap.js';
import { mountWidget, type Scene, type Screen, type Widget } from './widget.js';

/** CSS pixels. The desktop is as small as one can be before the panel shrinks. */
const screens = { desktop: [760, 800], phone: [390, 780] } as const;

/** The browser holds a stranger's example to this, whatever the example's dialect or shape. */
const guard = "default-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-src 'none'";

/**
 * The real widget in a frame, so that it has a viewport of its own. Fires `restart` as a new
 * conversation begins, `wire` with each frame, and `blocked` when the guard stops a request.
 */
export class Preview extends Panel {
  static override properties = {
    screen: {},
    guarded: { type: Boolean },
    scene: { attribute: false },
    room: { state: true },
  };
  screen: Screen = 'inline';
  scene?: Scene;
  guarded = false;
  private room = { width: 1, height: 1 };
  #frame?: typeof window;
  #widget?: Widget;
  #away = false;
  #holding?: AbortController;

  /** Adds a payload to the conversation under way. */
  receive(payload: unknown): void {
    this.#widget?.receive(payload);
  }

  protected override render(): TemplateResult {
    const iframe = html`<iframe title="Preview" src="preview.html" @load=${this.onLoad}></iframe>`;
    // A policy cannot be lifted, so a change of guard takes a new frame.
    return html`<div class="screen ${this.screen}" style=${styleMap(this.fit())}>
      ${keyed(this.guarded, iframe)}
    </div>`;
  }

  private fit(): Record<string, string> {
    if (this.screen === 'inline') return {};
    const [width, height] = screens[this.screen];
    const scale = Math.min(1, this.room.width / width, this.room.height / height);
    return { width: `${width}px`, height: `${height}px`, scale: String(scale) };
  }

  protected override firstUpdated(): void {
    new ResizeObserver(([entry]) => (this.room = entry?.contentRect ?? this.room)).observe(this);
  }

  protected override updated(changed: PropertyValues<this>): void {
    if (changed.has('guarded')) this.#frame = this.#widget = undefined;
    if (changed.has('scene') || changed.has('screen')) this.show();
  }

  private onLoad(event: Event): void {
    const iframe = event.target as HTMLIFrameElement;
    this.#frame = this.#widget = undefined;
    // In a browser that cannot cancel it, a redirect took the frame away. Replaying it would loop.
    this.#away = !iframe.contentDocument?.querySelector('[data-preview]');
    if (this.#away) return this.note('The page was left. Replay brings the chat back.');
    const frame = (this.#frame = iframe.contentWindow as typeof window);
    if (this.guarded) this.raiseGuard(frame.document);
    (frame.navigation as Navigation | undefined)?.addEventListener('navigate', (event) => {
      if (event.downloadRequest !== null) return;
      event.preventDefault();
      this.note(`The page would go to ${event.destination.url}`);
    });
    tapWire(frame, (entry) => this.ask('wire', entry));
    this.show();
  }

  private note(text: string): void {
    this.ask('wire', { way: 'note', text });
  }

  private raiseGuard(page: Document): void {
    const policy = { httpEquiv: 'Content-Security-Policy', content: guard };
    page.head.append(Object.assign(page.createElement('meta'), policy));
    page.addEventListener('securitypolicyviolation', () => this.ask('blocked'));
  }

  /** A floating panel takes focus as it opens. This hands it back, until the opening message. */
  private holdFocus(frame: Window): void {
    const focused = document.activeElement as HTMLElement;
    const holding = (this.#holding = new AbortController());
    // Captured, because the panel lets its `focusin` go no further than the window.
    const capture = { capture: true, signal: holding.signal };
    frame.addEventListener('focusin', () => focused.focus({ preventScroll: true }), capture);
    for (const type of ['tessera-send', 'pointerdown']) {
      frame.addEventListener(type, () => holding.abort(), holding);
    }
  }

  private show(): void {
    const { scene, screen } = this;
    if (this.#away) this.querySelector('iframe')?.setAttribute('src', 'preview.html');
    if (!this.#frame || !scene || this.#widget?.update(scene, screen)) return;
    const open = this.#widget?.remove(scene) ?? true;
    this.#holding?.abort();
    if (open && screen !== 'inline') this.holdFocus(this.#frame);
    this.ask('restart');
    const record = (entry: WireEntry): void => this.ask('wire', entry);
    this.#widget = mountWidget(this.#frame, { scene, screen, open, record });
  }
}
