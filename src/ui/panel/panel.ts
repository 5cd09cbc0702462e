import { html, nothing, type TemplateResult } from 'lit';
import type { Chat, ChatStore } from '../../conversation/chat.js';
import { Chunks } from '../chunks.js';
import { Composer } from '../composer/composer.js';
import type { PanelContext, PanelOptions, PanelOwner } from '../panel-context.js';
import { Log } from '../log/log.js';
import { Region } from '../region.js';
import { adopt } from '../sheets.js';
import { translator } from '../strings/translate.js';
import type { ViewerContent } from '../render-context.js';
import { announcer, spokenForm } from './announcer.js';
import { headingOf, renderHeader, renderStatus, type MenuState } from './bars.js';
import { keepFocus } from './focus.js';
import { press } from './press.js';
import { followViewport, smallScreen, syncDialog } from './screen.js';
import { styles } from './styles.js';

const loadViewer = (): Promise<typeof import('../viewer/viewer.js')> =>
  import('../viewer/viewer.js');
const loadPreChat = (): Promise<typeof import('../pre-chat/pre-chat.js')> =>
  import('../pre-chat/pre-chat.js');

/** The chat's window: header, log, status line and composer. */
export class Panel extends Region {
  /** Set by `configure`, which comes before anything is drawn. */
  context!: PanelContext;
  open = false;

  readonly #root: ShadowRoot;
  readonly #store: ChatStore;
  readonly #owner: PanelOwner;
  readonly #life = new AbortController();
  readonly #log = new Log();
  readonly #composer = new Composer();
  readonly #live = Object.assign(document.createElement('div'), { className: 'visually-hidden' });
  readonly #announce = announcer(this.#live);
  readonly #chunks = new Chunks(
    () => this.requestUpdate(),
    (error) => this.#owner.report(error),
  );
  /** The snapshot last drawn. */
  #chat: Chat;
  #notice = '';
  #menu: MenuState;
  #viewed?: ViewerContent;
  #viewerOpener?: HTMLElement | null;
  #everOpen = false;
  #touched = matchMedia('(pointer:coarse)').matches;

  constructor(root: ShadowRoot, store: ChatStore, owner: PanelOwner) {
    super('panel-box');
    this.#root = root;
    this.#store = store;
    this.#owner = owner;
    this.#chat = store.chat;
    this.#live.setAttribute('aria-live', 'polite');
    adopt(root, styles);
    keepFocus(this.element, () => this.focus());
    followViewport(this.element, () => this.requestUpdate(), this.#life);
    // In the frame that draws the message, and not in one more.
    store.onArrival((effect) => {
      if (!this.element.isConnected) return;
      const { t } = this.context;
      if (effect.type === 'message') this.#announce(() => spokenForm(effect.message, t));
      if (effect.type === 'fault') {
        this.#announce(() => (store.chat.connection === 'online' ? t(effect.fault.code) : ''));
      }
    });
  }

  configure(options: PanelOptions): void {
    const store = this.#store;
    const context: PanelContext = (this.context = {
      ...options,
      store,
      options,
      owner: this.#owner,
      chunks: this.#chunks,
      t: translator(options.strings, options.locale),
      adopt: (css) => adopt(this.#root, css),
      press: (button, message) => press(button, message, context),
      say: (utterance, answers) => {
        context.notify('');
        store.dispatch({ type: 'say', utterance, answers: answers?.id });
      },
      openViewer: (viewed) => {
        this.#viewerOpener = this.find(':focus');
        this.#viewed = viewed;
        this.requestUpdate();
      },
      find: (id) => store.chat.messages.findLast((message) => message.id === id),
      reveal: (id) => this.#log.reveal(id),
      announce: (text) => this.#announce(() => text),
      notify: (text) => {
        this.#notice = text;
        this.requestUpdate();
      },
    });
  }

  close(): void {
    this.#life.abort();
    this.#log.close();
    this.#composer.close();
    this.element.remove();
  }

  /** To the text field, unless it is locked or would raise a phone's keyboard unasked. */
  focus(): void {
    const field = this.#touched ? null : this.find('.input:enabled');
    const places = this.element.querySelectorAll<HTMLElement>('.panel-body, .message');
    (field ?? places[places.length - 1])?.focus({ preventScroll: true });
  }

  override update(): void {
    if (!this.element.isConnected) return;
    const before = this.#chat;
    const chat = (this.#chat = this.#store.chat);
    this.#everOpen ||= this.open;
    if (before.conversationId !== chat.conversationId) {
      this.#viewed = undefined;
      this.#notice = '';
    }
    if (before.connection === 'offline' && chat.connection !== 'offline') this.#chunks.retry();
    super.update();
    // The lock had moved focus to the message, and now the visitor can type again.
    if (before.input?.locked && !chat.input?.locked && this.find('.message:focus')) this.focus();
  }

  protected override render(): TemplateResult {
    const { context } = this;
    const { inline, theme, locale, rtl } = context.options;
    const heading = headingOf(this.#chat, context);
    const viewer =
      this.#viewed &&
      this.#chunks.get(loadViewer)?.renderViewer(this.#viewed, this.#closeViewer, context);
    const content = html`<div class="panel-body" tabindex="-1" ?inert=${!!viewer}>
        ${this.#everOpen ? this.#renderBody() : nothing}
      </div>
      ${viewer}${this.#live}`;
    const frame = inline
      ? html`<section part="panel" class="panel" aria-label=${heading}>${content}</section>`
      : html`<dialog part="panel" class="panel" aria-label=${heading} @close=${this.#onClose}>
          ${content}
        </dialog>`;
    return html`<div
      class="theme ${theme}"
      lang=${locale}
      dir=${rtl ? 'rtl' : 'ltr'}
      @keydown=${this.#onKey}
      @keyup=${this.#onKey}
      @keypress=${this.#onKey}
      @pointerdown=${(event: PointerEvent) => (this.#touched = event.pointerType === 'touch')}
      @click=${this.#onClick}
      @dragover=${this.#onDrag}
      @drop=${this.#onDrag}
    >
      ${frame}
    </div>`;
  }

  #renderBody(): unknown[] {
    const { context } = this;
    const { t, store, options } = context;
    const chat = this.#chat;
    const header = renderHeader(chat, context, this.#menu, (state) => {
      this.#menu = state;
      this.requestUpdate();
    });
    if (options.preChat && !chat.started) {
      return [header, this.#chunks.get(loadPreChat)?.renderPreChat(options.preChat, context)];
    }
    const startOver = (): void => store.dispatch({ type: 'reset', keepVisitor: true });
    const footer = chat.ended
      ? html`<button class="primary ended" @click=${startOver}>${t('startOver')}</button>`
      : this.#composer.element;
    return [header, this.#log.element, renderStatus(chat, context, this.#notice), footer];
  }

  protected override updated(): void {
    for (const region of [this.#log, this.#composer]) {
      if (region.element.isConnected) region.show(this.#chat, this.context);
    }
    const dialog = this.find<HTMLDialogElement>('dialog');
    if (dialog) syncDialog(dialog, this.open);
  }

  readonly #closeViewer = (): void => {
    this.#viewed = undefined;
    this.update();
    this.#viewerOpener?.focus({ preventScroll: true });
  };

  /** A phone's back gesture closes a modal dialog without asking. */
  #onClose({ target }: Event): void {
    if (this.open && !(target as HTMLDialogElement).open) this.#owner.close();
  }

  #onKey(event: KeyboardEvent): void {
    // The page's hotkeys see only <tessera-chat> as the target, and would not know that it is a field.
    event.stopPropagation();
    if (event.type !== 'keydown' || event.isComposing) return;
    if (event.key === 'Tab') this.#touched = false;
    if (event.key !== 'Escape' || event.defaultPrevented) return;
    event.preventDefault();
    if (this.#viewed) this.#closeViewer();
    else if (!this.context.options.inline) this.#owner.close();
  }

  /** A full-screen panel would hide the place that a link leads to. */
  #onClick(event: Event): void {
    const link = (event.composedPath()[0] as Element).closest('a[target=_self]');
    if (link && smallScreen().matches) this.#owner.close();
  }

  #onDrag(event: DragEvent): void {
    if (!event.dataTransfer?.types.includes('Files')) return;
    // Or the browser would leave the page to show the file.
    event.preventDefault();
    event.stopPropagation();
    if (event.type === 'drop' && this.#composer.element.isConnected) {
      this.#composer.attach([...event.dataTransfer.files]);
    }
  }
}
