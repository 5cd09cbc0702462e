import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import type { Chat } from '../../conversation/chat.js';
import { avatar } from '../avatar.js';
import { LightElement } from '../element.js';
import { icon, iconButton } from '../icon.js';
import { cross, more } from '../icons.js';
import type { PanelContext } from '../panel-context.js';
import { currentAgent, headingOf } from './agent.js';

const download = 'M12 4v11m-5-4 5 5 5-5M5 20h14';
const again = 'M4 4v5h5M4.5 9A8 8 0 1 1 4 13';

/** The panel's title bar: who answers, the Options menu and the close button. */
export class HeaderElement extends LightElement {
  static override properties = {
    chat: { attribute: false },
    context: { attribute: false },
    hideOptions: { attribute: false },
    menu: { state: true },
  };

  declare chat: Chat;
  declare context: PanelContext;
  /** For a screen that has no conversation to download or to delete. */
  declare hideOptions?: boolean;
  /** Starting over deletes the conversation, so the menu asks first. */
  declare private menu?: 'open' | 'confirm';

  protected override willUpdate(changed: PropertyValues<this>): void {
    // The question was about the conversation that has gone.
    const before = changed.get('chat')?.conversationId;
    if (before && before !== this.chat.conversationId) this.menu = undefined;
  }

  protected override render(): TemplateResult {
    const { chat, context } = this;
    const { t, options, owner } = context;
    const agent = currentAgent(chat);
    const picture = agent?.avatar && context.mayLoad(agent.avatar) ? agent.avatar : options.avatar;
    const subheading = (options.heading && agent?.name) ?? options.subheading;
    return html`<div part="header" class="header">
      ${avatar(picture)}
      <div class="titles">
        <h2><bdi>${headingOf(chat, context)}</bdi></h2>
        <p><bdi>${subheading}</bdi></p>
      </div>
      ${this.hideOptions ? nothing : this.#renderOptions()}
      ${options.inline ? nothing : iconButton(cross, t('closeChat'), () => owner.close())}
    </div>`;
  }

  #renderOptions(): TemplateResult {
    return html`<button
        class="icon-button options"
        aria-label=${this.context.t('options')}
        aria-expanded=${!!this.menu}
        @click=${() => (this.menu = this.menu ? undefined : 'open')}
      >
        ${icon(more)}
      </button>
      ${this.menu ? this.#renderMenu() : nothing}`;
  }

  /** The question reuses the menu's two buttons, so that focus is never dropped. */
  #renderMenu(): TemplateResult {
    const { t } = this.context;
    const confirming = this.menu === 'confirm';
    const described = confirming ? 'confirm' : nothing;
    const items = html`${confirming ? html`<p id="confirm">${t('confirmStartOver')}</p>` : nothing}
      <button
        class="menu-item"
        aria-describedby=${described}
        @click=${confirming ? nothing : this.#downloadTranscript}
      >
        ${confirming ? t('cancel') : [icon(download), t('transcript')]}
      </button>
      <button
        class="menu-item ${confirming ? 'danger' : ''}"
        aria-describedby=${described}
        data-stays
        @click=${confirming ? this.#startOver : this.#askToStartOver}
      >
        ${confirming ? nothing : icon(again)}${t('startOver')}
      </button>`;
    return html`<tessera-menu
      .items=${items}
      .close=${() => (this.menu = undefined)}
    ></tessera-menu>`;
  }

  readonly #downloadTranscript = (): void => {
    const { context } = this;
    import('../transcript/transcript.js').then(
      ({ downloadTranscript }) => downloadTranscript(context),
      (error) => {
        context.notify(context.t('unreachable'));
        context.owner.report(error);
      },
    );
  };

  readonly #askToStartOver = ({ currentTarget }: Event): void => {
    // To Cancel, so that a key held down deletes nothing.
    ((currentTarget as Element).previousElementSibling as HTMLElement).focus();
    this.menu = 'confirm';
  };

  readonly #startOver = ({ detail }: MouseEvent): void => {
    // The second click of a double click is no answer to the question.
    if (detail > 1) return;
    this.menu = undefined;
    this.context.store.dispatch({ type: 'reset', keepVisitor: true });
  };
}
