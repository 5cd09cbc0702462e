import { html, nothing, type TemplateResult } from 'lit';
import type { Menu } from '../../model/events.js';
import { renderButton } from '../buttons.js';
import type { PanelContext } from '../panel-context.js';
import { define, LightElement } from '../element.js';
import { icon } from '../icon.js';
import css from './menu.css?inline';
import { downloadTranscript } from '../transcript/transcript.js';

const lines = 'M4 7h16M4 12h16M4 17h16';
const download = 'M12 4v11m-5-4 5 5 5-5M5 20h14';
const again = 'M4 4v5h5M4.5 9A8 8 0 1 1 4 13';

/** A list of actions under or over the button that opened it, which it returns focus to. */
class TesseraMenu extends LightElement {
  static override properties = { items: {}, close: {} };
  declare items: unknown;
  declare close: () => void;

  get #opener(): HTMLElement {
    return this.previousElementSibling as HTMLElement;
  }

  readonly #outside = (event: Event): void => {
    const path = event.composedPath();
    if (!path.includes(this) && !path.includes(this.#opener)) this.close();
  };

  override connectedCallback(): void {
    super.connectedCallback();
    addEventListener('pointerdown', this.#outside, true);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    removeEventListener('pointerdown', this.#outside, true);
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

  #finish(): void {
    this.#opener?.focus();
    this.close();
  }

  #onClick({ target }: Event): void {
    if ((target as Element).closest('a, button:not([data-stays])')) this.#finish();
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
    else if (event.key === 'Escape') this.#finish();
    else return;
    event.preventDefault();
  }
}

/** The bot's lasting menu, in the composer. */
class TesseraBotMenu extends LightElement {
  static override properties = { menu: {}, context: {}, open: { state: true } };
  declare menu: Menu;
  declare context: PanelContext;
  declare open?: boolean;

  protected override render(): TemplateResult {
    const { menu, context } = this;
    const items = html`${menu.title ? html`<p class="meta" dir="auto">${menu.title}</p>` : nothing}
    ${menu.buttons.map((button) => renderButton(button, context, 'menu-item'))}`;
    return html`<button
        type="button"
        class="icon-button"
        aria-label=${context.t('menu')}
        aria-expanded=${!!this.open}
        @click=${() => (this.open = !this.open)}
      >
        ${icon(lines)}
      </button>
      ${this.open ? html`<tessera-menu .items=${items} .close=${() => (this.open = false)}></tessera-menu>` : nothing}`;
  }
}

define('tessera-menu', TesseraMenu);
define('tessera-bot-menu', TesseraBotMenu);

export function renderBotMenu(menu: Menu, context: PanelContext): TemplateResult {
  context.adopt(css);
  return html`<tessera-bot-menu .menu=${menu} .context=${context}></tessera-bot-menu>`;
}

/** The header's menu. Starting over deletes the conversation, so it asks first. */
export function renderOptions(
  context: PanelContext,
  state: 'open' | 'confirm',
  set: (state?: 'confirm') => void,
): TemplateResult {
  const { t, store } = context;
  const confirming = state === 'confirm';
  const ask = ({ currentTarget }: Event): void => {
    // To Cancel, so that a key held down deletes nothing.
    ((currentTarget as Element).previousElementSibling as HTMLElement).focus();
    set('confirm');
  };
  const confirm = ({ detail }: MouseEvent): void => {
    if (detail > 1) return;
    set();
    store.dispatch({ type: 'reset', keepVisitor: true });
  };
  const described = confirming ? 'confirm' : nothing;
  context.adopt(css);
  const items = html`${confirming ? html`<p id="confirm">${t('confirmStartOver')}</p>` : nothing}
    <button
      class="menu-item"
      aria-describedby=${described}
      @click=${() => confirming || downloadTranscript(context)}
    >
      ${confirming ? t('cancel') : [icon(download), t('transcript')]}
    </button>
    <button
      class="menu-item ${confirming ? 'danger' : ''}"
      aria-describedby=${described}
      data-stays
      @click=${confirming ? confirm : ask}
    >
      ${confirming ? nothing : icon(again)}${t('startOver')}
    </button>`;
  return html`<tessera-menu .items=${items} .close=${() => set()}></tessera-menu>`;
}
