import type { Chat, ChatStore, Effect } from '../conversation/chat.js';
import type { FormValues } from '../model/outgoing.js';
import type { PanelOptions, PanelOwner } from '../ui/context.js';
import type { TesseraPanel } from '../ui/panel/panel.js';
import { createPanel } from '../ui/register.js';
import { translator } from '../ui/strings/translate.js';
import { openStore } from './connect.js';
import { emitEffect, reportError } from './events.js';
import { dressLauncher } from './launcher.js';
import { completeOptions, localeOf, readOptions } from './options.js';
import type { Settings } from './settings.js';
import { hint, type Hint } from './shell/hint.js';
import { attributes } from './shell/properties.js';
import type { Shell } from './shell/shell.js';

/** One element's conversation with one backend, from its first load to its removal. */
export class Session {
  readonly store: ChatStore;
  readonly #panel: TesseraPanel;
  readonly #launcher: ReturnType<typeof dressLauncher>;
  readonly #life = new AbortController();
  #options?: PanelOptions;
  /** The settings that the options were read from. */
  #readFrom: unknown[] = [];
  #startedId?: string;
  #hint?: Hint | null;
  #unread = 0;
  #frame = 0;

  constructor(
    private readonly shell: Shell,
    private readonly settings: Settings,
    key: string,
  ) {
    const store = (this.store = openStore(shell.host, settings, key));
    this.#launcher = dressLauncher(shell);
    this.#panel = Object.assign(createPanel(shell.root), { store, owner: this.#makeOwner() });
    store.subscribe((chat) => {
      // A stream's deltas come faster than frames do.
      if (!chat.messages.at(-1)?.streaming) this.#draw();
      else this.#frame ||= requestAnimationFrame(() => this.#draw());
    });
    store.onEffect((effect) => this.#onEffect(effect));
    document.addEventListener('visibilitychange', () => this.update(), this.#life);
    this.update();
  }

  get #host(): HTMLElement & { open: boolean } {
    return this.shell.host as HTMLElement & { open: boolean };
  }

  get #shown(): boolean {
    return this.#host.open || this.settings.text('mode')?.toLowerCase() === 'inline';
  }

  update(): void {
    const locale = localeOf(this.#host);
    const values = [
      locale,
      ...[...attributes, 'renderers'].map((name) => name === 'open' || this.shell.get(name)),
    ];
    if (values.some((value, at) => value !== this.#readFrom[at]))
      void this.#readOptions(values, locale);
    this.store.dispatch({ type: 'watch', watching: this.#shown && !document.hidden });
    const options = this.#options;
    if (!options) return;
    const { heading, dismiss } = options.strings;
    this.#launcher.update(options.heading ?? heading, dismiss);
    this.#draw();
    this.#showPanel(this.#shown);
  }

  /** Opens the conversation, if the visitor can see it and no form comes first. */
  start(values?: FormValues): void {
    if (!this.#shown || (this.#options?.preChat && !values)) return;
    const { settings } = this;
    const silent = settings.flag('start') === false;
    this.store.dispatch({ type: 'start', greeting: settings.text('greeting'), silent, values });
  }

  close(): void {
    this.#life.abort();
    this.#options = undefined;
    cancelAnimationFrame(this.#frame);
    this.#panel.remove();
    this.#launcher.undo();
    this.store.close();
  }

  async #readOptions(values: unknown[], locale: string): Promise<void> {
    this.#readFrom = values;
    const basic = readOptions(this.settings, locale, this.settings.complain);
    const options = await completeOptions(basic, this.settings).catch((error) => {
      // English for now. The next change, such as opening the panel, tries again.
      reportError(this.shell, error);
      values[0] = undefined;
      return basic;
    });
    await this.store.ready;
    if (this.#life.signal.aborted || this.#readFrom !== values) return;
    const first = !this.#options;
    if (first && this.store.chat.started && hint(this.#host) === 'open') this.#host.open = true;
    this.#panel.options = this.#options = options;
    this.#panel.chat = this.store.chat;
    if (first) this.shell.launcher.after(this.#panel);
    if (values[0]) this.update();
    else this.#showPanel(this.#shown);
  }

  #showPanel(open: boolean): void {
    const panel = this.#panel;
    const { shell } = this;
    if (open === !!panel.open) return;
    const { opener } = shell;
    const hadFocus = panel.matches(':focus-within');
    panel.open = open;
    void panel.updateComplete.then(() => {
      const focused = document.activeElement;
      // Not if the visitor went on to something else while the panel loaded.
      if (open && opener && [opener, shell.host, document.body].includes(focused as Element))
        panel.focus();
      if (open) return;
      if (hadFocus)
        (shell.launcher.hidden ? (opener as HTMLElement | null) : shell.launcher)?.focus();
      shell.opener = null;
    });
  }

  #draw(): void {
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    const { chat } = this.store;
    if (!this.#options) return;
    this.#panel.chat = chat;
    if (!chat.started && this.#shown && this.#startedId !== chat.conversationId) {
      this.#startedId = chat.conversationId;
      this.start();
    }
    this.#leaveHint(chat);
    if (chat.unread === this.#unread) return;
    const count = (this.#unread = chat.unread);
    const { strings, locale } = this.#options;
    const shown = count > 99 ? '99+' : count.toLocaleString(locale);
    this.#launcher.count(
      count ? shown : '',
      count ? translator(strings, locale)('unread', { count }) : '',
    );
    this.shell.emit('unread', { count });
  }

  #leaveHint({ started, messages }: Chat): void {
    const now = !started && !messages.length ? null : this.#host.open ? 'open' : 'idle';
    if (now !== this.#hint && (now || hint(this.#host) !== 'seen')) hint(this.#host, now);
    this.#hint = now;
  }

  #onEffect(effect: Effect): void {
    emitEffect(this.shell, effect);
    const unseen = effect.type === 'message' && !effect.echo && (document.hidden || !this.#shown);
    if (effect.type === 'navigate' || (unseen && this.settings.flag('sound'))) {
      import('./rare-effects.js').then(
        ({ navigate, chime }) =>
          effect.type === 'navigate' ? navigate(effect, this.#panel.context) : chime(),
        this.#panel.owner.report,
      );
    }
  }

  #makeOwner(): PanelOwner {
    const { shell, store } = this;
    return {
      close: () => (this.#host.open = false),
      report: (error) => reportError(shell, error),
      pressed: ({ label, intent }) => {
        if ('action' in intent && intent.action)
          shell.emit('action', { action: intent.action, label });
      },
      voted: ({ id }, vote) => {
        store.dispatch({ type: 'vote', id, vote });
        shell.emit('feedback', { id, vote: vote ?? null });
      },
      introduced: (values) => {
        const name = (values.name ?? values.userFullname) as string | undefined;
        const email = (values.email ?? values.userEmail) as string | undefined;
        const { visitor } = store.chat;
        store.dispatch({
          type: 'identify',
          visitor: { ...visitor, ...(name && { name }), ...(email && { email }) },
        });
        this.start(values);
        if (values.firstMessage)
          store.dispatch({
            type: 'say',
            utterance: { kind: 'text', text: `${values.firstMessage}` },
          });
      },
    };
  }
}
