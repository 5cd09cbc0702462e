// Loaded by a page that sets `home`, `starters`, `logo` or `conversations="many"`.
import type { ChatStore } from '../../conversation/chat.js';
import { ConversationList } from '../../conversation/list.js';
import { until } from '../../conversation/list/deletion.js';
import { keyPrefix } from '../../conversation/storage/sign-out.js';
import type { ConversationStore } from '../../conversation/store.js';
import { renderFooter, renderHeaderStart } from '../../ui/home/conversation.js';
import homeCss from '../../ui/home/home.css?inline';
import { renderHome } from '../../ui/home/home.js';
import { renderList } from '../../ui/home/list.js';
import { Navigation, type Screen } from '../../ui/home/navigation.js';
import rowsCss from '../../ui/home/rows.css?inline';
import type { HomeActions, HomeOptions, HomeState } from '../../ui/home/screen.js';
import type { PanelMessenger, PanelOptions } from '../../ui/panel-context.js';
import type { PanelElement } from '../../ui/panel/panel.js';
import { adopt } from '../../ui/sheets.js';
import type { Host } from '../contract.js';
import { emit, tellOwner } from '../dom.js';
import { reportError } from '../events.js';
import type { TesseraConversation } from '../public-types.js';
import type { Settings } from '../settings.js';
import { storageKey } from '../sign-out.js';
import { describe } from './describe.js';
import { ListStore } from './list-store.js';
import { readHomeOptions } from './options.js';
import { readPlace, writePlace } from './place.js';
import { sendWhenBegun } from './send-when-begun.js';

/** Joins a visitor's conversations to the panel's screens and to the element's methods. */
export class Messenger implements PanelMessenger {
  /** Stands in for the session's store from now on. */
  readonly store: ListStore;
  readonly #host: Host;
  readonly #settings: Settings;
  readonly #panel: PanelElement;
  readonly #list: ConversationList;
  readonly #navigation: Navigation;
  readonly #actions: HomeActions;
  readonly #placeKey?: string;
  #options: HomeOptions;
  /** The panel's options at the last draw. Others mean that a setting has changed. */
  #drawnWith?: PanelOptions;
  /** The conversation that was last on show. */
  #shown?: { readonly id: string; readonly store: ChatStore };
  #drawnRows?: ConversationList['rows'];
  #wasOpen = false;
  /** Set while the visitor is asked whether to delete the ended chat. `text` is their starter. */
  #unconfirmed?: { readonly text?: string };

  /** `first` must be ready. */
  constructor(host: Host, settings: Settings, panel: PanelElement, first: ConversationStore) {
    const place = { key: storageKey(host), storage: settings.get('storage') };
    const report = (error: unknown): void => reportError(host, error);
    this.#host = host;
    this.#settings = settings;
    this.#panel = panel;
    this.#options = readHomeOptions(settings);
    const { many } = this.#options;
    const list = (this.#list = new ConversationList(first, { ...place, many, describe, report }));
    this.#navigation = new Navigation(panel, () => this.#onNavigate());
    this.#placeKey = place.storage === 'none' ? undefined : `${keyPrefix(place.key)}place`;
    this.#actions = {
      open: (id) => void (list.select(id) && this.#navigation.show('conversation')),
      create: (text) => this.#createOrAsk(text),
      confirm: (yes) => this.#confirm(yes),
      rename: (id, name) => list.rename(id, name),
      delete: (id) => list.delete(id),
      showList: () => this.#navigation.show('list'),
      back: () => this.#navigation.back(),
      refresh: () => void list.refresh(),
    };
    this.store = new ListStore(list, this);
    this.#restorePlace();
    list.changes.subscribe(() => this.#onListChange());
    list.deletions.subscribe(() => this.showsConversation && this.#navigation.back());
    list.signOuts.subscribe(() => this.#onSignOut());
    list.effects.subscribe(({ effect, isCurrent }) => {
      if (effect.type === 'message' && !isCurrent) this.#announceUnread();
      if (
        effect.type === 'message' &&
        !panel.open &&
        (this.#options.home || settings.get('triggers'))
      ) {
        import('../preview.js')
          .then(({ showPreview }) => showPreview(host, effect.message))
          .catch(report);
      }
    });
    adopt(host.shadowRoot as ShadowRoot, homeCss + rowsCss);
    panel.addController({ hostUpdate: () => this.#beforeDraw() });
    panel.owner.messenger = this;
    panel.store = list.current;
    panel.requestUpdate();
  }

  get showsConversation(): boolean {
    return this.#navigation.screen === 'conversation';
  }

  get deleteConversation(): (() => void) | undefined {
    return this.#options.many ? () => this.#list.delete(this.#list.currentId) : undefined;
  }

  showConversation(): void {
    if (!this.showsConversation) this.#navigation.show('conversation');
  }

  newConversation(): void {
    void this.#create(false);
  }

  openConversation(id: unknown): void {
    if (this.#list.select(String(id))) return this.#navigation.show('conversation');
    const message = `openConversation() takes an id from listConversations(), but got ${String(id)}`;
    tellOwner(this.#host, { message });
  }

  async listConversations(): Promise<TesseraConversation[]> {
    await this.#list.refresh();
    return this.#list.rows.map(({ id, title = '', preview = '', time, unread, ended = false }) => ({
      id,
      title,
      preview,
      time,
      unread,
      ended,
    }));
  }

  renderScreen(): unknown {
    const { screen } = this.#navigation;
    if (screen === 'conversation') return undefined;
    return screen === 'home' ? renderHome(this.#state) : renderList(this.#state);
  }

  renderHeaderStart(): unknown {
    return renderHeaderStart(this.#state);
  }

  renderFooter(footer: unknown): unknown {
    return renderFooter(this.#state, footer);
  }

  get #state(): HomeState {
    return {
      context: this.#panel.context,
      options: this.#options,
      actions: this.#actions,
      rows: this.#list.rows,
      server: this.#list.server.state,
      canGoBack: this.#navigation.screens.length > 1,
      confirming: !!this.#unconfirmed && this.#list.current.chat.ended,
    };
  }

  /** Where a visitor begins. */
  get #firstScreens(): Screen[] {
    const { home, many } = this.#options;
    return home ? ['home'] : many ? ['list', 'conversation'] : ['conversation'];
  }

  #start(): void {
    if (!this.#list.current.chat.started) this.#panel.owner.start();
  }

  #restorePlace(): void {
    const list = this.#list;
    const place = this.#placeKey ? readPlace(this.#placeKey) : undefined;
    const first = this.#firstScreens;
    const fits =
      place?.screens[0] === first[0] && (this.#options.many || !place?.screens.includes('list'));
    this.#navigation.screens = place && fits && list.select(place.id) ? place.screens : first;
    // `home` may be set in the middle of a conversation.
    if (this.#panel.open && !this.showsConversation && list.current.chat.started)
      this.#navigation.screens = [...first, 'conversation'];
    if (this.showsConversation) this.#shown = { id: list.currentId, store: list.current };
  }

  #savePlace(): void {
    const { rows, currentId: id } = this.#list;
    const place = rows.length ? { id, screens: this.#navigation.screens } : undefined;
    if (this.#placeKey) writePlace(this.#placeKey, place);
  }

  #createOrAsk(text?: string): void {
    if (this.#options.many || !this.#list.current.chat.ended) return void this.#create(true, text);
    this.#unconfirmed = { text };
    this.#panel.requestUpdate();
    this.#panel.updateNow();
    // To Cancel, so that a key held down deletes nothing.
    this.#panel.querySelector<HTMLElement>('.confirmation .pill')?.focus();
  }

  #confirm(yes: boolean): void {
    if (yes) void this.#create(true, this.#unconfirmed?.text);
    this.#unconfirmed = undefined;
    this.#panel.requestUpdate();
  }

  async #create(reuse: boolean, text?: string): Promise<void> {
    const list = this.#list;
    const { ended, draft } = list.current.chat;
    const unsent = ended && draft;
    if (unsent) list.current.dispatch({ type: 'draft', text: '' });
    if (this.#options.many) list.create(reuse);
    else if (ended) {
      list.current.dispatch({ type: 'reset', keepVisitor: true });
      await until(list.current, (chat) => !chat.ended);
    }
    if (unsent) list.current.dispatch({ type: 'draft', text: unsent });
    if (text) this.#sendStarter(text);
    else this.#navigation.show('conversation');
  }

  #sendStarter(text: string): void {
    const store = this.#list.current;
    const settings = this.#settings;
    const waits =
      /^tiledesk$/i.test(settings.get('adapter') ?? '') && settings.get('start') !== false;
    // A starter opens the conversation itself, or the bot's welcome would come before its answer.
    // But a form's answers go with the opening message.
    if (!waits && !this.#panel.options?.preChat)
      store.dispatch({ type: 'start', greeting: settings.get('greeting'), silent: true });
    this.#navigation.show('conversation');
    if (waits) void sendWhenBegun(store, text);
    else this.#panel.context.say({ kind: 'text', text });
  }

  #beforeDraw(): void {
    const { options, open } = this.#panel;
    const isNew = options !== this.#drawnWith;
    if (isNew) {
      const hadHome = this.#options.home;
      this.#drawnWith = options;
      this.#options = readHomeOptions(this.#settings);
      if (hadHome !== this.#options.home) this.#startAfresh();
    }
    // Another token may be among the settings.
    if (open && (isNew || !this.#wasOpen) && !this.showsConversation) void this.#list.refresh();
    if (open && !this.#wasOpen && this.showsConversation) this.#start();
    this.#wasOpen = open;
  }

  #startAfresh(): void {
    this.#navigation.screens = this.#firstScreens;
    this.#onNavigate();
  }

  #onNavigate(): void {
    const panel = this.#panel;
    this.#unconfirmed = undefined;
    panel.store = this.#list.current;
    panel.requestUpdate();
    if (this.showsConversation) this.#noteShown();
    this.store.watch();
    this.#savePlace();
    if (this.showsConversation) this.#start();
    else if (panel.open) void this.#list.refresh();
  }

  #onListChange(): void {
    const panel = this.#panel;
    const { current, currentId, rows } = this.#list;
    panel.store = current;
    // The panel follows the current conversation by itself, and draws a stream less often.
    if (rows !== this.#drawnRows || !this.showsConversation) panel.requestUpdate();
    if (rows !== this.#drawnRows) this.#savePlace();
    this.#drawnRows = rows;
    if (!this.showsConversation || !currentId) return;
    // The server has named another conversation, or the visitor has started over.
    if (current === this.#shown?.store && this.#noteShown()) this.#start();
  }

  /** Returns whether another conversation is on show than before. */
  #noteShown(): boolean {
    const { current: store, currentId: id } = this.#list;
    const isAnother = id !== this.#shown?.id;
    this.#shown = { id, store };
    if (isAnother && id && this.#options.many) emit(this.#host, 'conversation', { id });
    return isAnother;
  }

  #onSignOut(): void {
    this.#navigation.screens = this.#firstScreens;
    this.#shown = this.showsConversation ? { id: '', store: this.#list.current } : undefined;
    this.store.watch();
    this.#savePlace();
  }

  #announceUnread(): void {
    const panel = this.#panel;
    const count = this.store.chat.unread;
    if (panel.open && count) panel.context.announce(panel.context.t('unread', { count }));
  }
}
