import { html, type TemplateResult } from 'lit';
import { LightElement } from '../element.js';
import { adopt } from '../sheets.js';
import css from './menu.css?inline';

/** A list of actions under or over the button that opened it, which it returns focus to. */
export class MenuElement extends LightElement {
  static override properties = { items: { attribute: false }, close: { attribute: false } };
  declare items: unknown;
  declare close: () => void;

  get #opener(): HTMLElement {
    return this.previousElementSibling as HTMLElement;
  }

  readonly #closeIfOutside = (event: Event): void => {
    const path = event.composedPath();
    if (!path.includes(this) && !path.includes(this.#opener)) this.close();
  };

  override connectedCallback(): void {
    super.connectedCallback();
    adopt(this.getRootNode() as ShadowRoot, css);
    addEventListener('pointerdown', this.#closeIfOutside, true);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    removeEventListener('pointerdown', this.#closeIfOutside, true);
  }

  protected override render(): TemplateResult {
    return html`<div
      part="menu"
      class="menu"
      @keydown=${this.#onKey}
      @click=${this.#onClick}
      @focusout=${this.#onLeave}
    >
      ${this.items}
    </div>`;
  }

  protected override firstUpdated(): void {
    this.#choices()[0]?.focus();
  }

  #choices(): HTMLElement[] {
    return [...this.querySelectorAll<HTMLElement>('a, button')];
  }

  #closeAndRefocus(): void {
    this.#opener?.focus();
    this.close();
  }

  #onClick({ target }: Event): void {
    if ((target as Element).closest('a, button:not([data-stays])')) this.#closeAndRefocus();
  }

  #onLeave({ relatedTarget }: FocusEvent): void {
    if (relatedTarget && relatedTarget !== this.#opener && !this.contains(relatedTarget as Node))
      this.close();
  }

  #onKey(event: KeyboardEvent): void {
    const choices = this.#choices();
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step)
      choices.at((choices.indexOf(event.target as HTMLElement) + step) % choices.length)?.focus();
    else if (event.key === 'Escape') this.#closeAndRefocus();
    else return;
    event.preventDefault();
  }
}
