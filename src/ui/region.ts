import { render, type TemplateResult } from 'lit';

/**
 * A part of the panel that draws itself into `element`. The three that every visitor downloads are
 * regions and not LitElements, which spares 2 KB and adds no tag to the page's registry.
 */
export abstract class Region {
  readonly element = document.createElement('div');
  #due = false;

  constructor(className: string) {
    this.element.className = className;
  }

  /** Draws once, after the changes being made now. */
  requestUpdate(): void {
    this.#due = true;
    queueMicrotask(() => this.#due && this.update());
  }

  update(): void {
    this.#due = false;
    render(this.render(), this.element, { host: this });
    this.updated();
  }

  protected abstract render(): TemplateResult;

  protected abstract updated(): void;

  protected find<Found extends HTMLElement>(selector: string): Found | null {
    return this.element.querySelector(selector);
  }
}
