// A slot is where one conversation is stored: the prefix of its records, keys, channel and locks.
import { attempt } from '../../model/attempt.js';
import { openChat, type OpenChatOptions } from '../browser.js';
import type { ConversationState } from '../state/types.js';
import { Database, recordsIn } from '../storage/indexeddb.js';
import { databaseName, keyPrefix } from '../storage/sign-out.js';
import { EVERY_RECORD, LEASE, type Records, type RecordStorage } from '../storage/types.js';
import { asRecordStorage } from '../storage/web-storage.js';
import type { ConversationStore } from '../store.js';
import type { TabOptions } from '../tabs/types.js';

/** The one conversation of a widget without a list, and so also that of format 1. */
export const FIRST_SLOT = '';

export const slotFor = (conversationId: string): string =>
  `~${encodeURIComponent(conversationId)}:`;

export type StorageLocation = Pick<OpenChatOptions, 'key' | 'storage'>;

/** The Web Storage that the owner chose, unless that is none or blocked. */
export const areaOf = ({ storage }: StorageLocation): Storage | undefined =>
  storage === 'none'
    ? undefined
    : attempt(() => (storage === 'local' ? localStorage : sessionStorage));

function inMemory(): RecordStorage {
  const records: Records = {};
  return asRecordStorage({
    read: () => Object.fromEntries(Object.entries(records).filter(([, json]) => json !== null)),
    write: (changes) => void Object.assign(records, changes),
  });
}

/** The same storage and channel, through which nothing passes once `signal` is aborted. */
function untilAborted(
  { storage, handoffs, channel }: TabOptions,
  signal: AbortSignal,
): Partial<TabOptions> {
  return {
    storage: storage && {
      ...storage,
      update: async (decide) =>
        signal.aborted
          ? undefined
          : storage.update((holder) => (signal.aborted ? undefined : decide(holder))),
    },
    handoffs: handoffs && {
      ...handoffs,
      write: (changes) => void (signal.aborted || handoffs.write(changes)),
    },
    channel: channel && { ...channel, post: (said) => void (signal.aborted || channel.post(said)) },
  };
}

/** Opens, closes and erases the conversations beside the first, with the first one's options. */
export class Slots {
  /** The least recently opened comes first. */
  readonly open = new Map<string, ConversationStore>();
  readonly #location: StorageLocation;
  readonly #options: TabOptions;
  readonly #onSignOut: () => void;
  readonly #writes = new Map<string, AbortController>();
  /** Without storage, a conversation still has to outlast its connection. */
  readonly #memory = new Map<string, RecordStorage>();

  /** `onSignOut` must sign all the conversations out, since one has met another visitor. */
  constructor(location: StorageLocation, options: TabOptions, onSignOut: () => void) {
    this.#location = areaOf(location) ? location : { ...location, storage: 'none' };
    this.#options = options;
    this.#onSignOut = onSignOut;
  }

  /** `seed` is the conversation's state if nothing is stored. */
  start(slot: string, seed: Partial<ConversationState>): ConversationStore {
    const writes = new AbortController();
    const epoch = this.#options.signOuts?.last() ?? 0;
    const store = openChat({ ...this.#options, ...this.#location }, slot, (options) => ({
      ...options,
      ...untilAborted(
        { ...options, storage: options.storage ?? this.#memoryOf(slot) },
        writes.signal,
      ),
      seed,
      // Without storage a store names its own window, and would not find its draft again.
      window: options.window ?? { id: slot, isNew: false },
      // The first conversation hears of sign-outs, and then this one is erased.
      signOuts: {
        last: () => epoch,
        signOut: (after) => (this.#onSignOut(), after + 1),
        setOwner: () => undefined,
        release: () => undefined,
      },
    }));
    this.#writes.set(slot, writes);
    this.open.set(slot, store);
    return store;
  }

  close(slot: string): void {
    this.open.get(slot)?.close();
    this.open.delete(slot);
    this.#writes.delete(slot);
  }

  /** Ends the conversation without saving it, and deletes what is stored of it. */
  erase(slot: string): void {
    this.#writes.get(slot)?.abort();
    this.open.get(slot)?.tab.roles.leader?.exchange.abandon();
    this.close(slot);
    this.#memory.delete(slot);
    const { key, storage } = this.#location;
    for (const area of ['localStorage', 'sessionStorage'] as const) {
      for (const name of attempt(() => Object.keys(window[area])) ?? []) {
        if (name.startsWith(keyPrefix(key) + slot)) window[area].removeItem(name);
      }
    }
    if (storage !== 'local') return;
    const database = new Database(databaseName(key));
    recordsIn(database, slot)
      .update(() => ({ [EVERY_RECORD]: null, [LEASE]: null }))
      .catch((error) => console.warn('Tessera: a conversation could not be deleted.', error))
      .finally(() => database.close());
  }

  #memoryOf(slot: string): RecordStorage {
    const storage = this.#memory.get(slot) ?? inMemory();
    this.#memory.set(slot, storage);
    return storage;
  }
}
