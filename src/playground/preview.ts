import { html, type PropertyValues, type TemplateResult } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import { styleMap } from 'lit/directives/style-map.js';
import { Panel } from './panel.js';
import { tapWire, type WireEntry } from './tap.js';
import { mountWidget, type Scene, type Widget } from './widget.js';

export type Screen = 'inline' | 'desktop' | 'phone';

/** CSS pixels. The desktop is as small as one can be before the panel shrinks. */
const screens = { desktop: [760, 800], phone: [390, 780] } as const;

/** The browser holds a stranger's example to this, whatever the example's dialect or shape. */
const guard = "frame-src 'none'; img-src 'self' data:; media-src 'self' data:; font-src 'none'";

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
    // A link that opens in the page has taken the frame elsewhere.
    if (!iframe.contentDocument?.querySelector('[data-preview]')) {
      if (!iframe.dataset.returning) iframe.src = 'preview.html';
      iframe.dataset.returning = 'yes';
      return;
    }
    delete iframe.dataset.returning;
    this.#frame = iframe.contentWindow as typeof window;
    if (this.guarded) this.raiseGuard(this.#frame.document);
    tapWire(this.#frame, (entry) => this.ask('wire', entry));
    this.show();
  }

  private raiseGuard(page: Document): void {
    const policy = { httpEquiv: 'Content-Security-Policy', content: guard };
    page.head.append(Object.assign(page.createElement('meta'), policy));
    page.addEventListener('securitypolicyviolation', () => this.ask('blocked'));
  }

  private show(): void {
    const { scene } = this;
    const inline = this.screen === 'inline';
    if (!this.#frame || !scene || this.#widget?.update(scene, inline)) return;
    const open = this.#widget?.remove() ?? true;
    this.ask('restart');
    const record = (entry: WireEntry): void => this.ask('wire', entry);
    this.#widget = mountWidget(this.#frame, { scene, inline, open, record });
  }
}
