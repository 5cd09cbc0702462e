import { html, type PropertyValues } from 'lit';
import type { CustomBlock } from '../../../model/blocks.js';
import { define } from '../../element.js';
import { keepFocus } from '../../panel/focus.js';
import type { ComponentRenderer } from '../../render-context.js';
import { BlockElement } from '../element.js';
import css from './page-component.css?inline';
import { chatFor, reportFailure } from './renderer-calls.js';

let slotCount = 0;

/**
 * Shows a component of the page. Its container is a child of `<tessera-chat>`, slotted to this
 * place, so the page's CSS and its framework's context reach it.
 */
class PageComponentElement extends BlockElement<CustomBlock> {
  static override properties = { renderer: { attribute: false }, fallback: { attribute: false } };

  declare renderer: ComponentRenderer;
  /** Draws what stands in for a component that has failed. */
  declare fallback: () => unknown;

  readonly #slotName = `tessera-component-${++slotCount}`;
  /** The JSON of the data that the renderer was last given. */
  #data?: string;
  #mounted?: { readonly container: HTMLElement; readonly renderer: ComponentRenderer };
  #failed = false;

  override connectedCallback(): void {
    super.connectedCallback();
    this.requestUpdate();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    // An element that only moves within the page is back by then.
    queueMicrotask(() => {
      if (this.isConnected) return;
      this.#unmount();
      this.#data = undefined;
    });
  }

  override render(): unknown {
    this.context.adopt(css);
    return this.#failed
      ? this.fallback()
      : html`<slot class="page-component" name=${this.#slotName}></slot>`;
  }

  protected override updated(changed: PropertyValues<this>): void {
    // By value: the same message from another tab or from storage is a different object.
    const data = JSON.stringify([this.block.name, this.block.data]);
    if (!this.isConnected || (data === this.#data && !changed.has('renderer'))) return;
    this.#data = data;
    if (this.#failed) {
      // Other data may work. The slot is drawn first, so that the component can measure itself.
      this.#failed = false;
      this.#data = undefined;
      return queueMicrotask(() => this.requestUpdate());
    }
    try {
      this.#mountOrUpdate();
    } catch (error) {
      this.#fail(error);
    }
  }

  #mountOrUpdate(): void {
    const { renderer } = this;
    const data = structuredClone(this.block.data);
    const chat = chatFor(() => this.context);
    if (this.#mounted?.renderer === renderer && renderer.update) {
      return renderer.update(this.#mounted.container, data, chat);
    }
    this.#unmount();
    const container = document.createElement('div');
    container.slot = this.#slotName;
    // How React's error boundary tells of a failure, which comes after `mount` has returned.
    container.addEventListener('tessera-component-error', (event) => {
      if (container === this.#mounted?.container) this.#fail((event as CustomEvent).detail);
    });
    keepFocus(container, () => this.dispatchEvent(new Event('release-focus', { bubbles: true })));
    (this.getRootNode() as ShadowRoot).host.append(container);
    this.#mounted = { container, renderer };
    renderer.mount(container, data, chat);
  }

  #unmount(): void {
    if (!this.#mounted) return;
    const { container, renderer } = this.#mounted;
    this.#mounted = undefined;
    try {
      renderer.unmount?.(container);
    } catch (error) {
      reportFailure(this.block.name, error);
    }
    container.remove();
  }

  #fail(error: unknown): void {
    reportFailure(this.block.name, error);
    this.#unmount();
    this.#failed = true;
    queueMicrotask(() => this.requestUpdate());
  }
}
define('tessera-page-component', PageComponentElement);
