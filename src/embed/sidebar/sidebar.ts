import { html, type TemplateResult } from 'lit';
import { LightElement } from '../../ui/element.js';
import type { Host } from '../contract.js';
import { withStorage } from '../stored-state.js';
import { PageRoom, type Side } from './page-room.js';

// sidebar.css has the same two limits.
const LEAST_PX = 320;
const mostWidth = (): number => Math.max(LEAST_PX, Math.round(innerWidth * 0.6));
const STEP_PX = 20;

/**
 * An empty box that the CSS gives the place and size of an open sidebar. It holds the handle that
 * resizes the panel, and has the page make room for as much as it measures.
 */
export class SidebarElement extends LightElement {
  static override properties = { label: { attribute: false } };

  declare label: string;

  readonly #room = new PageRoom();
  readonly #observer = new MutationObserver(() => this.requestUpdate());
  #life?: AbortController;
  #side: Side = 'right';
  #width = 0;
  /** Where the pointer went down, and the width at that time. */
  #drag?: { readonly x: number; readonly width: number };

  get #host(): Host {
    return (this.getRootNode() as ShadowRoot).host as Host;
  }

  get #dock(): HTMLElement {
    return this.parentElement as HTMLElement;
  }

  /** 1 where a move to the right widens the panel, and -1 where it narrows it. */
  get #rightwards(): number {
    return this.#side === 'left' ? 1 : -1;
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.#life = new AbortController();
    addEventListener('resize', () => this.requestUpdate(), this.#life);
    this.#observer.observe(this.#host, { attributes: true });
    this.#observer.observe(document.documentElement, { attributeFilter: ['dir'] });
    const stored = withStorage(this.#host, (storage, key) => storage.getItem(`${key}:sidebar`));
    if (Number(stored) > 0) this.#dock.style.setProperty('--_chosen-width', `${Number(stored)}px`);
    this.requestUpdate();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#life?.abort();
    this.#observer.disconnect();
    this.#room.set(this.#side, 0);
  }

  protected override willUpdate(): void {
    if (!this.isConnected) return;
    // The launcher's side: dock.css gives the dock the direction that `position` asks for.
    this.#side = getComputedStyle(this.#dock).direction === 'rtl' ? 'left' : 'right';
    this.#dock.dataset.side = this.#side;
    this.#width = this.offsetWidth;
    this.#room.set(this.#side, this.#width);
  }

  protected override render(): TemplateResult {
    return html`<div
      class="sidebar-handle"
      role="separator"
      tabindex="0"
      aria-orientation="vertical"
      aria-label=${this.label}
      aria-valuemin=${LEAST_PX}
      aria-valuemax=${mostWidth()}
      aria-valuenow=${this.#width}
      @keydown=${this.#onKey}
      @pointerdown=${this.#startDrag}
      @pointermove=${this.#onDrag}
      @lostpointercapture=${() => (this.#drag = undefined)}
      @dblclick=${() => this.#resize(undefined)}
    ></div>`;
  }

  /** Without a width, the panel goes back to the owner's. */
  #resize(wanted: number | undefined): void {
    const width =
      wanted === undefined ? 0 : Math.round(Math.max(LEAST_PX, Math.min(wanted, mostWidth())));
    this.#dock.style.setProperty('--_chosen-width', width ? `${width}px` : '');
    withStorage(this.#host, (storage, key) =>
      width ? storage.setItem(`${key}:sidebar`, `${width}`) : storage.removeItem(`${key}:sidebar`),
    );
    this.requestUpdate();
  }

  #startDrag(event: PointerEvent): void {
    if (event.button) return;
    // Or the drag would select the page's text.
    event.preventDefault();
    (event.target as Element).setPointerCapture(event.pointerId);
    this.#drag = { x: event.clientX, width: this.#width };
  }

  #onDrag({ clientX }: PointerEvent): void {
    if (this.#drag) this.#resize(this.#drag.width + (clientX - this.#drag.x) * this.#rightwards);
  }

  #onKey(event: KeyboardEvent): void {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const step = STEP_PX * this.#rightwards;
    const widths: Record<string, number> = {
      ArrowLeft: this.#width - step,
      ArrowRight: this.#width + step,
      Home: LEAST_PX,
      End: mostWidth(),
    };
    if (event.key === 'Escape') this.#close();
    else if (event.key in widths) this.#resize(widths[event.key]);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  /** Through the panel, which gives focus back to whatever opened it. */
  #close(): void {
    this.#dock.querySelector<HTMLElement>('.panel-body')?.focus({ preventScroll: true });
    this.#host.open = false;
  }
}
