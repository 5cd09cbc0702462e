import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import type { Chat } from '../../conversation/chat.js';
import { avatar } from '../avatar.js';
import { LightElement } from '../element.js';
import { icon, iconButton } from '../icon.js';
import { cross, more } from '../icons.js';
import { loadOnPress } from '../load-on-press.js';
import type { OptionsMenuState } from '../menu/options-menu.js';
import type { PanelContext } from '../panel-context.js';
import { agentOf, headingOf } from './heading.js';
import { loadPresence } from './load-presence.js';

/** The panel's title bar: who answers, the Options menu and the close button. */
export class HeaderElement extends LightElement {
  static override properties = {
    chat: { attribute: false },
    context: { attribute: false },
    modulesVersion: { attribute: false },
    start: { attribute: false },
    hideOptions: { attribute: false },
    menu: { state: true },
  };

  declare chat: Chat;
  declare context: PanelContext;
  /** Redraws when code that loads on first use has come. */
  declare modulesVersion: number;
  /** Drawn before the picture: the way back, or a logo. */
  declare start?: unknown;
  /** For a screen that has no conversation to download or to delete. */
  declare hideOptions?: boolean;
  declare private menu?: OptionsMenuState;
  #menus?: typeof import('../menu/index.js');

  protected override willUpdate(changed: PropertyValues<this>): void {
    // The question was about the conversation that has gone.
    const before = changed.get('chat')?.conversationId;
    if (before && before !== this.chat.conversationId) this.menu = undefined;
  }

  protected override render(): TemplateResult {
    const { chat, context } = this;
    const { t, options, owner } = context;
    const agent = agentOf(chat, context);
    const picture = agent?.avatar && context.mayLoad(agent.avatar) ? agent.avatar : options.avatar;
    const subheading = (options.heading && agent?.name) ?? options.subheading;
    const presence = loadPresence(chat, context);
    return html`<div part="header" class="header">
        ${this.start}${avatar(picture)}
        <div class="titles">
          <h2><bdi>${headingOf(chat, context)}</bdi></h2>
          <p><bdi>${subheading}</bdi></p>
          ${presence?.renderPresence(chat, context)}
        </div>
        <slot name="header-actions"></slot>
        ${this.hideOptions ? nothing : this.#renderOptions()}
        ${options.inline ? nothing : iconButton(cross, t('closeChat'), () => owner.close())}
      </div>
      ${presence?.renderAwayMessage(chat, context)}`;
  }

  #renderOptions(): TemplateResult {
    return html`<button
        class="icon-button options"
        aria-label=${this.context.t('options')}
        aria-expanded=${!!this.menu}
        @click=${this.#toggleMenu}
      >
        ${icon(more)}
      </button>
      ${this.menu && this.#menus?.renderOptionsMenu(this.context, this.menu, (state) => (this.menu = state))}`;
  }

  async #toggleMenu(): Promise<void> {
    const opening = !this.menu;
    this.#menus ??= await loadOnPress(import('../menu/index.js'), this.context);
    this.menu = opening && this.#menus ? 'open' : undefined;
  }
}
