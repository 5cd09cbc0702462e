import type { ListedConversation } from '../../model/adapter.js';
import { takeLeadAndConnect } from '../take-lead.js';
import type { ConversationStore } from '../store.js';

/** Asks the server for the visitor's conversations, one request at a time. */
export class ServerList {
  state: 'idle' | 'loading' | 'failed' = 'idle';
  readonly #onChange: (listed?: readonly ListedConversation[]) => void;
  readonly #report: (error: unknown) => void;
  /** The request under way. The answer to any other is dropped. */
  #request?: Promise<void>;
  #askAgain?: ConversationStore;
  /** The `listVersion` that each connection was last asked at. */
  readonly #askedAt = new WeakMap<ConversationStore, number>();

  constructor(
    onChange: (listed?: readonly ListedConversation[]) => void,
    report: (error: unknown) => void,
  ) {
    this.#onChange = onChange;
    this.#report = report;
  }

  /** Asks when a connection of this tab first offers a list, and whenever it says that it changed. */
  follow(store: ConversationStore): void {
    const { list, listVersion = 0 } = store.chat.abilities;
    const isConnected = store.tab.roles.leader && store.chat.connection === 'online';
    if (!list || !isConnected || this.#askedAt.get(store) === listVersion) return;
    this.#askedAt.set(store, listVersion);
    if (this.#request) this.#askAgain = store;
    else void this.ask(store);
  }

  /** Connects `store` if need be. It never rejects. */
  ask(store: ConversationStore): Promise<void> {
    if (this.#request) return this.#request;
    const settle = (listed?: readonly ListedConversation[], error?: unknown): void => {
      if (this.#request !== request) return;
      const next = this.#askAgain;
      const failed = !!error && !store.tab.closed;
      this.forget();
      if (failed) this.#report(error);
      if (failed) this.state = 'failed';
      this.#onChange(listed);
      if (next && !next.tab.closed) void this.ask(next);
    };
    const request: Promise<void> = store.ready
      .then(() => takeLeadAndConnect(store.tab, store.options))
      .then((adapter) => (store.chat.abilities.list ? adapter.list?.() : undefined))
      .then(settle, (error) => settle(undefined, error));
    this.#request = request;
    this.state = 'loading';
    this.#onChange();
    return request;
  }

  forget(): void {
    this.#request = this.#askAgain = undefined;
    this.state = 'idle';
  }
}
