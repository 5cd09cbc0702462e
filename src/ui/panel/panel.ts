import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import type { Chat, ChatStore, Effect } from '../../conversation/chat.js';
import type { Message } from '../../model/message.js';
import type { Utterance } from '../../model/outgoing.js';
import type { ComposerElement, FieldState } from '../composer/composer.js';
import { LightElement } from '../element.js';
import { headingOf } from '../header/heading.js';
import { LazyModules } from '../lazy-modules.js';
import { loadOnPress } from '../load-on-press.js';
import type { LogElement } from '../log/log.js';
import type { PanelContext, PanelOptions, PanelOwner } from '../panel-context.js';
import type { ViewerContent } from '../render-context.js';
import { adopt } from '../sheets.js';
import { Announcer } from './announcer.js';
import { createContext } from './create-context.js';
import { followViewport, hidesLinkTarget, syncDialog } from './dialog.js';
import { pressOncePerDoubleClick } from './double-click.js';
import { acceptDroppedFiles } from './file-drop.js';
import { keepFocus } from './focus.js';
import { stopMedia } from './media.js';
import { hideFromFocusTraps, hideFromScrollLibraries } from './page-scripts.js';
import { renderConversation, renderPreChatScreen } from './screens.js';
import { StoreController } from './store-controller.js';
import { styles } from './styles.js';

const BRIEF_NOTICE_MS = 2500;
const FIELDS = '.input:enabled, .pre-chat :is(input, select, textarea)';

/**
 * The chat's window: a header over the current screen. It lives in a shadow root, and needs its
 * `store`, `options` and `owner` before it is put there.
 */
export class PanelElement extends LightElement {
  static override properties = {
    store: { attribute: false },
    options: { attribute: false },
    open: { attribute: false },
    notice: { state: true },
    unlocked: { state: true },
  };

  /** The conversation on show. It can be swapped for another at any time. */
  declare store: ChatStore;
  declare options: PanelOptions;
  declare owner: PanelOwner;
  declare open: boolean;
  declare private notice: string;
  /** The visitor may type although the bot has locked the field. */
  declare private unlocked?: boolean;

  readonly announcer = new Announcer();
  readonly #modules = new LazyModules(
    () => this.requestUpdate(),
    (error) => this.owner.report(error),
  );
  #root?: ShadowRoot;
  #life?: AbortController;
  #context?: PanelContext;
  /** The snapshot last drawn. */
  #chat?: Chat;
  #wasLocked = false;
  #noticeTimer = 0;
  /** Nothing is drawn inside a panel that has never been open. */
  #hasBody = false;
  #usesTouch = matchMedia('(pointer:coarse)').matches;

  constructor() {
    super();
    this.open = false;
    this.notice = '';
    this.addEventListener('release-focus', () => this.focus());
    new StoreController(this, (effect) => this.#onArrival(effect));
    acceptDroppedFiles(this, () => this.#composer);
    keepFocus(this, () => this.focus());
  }

  /** What the panel's parts share. It is a new object when the store or the options change. */
  get context(): PanelContext {
    const { store, options } = this;
    if (this.#context?.store !== store || this.#context.options !== options) {
      this.#context = this.#createContext();
    }
    return this.#context;
  }

  get #log(): LogElement | null {
    return this.querySelector('.log-box');
  }

  get #composer(): ComposerElement | null {
    return this.querySelector('.composer-box');
  }

  override connectedCallback(): void {
    super.connectedCallback();
    const { signal } = (this.#life = new AbortController());
    this.#root = this.getRootNode() as ShadowRoot;
    this.classList.add('panel-box');
    adopt(this.#root, styles);
    followViewport(this, () => this.requestUpdate(), signal);
    pressOncePerDoubleClick(this.#root, signal);
    hideFromFocusTraps(this.#root, signal);
    hideFromScrollLibraries(this, signal);
    addEventListener('online', () => this.#modules.retry(), { signal });
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#life?.abort();
    this.#modules.stop();
  }

  /** To the first field to fill in, unless it is locked or would raise a phone's keyboard unasked. */
  override focus(): void {
    const fields = this.#usesTouch ? [] : [...this.querySelectorAll<HTMLInputElement>(FIELDS)];
    const field = fields.find(({ value }) => !value) ?? fields[0];
    const others = this.querySelectorAll<HTMLElement>('.panel-body, .message');
    (field ?? others[others.length - 1])?.focus({ preventScroll: true });
  }

  /** Draws the panel at once, and goes on from the field that stood in for it while it loaded. */
  restoreField(field: FieldState): void {
    this.requestUpdate();
    this.updateNow();
    const composer = this.#composer;
    if (composer) composer.restoreField(field);
    else if (field.text) this.store.dispatch({ type: 'draft', text: field.text });
    if (field.focused && !this.querySelector('.input:focus')) this.focus();
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    const before = this.#chat;
    const chat = this.store.chat;
    this.#hasBody ||= this.open;
    if (changed.has('store') && !this.#hasBody) void this.#finishPendingSend();
    if (before?.conversationId && before.conversationId !== chat.conversationId) {
      this.unlocked = undefined;
      this.notice = '';
      this.announcer.clear();
    }
    const reconnected = before?.connection === 'offline' && chat.connection !== 'offline';
    if (reconnected || (changed.has('open') && this.open)) this.#modules.retry();
    if (!chat.input?.locked) this.unlocked = false;
    const input = { ...chat.input, locked: false, placeholder: undefined };
    this.#chat = this.unlocked ? { ...chat, input } : chat;
    this.#wasLocked = !!before?.input?.locked;
  }

  protected override render(): TemplateResult {
    const { context } = this;
    const { inline, theme, locale, rtl } = this.options;
    const heading = headingOf(this.store.chat, context);
    const content = html`<div class="panel-body" tabindex="-1">
        ${this.#hasBody ? (this.owner.messenger?.renderScreen() ?? this.#renderBody()) : nothing}
        <slot name="footer"></slot>
      </div>
      ${this.announcer.region}`;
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
      @pointerdown=${(event: PointerEvent) => (this.#usesTouch = event.pointerType === 'touch')}
      @click=${this.#onClick}
    >
      ${frame}
    </div>`;
  }

  #renderBody(): TemplateResult {
    const { context, notice } = this;
    const chat = this.#chat ?? this.store.chat;
    // The owner's form stands in for a conversation that has not started.
    const form = chat.started ? undefined : this.options.preChat;
    // Keyed, so that no scroll position, file or half-typed secret passes to another conversation.
    return html`<tessera-header
        class="header-box"
        .chat=${chat}
        .context=${context}
        .modulesVersion=${context.modules.version}
        .start=${this.owner.messenger?.renderHeaderStart()}
        .hideOptions=${!!form}
      ></tessera-header>
      ${keyed(this.store, form ? renderPreChatScreen(form, context) : renderConversation({ chat, context, notice }))}`;
  }

  protected override updated(changed: PropertyValues<this>): void {
    const body = this.querySelector('.panel-body');
    for (const child of body?.children ?? []) {
      (child as Partial<LightElement>).updateNow?.();
    }
    const dialog = this.querySelector<HTMLDialogElement>('dialog.panel');
    if (dialog && this.isConnected) syncDialog(dialog, this.open);
    if (changed.get('open') && !this.open) stopMedia(this);
    // The lock had moved focus to a message, and now the visitor can type again.
    const released = this.#wasLocked && !this.#chat?.input?.locked;
    if (released && this.querySelector('.message:focus')) this.focus();
    // Focus waits on the body while a screen's code loads, and then goes on to its first field.
    if (body?.matches(':focus'))
      requestAnimationFrame(() => body.matches(':focus') && this.focus());
  }

  /** A send that the last page left waiting for its files needs the composer, seen or not. */
  async #finishPendingSend(): Promise<void> {
    if (!(await this.store.tray.load()).send) return;
    this.#hasBody = true;
    this.requestUpdate();
  }

  #createContext(): PanelContext {
    const { store, options } = this;
    return createContext({
      store,
      options,
      owner: this.owner,
      modules: this.#modules,
      adopt: (css) => this.#root && adopt(this.#root, css),
      say: (utterance, answers) => this.#say(store, utterance, answers),
      openViewer: (content) => void this.#openViewer(content),
      reveal: (id) => this.#log?.reveal(id),
      bringIntoView: (element) => {
        if (element.closest('.log-box')) this.#log?.bringIntoView(element);
        else element.scrollIntoView({ block: 'nearest' });
      },
      announce: (text) => this.announcer.announce(() => text),
      notify: (text, how) => this.#notify(text, how?.brief),
      unlockInput: () => (this.unlocked = !!store.chat.input?.locked),
    });
  }

  /** `store` is the one that was on show at the press: finding a location can outlast a swap. */
  #say(store: ChatStore, utterance: Utterance, answers?: Message): void {
    // Help desks ask for a rating as they end the chat, and it is sent as a form.
    if (store.chat.ended && utterance.kind !== 'form') return;
    store.dispatch({ type: 'say', utterance, answers: answers?.id });
    if (store !== this.store) return;
    this.#notify('');
    this.unlocked = false;
    this.#log?.expectReply();
  }

  #onArrival(effect: Effect): void {
    if (effect.type === 'fault' && effect.notice)
      this.#notify(this.context.t(effect.fault.code), true);
    else this.announcer.announceArrival(effect, this.context);
  }

  #notify(text: string, brief = false): void {
    this.notice = text;
    clearTimeout(this.#noticeTimer);
    if (brief) this.#noticeTimer = window.setTimeout(() => (this.notice = ''), BRIEF_NOTICE_MS);
  }

  async #openViewer(content: ViewerContent): Promise<void> {
    const { conversationId } = this.store.chat;
    const module = await loadOnPress(import('../viewer/index.js'), this.context);
    if (conversationId === this.store.chat.conversationId) module?.openViewer(this, content);
  }

  /** A phone's back gesture closes a modal dialog without asking. */
  #onClose({ target }: Event): void {
    if (this.open && !(target as HTMLDialogElement).open) this.owner.close();
  }

  #onKey(event: KeyboardEvent): void {
    // The page's hotkeys see only <tessera-chat> as the target, and would not know that it is a field.
    event.stopPropagation();
    if (event.type !== 'keydown' || event.isComposing) return;
    if (event.key === 'Tab') this.#usesTouch = false;
    if (event.key !== 'Escape' || event.defaultPrevented) return;
    event.preventDefault();
    if (!this.options.inline) this.owner.close();
  }

  #onClick(event: Event): void {
    const link = (event.composedPath()[0] as Element).closest('a[target=_self]');
    if (link && hidesLinkTarget(link.getAttribute('href') ?? '')) this.owner.close();
  }
}
