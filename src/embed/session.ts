import type { PageStore, Effect } from '../conversation/chat.js';
import type { ConversationStore } from '../conversation/store.js';
import type { FormValues } from '../model/outgoing.js';
import type { PanelOptions } from '../ui/panel-context.js';
import { createPanel } from '../ui/panel/index.js';
import { adopt } from '../ui/sheets.js';
import { withStrings } from '../ui/strings/translate.js';
import { openStore } from './connect.js';
import type { Dock, Host } from './contract.js';
import { emit, isInline } from './dom.js';
import { emitEffect, reportError } from './events.js';
import { handOver } from './hand-over.js';
import launcherCss from './launcher.css?inline';
import type { Messenger } from './messenger/index.js';
import { loadOptions, localeOf } from './options.js';
import { stateWriter, wasLeftOpen } from './remembered-state.js';
import type { Settings } from './settings.js';
import { hasConversation } from './stored-state.js';

const STORAGE_WAIT_MS = 200;

const needsMessenger = (settings: Settings): boolean =>
  settings.get('conversations') === 'many' ||
  (['home', 'starters', 'logo'] as const).some((name) => settings.get(name));

/** One element's conversation with one backend, from its first load to its removal. */
export class Session {
  /** The one conversation, until a messenger stands in for it. */
  store!: PageStore;
  messenger?: Messenger;
  /** Resolves when the messenger has joined, or has failed to load. */
  joining?: Promise<void>;
  /** The page's calls that wait for that, since it decides which conversation they are for. */
  waitingCalls?: (() => void)[];
  readonly #host: Host;
  readonly #dock: Dock;
  readonly #settings: Settings;
  readonly #panel = createPanel();
  readonly #writeState: ReturnType<typeof stateWriter>;
  readonly #life = new AbortController();
  readonly #languageObserver = new MutationObserver(() => this.update());
  #options?: PanelOptions;
  /** The settings that the options were read from. */
  #readFrom: unknown[] = [];
  #stopEffects?: () => void;
  #startedId?: string;
  #unread = 0;
  /** What had focus when the panel opened. */
  #opener?: HTMLElement;

  constructor(host: Host, dock: Dock, settings: Settings) {
    const store = openStore(host, settings);
    this.#host = host;
    this.#dock = dock;
    this.#settings = settings;
    this.#writeState = stateWriter(host);
    this.#panel.store = store;
    this.#panel.owner = {
      close: () => (host.open = false),
      start: (values) => this.start(values),
      emit: (name, detail) => emit(host, name, detail),
      report: (error) => reportError(host, error),
    };
    adopt(host.shadowRoot as ShadowRoot, launcherCss);
    this.#follow(store);
    document.addEventListener('visibilitychange', () => this.update(), this.#life);
    this.#languageObserver.observe(document, { subtree: true, attributeFilter: ['lang'] });
    this.update();
  }

  get #shown(): boolean {
    return this.#host.open || isInline(this.#host);
  }

  get #asksFirst(): boolean {
    return !!(this.#options ? this.#options.preChat : this.#settings.get('preChat'));
  }

  update(): void {
    if (this.#life.signal.aborted) return;
    const locale = localeOf(this.#host);
    const values = [
      locale,
      ...this.#settings.names.map((name) => name === 'open' || this.#settings.raw(name)),
    ];
    if (values.some((value, at) => value !== this.#readFrom[at])) {
      void this.#readOptions(values, locale);
    }
    this.#present();
  }

  /** Opens the conversation, if the visitor can see it and no form comes first. */
  start(values?: FormValues): void {
    if (this.#shown && (values || !this.#asksFirst)) this.#dispatchStart(values);
  }

  close(): void {
    this.#life.abort();
    this.#options = undefined;
    this.#languageObserver.disconnect();
    this.#panel.remove();
    if (this.#unread) this.#showUnread(0);
    this.store.close();
  }

  #follow(store: PageStore): void {
    this.store = store;
    store.subscribe(() => this.#onChange());
    this.#stopEffects?.();
    this.#stopEffects = store.onEffect((effect) => this.#onEffect(effect));
  }

  async #joinMessenger(report: (error: unknown) => void): Promise<void> {
    const calls: (() => void)[] = (this.waitingCalls = []);
    try {
      const [{ Messenger }] = await Promise.all([
        withStrings(import('./messenger/index.js')),
        this.store.ready,
      ]);
      if (this.#life.signal.aborted) return;
      const first = this.store as ConversationStore;
      this.messenger = new Messenger(this.#host, this.#settings, this.#panel, first);
      this.#follow(this.messenger.store);
    } catch (error) {
      this.joining = undefined;
      report(error);
    }
    this.waitingCalls = undefined;
    for (const call of calls) call();
  }

  #dispatchStart(values?: FormValues): void {
    const silent = this.#settings.get('start') === false;
    this.store.dispatch({
      type: 'start',
      greeting: this.#settings.get('greeting'),
      silent,
      values,
    });
  }

  async #readOptions(values: unknown[], locale: string): Promise<void> {
    const host = this.#host;
    this.#readFrom = values;
    const report = (error: unknown): void => {
      reportError(host, error);
      // The next change, such as opening the panel, tries again.
      values[0] = undefined;
    };
    if (needsMessenger(this.#settings)) this.joining ??= this.#joinMessenger(report);
    const options = await loadOptions(this.#settings, locale, report);
    await this.joining;
    await this.#untilDrawable(options);
    if (this.#life.signal.aborted || this.#readFrom !== values) return;
    if (!this.#options && !this.#dock.firstFrame && !this.#dock.hasPanel) {
      this.#dock.hasPanel = true;
      // Opened like this, the panel takes no focus.
      if (this.store.chat.started && wasLeftOpen(host)) host.open = this.#panel.open = true;
    }
    this.#panel.options = this.#options = options;
    this.#present();
  }

  /** What is stored decides the field and the screen. Only a new visitor does not wait long for it. */
  async #untilDrawable({ preChat }: PanelOptions): Promise<void> {
    const { ready } = this.store;
    if (!this.#shown || preChat || hasConversation(this.#host)) return ready;
    // So that the greeting is in the first draw, and ahead of anything that the visitor sends.
    if (!this.store.chat.conversationId) this.start();
    if (!this.#options)
      await Promise.race([ready, new Promise((resolve) => setTimeout(resolve, STORAGE_WAIT_MS))]);
  }

  #present(): void {
    const { launcher, dismiss } = this.#dock;
    const panel = this.#panel;
    const open = this.#shown;
    this.store.dispatch({
      type: 'watch',
      watching: open && !document.hidden && !this.waitingCalls,
    });
    if (!this.#options) return;
    const { t, options } = panel.context;
    const isNew = !this.store.chat.started;
    launcher.ariaLabel = options.heading ?? t('heading');
    dismiss.ariaLabel = t('dismiss');
    this.#onChange();
    if (!panel.parentNode && !this.#insertPanel()) return;
    if (open === panel.open) return;
    const hadFocus = panel.matches(':focus-within');
    const focused = document.activeElement as HTMLElement | null;
    panel.open = open;
    panel.classList.remove('already-open');
    if (options.inline) return;
    panel.updateNow();
    if (open) this.#focusOnOpen(focused, isNew);
    else if (hadFocus) (launcher.hidden ? this.#opener : launcher)?.focus();
  }

  /** Returns false while an input method is at work in the first frame, which must then stay. */
  #insertPanel(): boolean {
    const dock = this.#dock;
    const panel = this.#panel;
    const { firstFrame, caret } = dock;
    if (firstFrame?.composing) {
      // A moment later, since the end of one syllable may be the start of the next.
      const again = (): unknown => setTimeout(() => this.update());
      firstFrame.field.addEventListener('compositionend', again, { once: true });
      return false;
    }
    Object.assign(dock, { hasPanel: true, firstFrame: undefined, caret: undefined });
    dock.launcher.after(panel);
    if (firstFrame ?? caret) {
      panel.open = this.#shown;
      panel.classList.add('already-open');
    }
    if (firstFrame) {
      this.#opener = firstFrame.opener;
      // The visitor may have sent something and closed the panel at once.
      if (firstFrame.sent.firstChild && !this.#asksFirst) this.#dispatchStart();
      handOver(firstFrame, panel);
    } else if (caret) panel.restoreField({ text: this.store.chat.draft, ...caret, focused: true });
    return true;
  }

  /** Focus follows a click or a key, but not out of a field that the visitor is typing in. */
  #focusOnOpen(focused: HTMLElement | null, isNew: boolean): void {
    const asked =
      this.#dock.launcher.matches(':focus') || navigator.userActivation?.isActive !== false;
    this.#opener = focused ?? undefined;
    if (!asked || focused?.matches(':read-write')) return;
    // As in the first frame, a new visitor's phone raises its keyboard. Others may come to read.
    if (isNew) this.#panel.restoreField({ text: '', focused: true });
    else this.#panel.focus();
  }

  #onChange(): void {
    const { chat } = this.store;
    // There is no id until the history is restored.
    if (!this.#options || !chat.conversationId) return;
    if (!chat.started && this.#shown && this.#startedId !== chat.conversationId) {
      this.#startedId = chat.conversationId;
      this.start();
    }
    this.#writeState(this.store.chat);
    const { unread } = this.store.chat;
    if (unread === this.#unread) return;
    this.#showUnread(unread);
    emit(this.#host, 'unread', { count: unread });
  }

  #showUnread(count: number): void {
    this.#unread = count;
    import('./badge.js').then(
      ({ showBadge }) => showBadge(this.#dock.launcher, count, this.#panel.context),
      (error) => reportError(this.#host, error),
    );
  }

  #onEffect(effect: Effect): void {
    const report = (error: unknown): void => reportError(this.#host, error);
    emitEffect(this.#host, effect);
    if (effect.type === 'navigate') {
      import('./redirect.js').then(({ redirect }) => redirect(effect, this.#panel.context), report);
    }
    if (effect.type === 'call') {
      import('./run-tool.js').then(
        ({ runTool }) => runTool(effect, this.#settings.get('tools'), this.store, report),
        report,
      );
    }
    const unseen = effect.type === 'message' && !effect.echo && (document.hidden || !this.#shown);
    if (unseen && this.#settings.get('sound')) {
      import('./chime.js').then(({ chime }) => chime()).catch(report);
    }
  }
}
