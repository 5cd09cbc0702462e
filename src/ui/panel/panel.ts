import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import type { Chat, ChatStore } from '../../conversation/chat.js';
import { avatar } from '../avatar.js';
import { Chunks } from '../chunks.js';
import type { TesseraComposer } from '../composer/composer.js';
import type { Context, PanelOptions, PanelOwner } from '../context.js';
import { LightElement } from '../element.js';
import { loadMenu, loadViewer } from '../extras/load.js';
import { icon, iconButton } from '../icon.js';
import { cross, more } from '../icons.js';
import { viewOf } from '../log/blocks.js';
import type { TesseraLog } from '../log/log.js';
import { adopt } from '../sheets.js';
import { translator } from '../strings/translate.js';
import type { Viewed } from '../view.js';
import { announcer, spokenForm } from './announcer.js';
import { keepFocus } from './focus.js';
import { press } from './press.js';
import { followViewport, syncDialog } from './screen.js';

/** The chat's window: header, log, status line and composer. It must be inside a shadow root. */
export class TesseraPanel extends LightElement {
  static override properties = {
    chat: {},
    options: {},
    open: {},
    notice: {},
    viewed: {},
    menu: {},
  };
  declare store: ChatStore;
  declare owner: PanelOwner;
  declare chat: Chat;
  declare options: PanelOptions;
  declare open: boolean;
  declare notice?: string;
  declare viewed?: Viewed;
  declare menu?: 'open' | 'confirm';
  declare context: Context;

  readonly #chunks = new Chunks(
    () => this.requestUpdate(),
    (error) => this.owner.report(error),
  );
  readonly #announce = announcer(() => this.querySelector('[aria-live=polite]'));
  #undo: (() => void)[] = [];
  #everOpen = false;
  #touched = matchMedia('(pointer:coarse)').matches;
  #viewerOpener?: HTMLElement | null;

  override connectedCallback(): void {
    super.connectedCallback();
    this.#undo = [
      keepFocus(this, () => this.focus()),
      followViewport(this, () => this.requestUpdate()),
      this.store.onEffect((effect) => {
        const { t } = this.context;
        if (effect.type === 'message') this.#announce(() => spokenForm(effect.message, t));
        if (effect.type === 'fault' && this.chat.connection === 'online')
          this.#announce(() => t(effect.fault.code));
      }),
    ];
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    for (const undo of this.#undo) undo();
  }

  /** To the text field, unless it is locked or would raise a phone's keyboard unasked. */
  override focus(): void {
    const field = this.#touched ? null : this.querySelector<HTMLElement>('.input:enabled');
    const messages = this.querySelectorAll<HTMLElement>('.message, .pre-chat');
    const fallback = messages[messages.length - 1] ?? this.querySelector<HTMLElement>('.log');
    (field ?? fallback)?.focus({ preventScroll: true });
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    this.#everOpen ||= this.open;
    if (changed.has('options')) this.context = this.#makeContext();
    const before = changed.get('chat');
    if (before && before.conversationId !== this.chat.conversationId)
      this.viewed = this.notice = undefined;
    if (before?.connection === 'offline' && this.chat.connection !== 'offline')
      this.#chunks.retry();
  }

  #makeContext(): Context {
    const { store, options, owner } = this;
    const context: Context = {
      ...options,
      store,
      options,
      owner,
      chunks: this.#chunks,
      t: translator(options.strings, options.locale),
      adopt: (css) => adopt(this.renderRoot.getRootNode() as ShadowRoot, css),
      press: (button, message) => press(button, message, context),
      say: (utterance, answers) => {
        this.notice = '';
        store.dispatch({ type: 'say', utterance, answers: answers?.id });
      },
      view: (viewed) => {
        this.#viewerOpener = this.querySelector(':focus');
        this.viewed = viewed;
      },
      find: (id) => store.chat.messages.findLast((message) => message.id === id),
      reveal: (id) => void this.querySelector<TesseraLog>('tessera-log')?.reveal(id),
      announce: (text) => this.#announce(() => text),
      notify: (text) => (this.notice = text),
    };
    return context;
  }

  protected override render(): TemplateResult {
    const { inline, theme, locale, rtl } = this.options;
    const { context, viewed } = this;
    const viewer =
      viewed && this.#chunks.get(loadViewer)?.renderViewer(viewed, this.#closeViewer, context);
    const content = html`<div class="panel-body" ?inert=${!!viewer}>
        ${this.#everOpen ? this.#renderSheet() : nothing}
      </div>
      ${viewer}
      <div class="visually-hidden" aria-live="polite"></div>`;
    return html`<div
      class="theme ${theme}"
      lang=${locale}
      dir=${rtl ? 'rtl' : 'ltr'}
      @keydown=${this.#onKey}
      @keyup=${this.#onKey}
      @keypress=${this.#onKey}
      @pointerdown=${(event: PointerEvent) => (this.#touched = event.pointerType === 'touch')}
      @dragover=${this.#onDrag}
      @drop=${this.#onDrag}
    >
      ${
        inline
          ? html`<section part="panel" class="panel" aria-label=${this.#heading}>
              ${content}
            </section>`
          : html`<dialog
              part="panel"
              class="panel"
              aria-label=${this.#heading}
              @close=${this.#onClose}
            >
              ${content}
            </dialog>`
      }
    </div>`;
  }

  get #heading(): string {
    return this.options.heading ?? this.chat.agent?.name ?? this.context.t('heading');
  }

  #renderSheet(): TemplateResult {
    const { chat, context } = this;
    const { t, store, options } = context;
    const { version } = this.#chunks;
    if (options.preChat && !chat.started) {
      const asking = viewOf({ id: chat.conversationId, from: 'bot', time: 0, blocks: [] }, true, {
        ...context,
        say: (utterance) => utterance.kind === 'form' && this.owner.introduced(utterance.values),
      });
      return html`${this.#renderHeader()}
        <div class="pre-chat" tabindex="-1">${asking.block(options.preChat)}</div>`;
    }
    const startOver = (): void => store.dispatch({ type: 'reset', keepVisitor: true });
    return html`${this.#renderHeader()}
      <tessera-log .chat=${chat} .context=${context} .version=${version}></tessera-log>
      ${this.#renderStatus()}
      ${
        chat.ended
          ? html`<div class="ended">
              <button class="primary" @click=${startOver}>${t('startOver')}</button>
            </div>`
          : html`<tessera-composer
              .chat=${chat}
              .context=${context}
              .version=${version}
            ></tessera-composer>`
      }`;
  }

  #renderHeader(): TemplateResult {
    const { context, menu } = this;
    const { t, options, owner } = context;
    const { agent } = this.chat;
    const picture = agent?.avatar && context.mayLoad(agent.avatar) ? agent.avatar : options.avatar;
    const subheading = (options.heading && agent?.name) ?? options.subheading;
    return html`<div part="header" class="header">
      ${avatar(picture)}
      <div class="titles">
        <h2><bdi>${this.#heading}</bdi></h2>
        ${subheading ? html`<p><bdi>${subheading}</bdi></p>` : nothing}
      </div>
      <button
        class="icon-button options"
        aria-label=${t('options')}
        aria-expanded=${!!menu}
        @click=${() => (this.menu = menu ? undefined : 'open')}
      >
        ${icon(more)}
      </button>
      ${menu && this.#chunks.get(loadMenu)?.renderOptions(context, menu, (state) => (this.menu = state))}
      ${options.inline ? nothing : iconButton(cross, t('closeChat'), owner.close)}
    </div>`;
  }

  #renderStatus(): TemplateResult {
    const { t, store } = this.context;
    const { connection, fault, ended, started } = this.chat;
    const trouble = started && connection !== 'online' ? connection : undefined;
    const key = ended ? 'chatClosed' : trouble === 'offline' ? trouble : (fault ?? trouble);
    const text = this.notice || (key && t(key));
    return html`<div
      part="status"
      class="status ${this.notice ? '' : key}"
      role="status"
      data-connection=${connection}
    >
      ${
        text
          ? html`<p>
              ${text}
              ${
                fault && key === fault && !this.notice
                  ? html`<button @click=${() => store.dispatch({ type: 'retry' })}>
                      ${t('retry')}
                    </button>`
                  : nothing
              }
            </p>`
          : nothing
      }
    </div>`;
  }

  protected override updated(changed: PropertyValues<this>): void {
    const dialog = this.querySelector('dialog');
    if (dialog && this.isConnected) syncDialog(dialog, this.open);
    // The lock had moved focus to the message, and now the visitor can type again.
    const unlocked = changed.get('chat')?.input?.locked && !this.chat.input?.locked;
    if (unlocked && this.querySelector('.message:focus')) queueMicrotask(() => this.focus());
  }

  readonly #closeViewer = (): void => {
    this.viewed = undefined;
    this.performUpdate();
    this.#viewerOpener?.focus({ preventScroll: true });
  };

  /** A phone's back gesture closes a modal dialog without asking. */
  #onClose({ target }: Event): void {
    if (this.open && !(target as HTMLDialogElement).open) this.owner.close();
  }

  #onKey(event: KeyboardEvent): void {
    // The page's hotkeys see only <tessera-chat> as the target, and would not know that it is a field.
    event.stopPropagation();
    if (event.type !== 'keydown' || event.isComposing) return;
    if (event.key === 'Tab') this.#touched = false;
    if (event.key !== 'Escape' || event.defaultPrevented) return;
    event.preventDefault();
    if (this.viewed) this.#closeViewer();
    else if (!this.options.inline) this.owner.close();
  }

  #onDrag(event: DragEvent): void {
    if (!event.dataTransfer?.types.includes('Files')) return;
    // Or the browser would leave the page to show the file.
    event.preventDefault();
    event.stopPropagation();
    if (event.type === 'drop') {
      this.querySelector<TesseraComposer>('tessera-composer')?.attach([
        ...event.dataTransfer.files,
      ]);
    }
  }
}
