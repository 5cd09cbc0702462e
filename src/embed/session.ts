import type { ChatStore, Effect } from '../conversation/chat.js';
import type { FormValues } from '../model/outgoing.js';
import type { PanelOptions } from '../ui/panel-context.js';
import { createPanel } from '../ui/panel/index.js';
import { adopt } from '../ui/sheets.js';
import { openStore } from './connect.js';
import { emitEffect, reportError } from './events.js';
import launcherCss from './launcher.css?inline';
import { completeOptions, localeOf, readOptions } from './options.js';
import type { Settings } from './settings.js';
import type { Dock } from './shell/dock.js';
import { hint, type Hint } from './shell/hint.js';
import { emit, type Host } from './shell/shell.js';

/** One element's conversation with one backend, from its first load to its removal. */
export class Session {
  readonly store: ChatStore;
  readonly #host: Host;
  readonly #dock: Dock;
  readonly #settings: Settings;
  readonly #panel = createPanel();
  readonly #badge = document.createElement('span');
  readonly #life = new AbortController();
  readonly #languageObserver = new MutationObserver(() => this.update());
  #options?: PanelOptions;
  /** The settings that the options were read from. */
  #readFrom: unknown[] = [];
  #startedId?: string;
  #hint?: Hint | null;
  #unread = 0;
  /** What had focus when the panel opened. */
  #opener?: HTMLElement;

  constructor(host: Host, dock: Dock, settings: Settings) {
    const root = host.shadowRoot as ShadowRoot;
    const store = (this.store = openStore(host, settings));
    this.#host = host;
    this.#dock = dock;
    this.#settings = settings;
    this.#panel.store = store;
    this.#panel.owner = {
      close: () => (host.open = false),
      start: (values) => this.start(values),
      emit: (name, detail) => emit(host, name, detail),
      report: (error) => reportError(host, error),
    };
    adopt(root, launcherCss);
    this.#badge.part.add('badge');
    this.#badge.hidden = true;
    dock[1].append(this.#badge);
    store.subscribe(() => this.#onChange());
    store.onEffect((effect) => this.#onEffect(effect));
    document.addEventListener('visibilitychange', () => this.update(), this.#life);
    this.#languageObserver.observe(document, { subtree: true, attributeFilter: ['lang'] });
    this.update();
  }

  get #shown(): boolean {
    return this.#host.open || this.#host.matches('[mode=inline i]');
  }

  update(): void {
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
    if (!this.#shown || (this.#options?.preChat && !values)) return;
    const silent = this.#settings.flag('start') === false;
    const greeting = this.#settings.text('greeting');
    this.store.dispatch({ type: 'start', greeting, silent, values });
  }

  close(): void {
    this.#life.abort();
    this.#options = undefined;
    this.#languageObserver.disconnect();
    this.#panel.remove();
    this.#badge.remove();
    this.store.close();
  }

  async #readOptions(values: unknown[], locale: string): Promise<void> {
    const host = this.#host;
    this.#readFrom = values;
    const basic = readOptions(this.#settings, locale);
    const options = await completeOptions(basic, this.#settings).catch((error) => {
      // English for now. The next change, such as opening the panel, tries again.
      reportError(host, error);
      values[0] = undefined;
      return basic;
    });
    // The visitor can type while storage opens, unless what is stored decides if a form comes first.
    if (!this.#shown || options.preChat) await this.store.ready;
    if (this.#life.signal.aborted || this.#readFrom !== values) return;
    if (!this.#options && this.store.chat.started && hint(host) === 'open') {
      // Left open on the last page, so it takes no focus.
      host.open = this.#panel.open = true;
    }
    this.#panel.options = this.#options = options;
    if (!this.#panel.isConnected) this.#dock[1].after(this.#panel);
    this.#present();
    // Ahead of anything that the visitor sends while storage is still opening.
    if (!this.store.chat.conversationId) this.start();
  }

  #present(): void {
    const [, launcher, , , dismiss] = this.#dock;
    const panel = this.#panel;
    const open = this.#shown;
    this.store.dispatch({ type: 'watch', watching: open && !document.hidden });
    if (!this.#options) return;
    const { t, options } = panel.context;
    const toggled = open !== panel.open;
    const hadFocus = panel.matches(':focus-within');
    const focused = document.activeElement as HTMLElement;
    launcher.ariaLabel = options.heading ?? t('heading');
    dismiss.ariaLabel = t('dismiss');
    panel.open = open;
    this.#onChange();
    if (!toggled || options.inline) return;
    panel.updateNow();
    if (open) {
      // Focus follows a click or a key, but not out of a field that the visitor is typing in.
      const asked = launcher.matches(':focus') || navigator.userActivation?.isActive !== false;
      if (asked && !focused?.matches(':read-write')) panel.focus();
      this.#opener = focused;
    } else if (hadFocus) (launcher.hidden ? this.#opener : launcher)?.focus();
  }

  #onChange(): void {
    if (!this.#options) return;
    const { started, conversationId, messages, unread } = this.store.chat;
    // There is none until the history is restored.
    if (!conversationId) return;
    if (!started && this.#shown && this.#startedId !== conversationId) {
      this.#startedId = conversationId;
      this.start();
    }
    this.#leaveHint(started || messages.length ? (this.#host.open ? 'open' : 'idle') : null);
    if (unread !== this.#unread) this.#count((this.#unread = unread));
  }

  #count(count: number): void {
    const { t, locale } = this.#panel.context;
    this.#badge.hidden = !count;
    this.#badge.textContent = count > 99 ? '99+' : count.toLocaleString(locale);
    this.#dock[1].title = count ? t('unread', { count }) : '';
    emit(this.#host, 'unread', { count });
  }

  #leaveHint(now: Hint | null): void {
    if (now === this.#hint) return;
    this.#hint = now;
    hint(this.#host, (hints, key) => {
      if (now) hints[key] = now;
      else if (hints[key] !== 'seen') delete hints[key];
    });
  }

  #onEffect(effect: Effect): void {
    emitEffect(this.#host, effect);
    const unseen = effect.type === 'message' && !effect.echo && (document.hidden || !this.#shown);
    if (effect.type === 'navigate' || (unseen && this.#settings.flag('sound'))) {
      import('./rare-effects.js').then(
        ({ navigate, chime }) =>
          effect.type === 'navigate' ? navigate(effect, this.#panel.context) : chime(),
        (error) => reportError(this.#host, error),
      );
    }
  }
}
