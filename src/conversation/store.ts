import type { UploadOptions } from '../model/adapter.js';
import { rejectAsNotLoaded } from '../model/fault.js';
import type { StoredAttachments } from './attachments.js';
import type { Chat, ChatRequest, ChatStore, Effect, TrayStorage } from './chat.js';
import { Snapshots } from './snapshots.js';
import { markSecrets } from './state/secrets.js';
import { signsOut } from './state/sign-outs.js';
import type { SharedState } from './state/types.js';
import { Tab } from './tabs/tab.js';
import type { TabOptions } from './tabs/types.js';

/** One conversation as the panel sees it. The members beyond `ChatStore` are for the page's events and the list. */
export class ConversationStore implements ChatStore {
  readonly options: TabOptions;
  readonly #snapshots: Snapshots;
  readonly tab: Tab;
  #attachments?: StoredAttachments;

  readonly tray: TrayStorage = {
    load: async () => {
      await this.ready;
      const isNeeded = this.shared?.drafts[this.tab.window]?.tray ?? this.chat.abilities.upload;
      const attachments = isNeeded && (await this.#loadAttachments().catch(() => undefined));
      return attachments ? attachments.load() : { files: [], send: false, lost: [] };
    },
    save: (files, send) =>
      // Without the code the upload fails too, and says so.
      void this.#loadAttachments().then(
        (attachments) => attachments.save(files, send),
        () => undefined,
      ),
  };

  constructor(options: TabOptions) {
    this.options = options;
    this.#snapshots = new Snapshots({
      now: () => options.now(),
      window: () => this.tab.window,
      waiting: () => (this.tab.roles.leader ? [] : this.tab.pending),
    });
    this.tab = new Tab(options, this.#snapshots);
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
      void tab.credentials.otherTabs().then((others) => others?.share());
    this.#snapshots.note(request);
  }

  async upload(file: File, options: UploadOptions): Promise<string> {
    return (await this.#loadAttachments()).upload(file, options);
  }

  close(): void {
    this.tab.closed = true;
    this.tab.sleep();
  }

  async #loadAttachments(): Promise<StoredAttachments> {
    const module = await import('./attachments.js').catch(rejectAsNotLoaded);
    return (this.#attachments ??= new module.StoredAttachments(this.tab, this.options));
  }
}
