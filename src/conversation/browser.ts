import { attempt } from '../model/attempt.js';
import { backOff } from '../model/back-off.js';
import { randomId } from '../model/id.js';
import type { Clock } from './clock.js';
import { Database, recordsIn } from './storage/indexeddb.js';
import { databaseName, keyPrefix, lastSignOut, signOut } from './storage/sign-out.js';
import type { SyncStorage } from './storage/types.js';
import { asRecordStorage, openWebStorage } from './storage/web-storage.js';
import { claimWindowId } from './storage/window-id.js';
import { ConversationStore } from './store.js';
import type { Signal, TabChannel } from './tabs/protocol.js';
import type { PageOptions, TabOptions } from './tabs/types.js';

export interface OpenChatOptions extends PageOptions {
  /** Stores with the same key share one conversation. */
  readonly key: string;
  readonly storage: 'local' | 'session' | 'none';
}

const clock: Clock = {
  backOff,
  now: () => Date.now(),
  id: randomId,
  after(ms, task) {
    const timer = setTimeout(task, ms);
    return () => clearTimeout(timer);
  },
};

/** Web Locks only tell sooner that a tab has died. Plain `http:` pages do without. */
function lock(name: string, granted: (released: Promise<unknown>) => unknown): () => void {
  const undo = new AbortController();
  const { signal } = undo;
  const released = new Promise((resolve) => (signal.onabort = resolve));
  attempt(() => {
    navigator.locks
      .request(name, { signal }, () => signal.aborted || granted(released))
      .catch(() => undefined);
  });
  return () => undo.abort();
}

function tabChannel(prefix: string, channel?: BroadcastChannel): TabChannel {
  return {
    // A request that cannot be posted goes unanswered, and then this tab takes over and handles it.
    post: (signal) => attempt(() => channel?.postMessage(signal)),
    hold: (tab) => lock(prefix + tab, (released) => released),
    watch: (tab, gone) => lock(prefix + tab, gone),
  };
}

/**
 * A conversation with the browser's storage, tabs, network events and clock. A visitor's further
 * conversations each have a `slot`, and `adapt` lets the list change their options.
 */
export function openChat(
  { key, storage, ...page }: OpenChatOptions,
  slot = '',
  adapt = (options: TabOptions): TabOptions => options,
): ConversationStore {
  const prefix = keyPrefix(key) + slot;
  const shared = storage === 'local';
  const kept = storage !== 'none';
  const area = (): Storage => (shared ? localStorage : sessionStorage);
  const database = new Database(databaseName(key));
  // Every kind of storage listens, because a sign-out reaches every tab.
  const channel = attempt(() => new BroadcastChannel(prefix));
  const window = kept ? claimWindowId(`${slot ? prefix : databaseName(key)}:window`) : undefined;
  const webStorage = (name: string): SyncStorage | undefined =>
    kept ? openWebStorage(area, prefix + name) : undefined;
  const inSession = webStorage('record:');

  const options: TabOptions = {
    ...page,
    ...clock,
    window,
    storage: shared ? recordsIn(database, slot) : inSession && asRecordStorage(inSession),
    // The key's name is part of format 1.
    handoffs: webStorage('will:'),
    channel: shared ? tabChannel(prefix, channel) : undefined,
    signOuts: {
      last: () => lastSignOut(key),
      signOut: (after) => signOut(key, kept, after),
      release: () => database.close(),
      setOwner: ({ id, email }) =>
        webStorage('')?.write({ owner: (id ?? email) ? JSON.stringify({ id, email }) : null }),
    },
  };
  const store = new ConversationStore(adapt(options));
  const { tab } = store;

  const listening = new AbortController();
  const on = (type: string, listener: () => void): void =>
    // Captured, since `freeze` and `resume` do not bubble from the document.
    addEventListener(type, listener, { signal: listening.signal, capture: true });
  const sleep = (frozen?: boolean): void => {
    window?.setRunning(false);
    tab.sleep(frozen);
  };
  const wake = (): void => {
    window?.setRunning(true);
    tab.wake();
  };
  on('online', () => tab.setNetwork(true));
  on('offline', () => tab.setNetwork(false));
  on('pagehide', () => sleep());
  on('freeze', () => sleep(true));
  on('pageshow', wake);
  on('resume', wake);
  // A page with no widget signs out through Web Storage alone.
  on('storage', () => tab.hear({ signedOut: lastSignOut(key) }));
  if (channel) channel.onmessage = ({ data }: MessageEvent<Signal>) => tab.hear(data);

  const close = store.close.bind(store);
  store.close = () => {
    close();
    window?.setRunning(false);
    listening.abort();
    channel?.close();
    database.close();
  };
  return store;
}
