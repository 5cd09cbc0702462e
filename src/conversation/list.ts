import type { Visitor } from '../model/message.js';
import type { Effect } from './chat.js';
import { Catalogue } from './list/catalogue.js';
import { erase, finishDeletion, takeListing } from './list/deletion.js';
import {
  forgetIntroduction,
  onSignOut,
  passIdentity,
  passIntroduction,
  passSharedRecord,
  seedFor,
} from './list/inheritance.js';
import { mergeRows, serverIdOf, worthConnecting, type Row } from './list/rows.js';
import { ServerList } from './list/server-list.js';
import { areaOf, FIRST_SLOT, Slots, type StorageLocation } from './list/slots.js';
import { isBusy, summarise, type Describe } from './list/summary.js';
import { mergeVisitor } from './state/visitor.js';
import { ListRecords } from './storage/list-records.js';
import { keyPrefix } from './storage/sign-out.js';
import type { ConversationStore } from './store.js';
import { lists } from './tabs/lists.js';
import { Topic } from './topic.js';

/** Connections kept beside the first. A browser has six for each host, and sending needs one. */
const MOST_OPEN = 3;

export interface ListOptions extends StorageLocation {
  /** Without it the list holds the first conversation alone, and stores nothing. */
  readonly many: boolean;
  readonly describe: Describe;
  readonly report: (error: unknown) => void;
}

/** A visitor's conversations, and which is the current one. Only a few are open at a time. */
export class ConversationList {
  /** Newest first. */
  rows: readonly Row[] = [];
  readonly changes = new Topic<void>();
  readonly effects = new Topic<{ effect: Effect; isCurrent: boolean }>();
  /** The current conversation has been deleted, here or in another tab. */
  readonly deletions = new Topic<void>();
  readonly signOuts = new Topic<void>();
  readonly server: ServerList;
  readonly #first: ConversationStore;
  readonly #options: ListOptions;
  readonly #records: ListRecords;
  readonly #catalogue: Catalogue;
  readonly #slots: Slots;
  readonly #life = new AbortController();
  #current = FIRST_SLOT;
  #watching = false;
  /** Who the page last said that the visitor is. */
  #identified?: Visitor;

  /** `first` must be ready, so that it is known whose conversations these are. */
  constructor(first: ConversationStore, options: ListOptions) {
    const area = options.many ? areaOf(options) : undefined;
    const lastSignOut = (): number => first.options.signOuts?.last() ?? 0;
    this.#first = first;
    this.#options = options;
    this.#records = new ListRecords(area, `${keyPrefix(options.key)}list:`, lastSignOut);
    this.#catalogue = new Catalogue(this.#records, first.options);
    this.#slots = new Slots(options, first.options, () => this.#signOutForAnother());
    this.server = new ServerList((listed) => {
      const unlisted = listed ? takeListing(listed, this.#catalogue, this.rows) : [];
      for (const slot of unlisted.slice(0, MOST_OPEN)) this.#open(slot);
      this.#update();
    }, options.report);
    this.#restore();
    addEventListener('storage', ({ key }) => this.#hear(key), this.#life);
    // A page in the back/forward cache hears nothing.
    addEventListener('pageshow', ({ persisted }) => persisted && this.#hear(null), this.#life);
  }

  get current(): ConversationStore {
    return this.#slots.open.get(this.#current) ?? this.#first;
  }

  /** The current conversation's id, which is known before its store is ready. */
  get currentId(): string {
    return this.current.chat.conversationId || (this.#catalogue.summaryOf(this.#current)?.id ?? '');
  }

  get #stores(): ConversationStore[] {
    return [this.#first, ...this.#slots.open.values()];
  }

  get #isSignedIn(): boolean {
    return this.#first.tab.credentials.sender().credentials === 'current';
  }

  /** Makes a conversation the current one. Returns whether there is one with this id. */
  select(id: string): boolean {
    const row = this.#rowOf(id);
    if (row) this.#makeCurrent(row.slot ?? this.#catalogue.storeListed(row));
    return !!row || id === this.currentId;
  }

  /** Makes a new conversation the current one. With `reuse`, one in which only the bot has spoken will do. */
  create(reuse = false): void {
    this.#makeCurrent(this.#catalogue.unusedSlot(reuse, !this.#isSignedIn));
  }

  /** An empty name brings the visitor's first words back. */
  rename(id: string, name: string): void {
    const row = this.#rowOf(id);
    if (row) this.#catalogue.setName(serverIdOf(row), name);
    this.#update();
  }

  /** Takes it off the list at once, and then out of storage and off the server. */
  delete(id: string): void {
    const row = this.#rowOf(id);
    if (!row) return;
    const slot = row.slot ?? this.#catalogue.storeListed(row);
    this.#catalogue.markDeleted(row);
    if (this.rows.length === 1) forgetIntroduction(this.#first, this.#slots, this.#catalogue);
    this.#update();
    void this.#finishDeletion(slot);
  }

  /** Whether the current conversation is in front of the visitor. */
  watch(watching: boolean): void {
    this.#watching = watching;
    this.current.dispatch({ type: 'watch', watching });
  }

  identify(visitor: Visitor): void {
    this.#first.dispatch({ type: 'identify', visitor });
    this.#identified = mergeVisitor(this.#identified ?? {}, visitor);
    for (const store of this.#slots.open.values()) store.dispatch({ type: 'identify', visitor });
  }

  signOut(): void {
    this.#first.dispatch({ type: 'reset' });
    this.#forgetAll();
  }

  /** Asks the server, if it may have a list. A guest who has not started contacts nobody. */
  async refresh(): Promise<void> {
    if (!this.#options.many) return;
    const able = this.#stores.filter(({ chat }) => chat.abilities.list);
    const source = able.find(({ tab }) => tab.roles.leader) ?? able[0];
    if (source) return this.server.ask(source);
    if (!this.#isSignedIn || this.#stores.some(({ chat }) => chat.started)) return;
    return this.server.ask(this.#open(this.#catalogue.unusedSlot(false, false)));
  }

  close(): void {
    this.#life.abort();
    this.server.forget();
    for (const slot of this.#slots.open.keys()) this.#slots.close(slot);
    this.#first.close();
  }

  #rowOf(id: string): Row | undefined {
    return this.rows.find((row) => row.id === id || row.serverId === id);
  }

  /** Drops what has expired, finishes what the last page left, and reconnects the latest. */
  #restore(): void {
    const { options } = this.#first;
    this.#load();
    for (const [slot, summary] of this.#catalogue.summaries) {
      const age = options.now() - Math.max(summary.time, summary.fetchedAt ?? 0);
      if (slot !== FIRST_SLOT && age > options.maxAgeMs) erase(slot, this.#slots, this.#catalogue);
      else if (this.#catalogue.isDeleted(summary)) void this.#finishDeletion(slot);
    }
    onSignOut(this.#first, () => this.#forgetAll());
    this.#follow(FIRST_SLOT, this.#first);
    this.#onChange(FIRST_SLOT, this.#first);
    this.#update();
    for (const slot of worthConnecting(this.rows, options.now(), MOST_OPEN)) this.#open(slot);
    this.#selectLatest();
  }

  #load(): void {
    for (const slot of this.#catalogue.load()) this.#slots.erase(slot);
  }

  #selectLatest(): void {
    const latest = this.rows.find(({ slot }) => slot !== undefined)?.slot;
    const first = this.#catalogue.summaryOf(FIRST_SLOT);
    const isFirstFree =
      !this.#catalogue.sharedRecord && !(first && this.#catalogue.isDeleted(first));
    if (latest !== undefined || isFirstFree || !this.#options.many)
      this.#makeCurrent(latest ?? FIRST_SLOT);
    else this.create();
  }

  #makeCurrent(slot: string): void {
    const before = this.current;
    const store = this.#open(slot);
    this.#current = slot;
    if (store !== before) {
      before.dispatch({ type: 'watch', watching: false });
      this.watch(this.#watching);
    }
    this.#update();
  }

  #open(slot: string): ConversationStore {
    if (slot === FIRST_SLOT) return this.#first;
    const { open } = this.#slots;
    const known = open.get(slot);
    if (known) {
      open.delete(slot);
      open.set(slot, known);
      return known;
    }
    const seed = seedFor(this.#first, this.#catalogue, slot, this.rows.length > 0);
    const store = this.#slots.start(slot, seed);
    passIdentity(this.#first, store, this.#identified);
    this.#follow(slot, store);
    return store;
  }

  /** The open conversation that has message `id`, which need not be the one on show. */
  storeWith(id: string): ConversationStore | undefined {
    return [this.current, ...this.#stores].find(({ chat }) =>
      chat.messages.some((it) => it.id === id),
    );
  }

  #follow(slot: string, store: ConversationStore): void {
    const isOpen = (): boolean => !store.tab.closed && !this.#life.signal.aborted;
    store.subscribe(() => isOpen() && this.#onChange(slot, store));
    store.onEffect((effect) => this.effects.publish({ effect, isCurrent: store === this.current }));
    const list = { first: this.#first.tab, delete: (id: string) => this.delete(id) };
    if (this.#options.many) lists.set(store.tab, list);
  }

  #onChange(slot: string, store: ConversationStore): void {
    const { chat } = store;
    if (!chat.conversationId) return;
    const last = this.#catalogue.summaryOf(slot);
    if (slot !== FIRST_SLOT && (!last || this.#catalogue.isDeleted(last))) return;
    const known = last?.id === chat.conversationId ? last : undefined;
    const summary = summarise(chat, known, this.#options.describe, store.options.now());
    const changed = this.#catalogue.setSummary(slot, summary);
    if (this.#options.many) {
      const isOlder = this.rows.slice(1).some(({ id }) => id === this.currentId);
      passSharedRecord(store, this.#catalogue, store === this.current && !isOlder);
      passIntroduction(store, this.#first);
      this.server.follow(store);
    }
    if (changed) this.#update();
    else if (store === this.current) this.changes.publish();
  }

  #hear(key: string | null): void {
    if (key === null) this.#load();
    else if (!this.#records.reread(key)) return;
    for (const slot of this.#slots.open.keys()) {
      if (!this.#catalogue.summaryOf(slot)) this.#slots.erase(slot);
    }
    this.#update();
  }

  #update(): void {
    const catalogue = this.#catalogue;
    const { open } = this.#slots;
    for (const [slot, store] of [...open].slice(0, -MOST_OPEN)) {
      const summary = catalogue.summaryOf(slot);
      const isNeeded = !store.chat.conversationId || isBusy(store.chat) || slot === this.#current;
      if (!isNeeded && !(summary && this.#catalogue.isDeleted(summary))) this.#slots.close(slot);
    }
    const isOpen = (slot: string): boolean => slot === FIRST_SLOT || open.has(slot);
    this.rows = mergeRows(catalogue.summaries, catalogue.listed, catalogue, isOpen);
    const current = catalogue.summaryOf(this.#current);
    const isGone = current ? this.#catalogue.isDeleted(current) : this.#current !== FIRST_SLOT;
    if (!isGone) return this.changes.publish();
    this.deletions.publish();
    this.#selectLatest();
  }

  async #finishDeletion(slot: string): Promise<void> {
    await finishDeletion(slot, this.#open(slot), this.#slots, this.#catalogue);
    if (!this.#life.signal.aborted) this.#update();
  }

  #signOutForAnother(): void {
    const visitor = this.#identified ?? this.#first.shared?.identity;
    this.signOut();
    if (visitor) this.identify(visitor);
  }

  /** The first conversation has been signed out, here or in another tab. */
  #forgetAll(): void {
    const slots = new Set([...this.#catalogue.summaries.keys(), ...this.#slots.open.keys()]);
    for (const slot of slots) if (slot !== FIRST_SLOT) this.#slots.erase(slot);
    this.#records.signedOut();
    this.server.forget();
    this.#current = FIRST_SLOT;
    this.#identified = undefined;
    this.rows = [];
    this.signOuts.publish();
    this.changes.publish();
  }
}
