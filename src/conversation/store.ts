import type { Adapter, UploadOptions } from '../model/adapter.js';
import { Fault } from '../model/fault.js';
import type { Chat, ChatRequest, ChatStore, Effect, Tray } from './chat.js';
import { sleep } from './clock.js';
import { Snapshots } from './snapshots.js';
import { markSecrets } from './state/secrets.js';
import { signsOut } from './state/sign-outs.js';
import type { SharedState } from './state/types.js';
import type { Signal } from './tabs/protocol.js';
import { Tab } from './tabs/tab.js';
import type { TabOptions } from './tabs/types.js';
import { createTray } from './tray.js';

/** A tab that needs the connection waits this long, in steps, for a reply to end. */
const POLL_MS = 250;
const POLLS = 40;

/** One conversation as the panel sees it. The members beyond `ChatStore` are for the page's events and the list. */
export class ConversationStore implements ChatStore {
  readonly tray: Tray;
  readonly options: TabOptions;
  readonly #snapshots: Snapshots;
  readonly tab: Tab;

  constructor(options: TabOptions) {
    this.options = options;
    this.#snapshots = new Snapshots({
      now: () => options.now(),
      window: () => this.tab.window,
      waiting: () => (this.tab.roles.leader ? [] : this.tab.pending),
    });
    this.tab = new Tab(options, this.#snapshots);
    this.tray = createTray(this.tab, this.#snapshots, options);
  }

  get chat(): Chat {
    return this.#snapshots.chat;
  }

  /** The state that all tabs share, once it is restored. */
  get shared(): SharedState | undefined {
    return this.#snapshots.shown;
  }

  get ready(): Promise<void> {
    return this.#snapshots.ready;
  }

  subscribe(listener: (chat: Chat) => void): () => void {
    return this.#snapshots.changes.subscribe(listener);
  }

  onEffect(listener: (effect: Effect) => void): () => void {
    return this.#snapshots.effects.subscribe(listener);
  }

  onArrival(listener: (effect: Effect) => void): () => void {
    return this.#snapshots.arrivals.subscribe(listener);
  }

  dispatch(request: ChatRequest): void {
    const tab = this.tab;
    if (tab.closed) return;
    if (signsOut(request, this.#snapshots.shown)) {
      if (request.type === 'reset') tab.credentials.markUsed();
      tab.signOut();
      if (request.type === 'reset') return;
    }
    if (request.type === 'identify') tab.credentials.visitorIdentified();
    const opens = request.type === 'watch' && request.watching && !this.#snapshots.watching;
    if (opens || request.type === 'say') tab.credentials.visitorActed();

    const isSent = request.type === 'say' || request.type === 'start';
    const awaitsForm = (!this.chat.started && this.options.hasPreChat?.()) || undefined;
    const extras = isSent ? { page: this.options.page(), awaitsForm } : undefined;
    for (const marked of markSecrets(request, this.chat)) tab.request(marked, extras);
    if (isSent && (tab.roles.follower ?? tab.roles.leader?.followers?.ids.size))
      tab.credentials.share();
    this.#snapshots.note(request);
  }

  async upload(file: File, options: UploadOptions): Promise<string> {
    const adapter = await this.ownAdapter(options.signal);
    if (adapter.upload) return adapter.upload(file, options);
    throw new Fault('unreachable', 'There is no connection that takes uploads');
  }

  close(): void {
    this.tab.closed = true;
    this.tab.sleep();
  }

  hear(signal: Signal): void {
    if (!this.tab.closed) this.tab.hear(signal);
  }

  setNetwork(online: boolean): void {
    this.tab.roles.leader?.exchange.setNetwork(online);
  }

  /** The page goes away, or with `frozen` only stops running. */
  sleep(frozen?: boolean): void {
    this.tab.sleep(frozen);
  }

  wake(): void {
    this.tab.wake();
  }

  /** Only the leader has an adapter, so this tab takes the lead once no reply is on its way. */
  async ownAdapter(signal?: AbortSignal): Promise<Adapter> {
    const tab = this.tab;
    await this.ready;
    for (let waits = 0; !tab.roles.leader; waits++) {
      signal?.throwIfAborted();
      if (tab.closed) throw new DOMException('The chat is closed', 'AbortError');
      const { typing, messages } = this.chat;
      const busy = typing || messages.at(-1)?.streaming;
      if (!busy || waits > POLLS) tab.roles.takeLead();
      await tab.roles.elections;
      if (!tab.roles.leader) await sleep(this.options, POLL_MS);
    }
    return tab.roles.leader.exchange.adapterFor(tab.credentials.sender());
  }
}
