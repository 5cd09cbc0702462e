import { LitElement } from 'lit';

/**
 * Renders into the widget's one shadow root instead of its own, so that every part is one
 * `::part()` away, ARIA can refer across elements, and a selection can span messages.
 */
export class LightElement extends LitElement {
  /** Renders a pending change at once, for a caller that is about to measure or to move focus. */
  updateNow(): void {
    this.performUpdate();
  }

  protected override createRenderRoot(): HTMLElement {
    return this;
  }
}

/** A chunk fetched again after a failure, or a second copy of the widget, defines nothing twice. */
export function define(tag: string, element: CustomElementConstructor): void {
  if (!customElements.get(tag)) customElements.define(tag, element);
}
