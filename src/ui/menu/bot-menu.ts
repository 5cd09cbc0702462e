import { html, nothing, type TemplateResult } from 'lit';
import type { Menu } from '../../model/events.js';
import { renderButton } from '../buttons.js';
import { LightElement } from '../element.js';
import { icon } from '../icon.js';
import type { PanelContext } from '../panel-context.js';

const lines = 'M4 7h16M4 12h16M4 17h16';

/** The bot's lasting menu, in the composer. */
export class BotMenuElement extends LightElement {
  static override properties = {
    menu: { attribute: false },
    context: { attribute: false },
    open: { state: true },
  };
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
