import { backOff } from '../model/back-off.js';
import { randomId } from '../model/id.js';
import type { ChatStore } from './chat.js';
import type { ChatOptions, Tabs } from './deps.js';
import type { Signal } from './role.js';
import { diskOfNotes, FORMAT, openDatabase, openNotes } from './storage.js';
import { createChatStore } from './store.js';

export interface OpenChatOptions extends ChatOptions {
  /** Stores with the same key share one conversation. */
  readonly key: string;
  readonly storage: 'local' | 'session' | 'none';
}

/** Web Locks only tell sooner that a tab has died. Plain `http:` pages do without. */
function lock(name: string, granted: (released: Promise<unknown>) => unknown): () => void {
  const undo = new AbortController();
  const { signal } = undo;
  const released = new Promise((resolve) => (signal.onabort = resolve));
  (navigator.locks as LockManager | undefined)
    ?.request(name, { signal }, () => signal.aborted || granted(released))
    .catch(() => undefined);
  return () => undo.abort();
}

/** A conversation with the browser's storage, tabs, network events and clock. */
export function openChat(options: OpenChatOptions): ChatStore {
  const { key, storage } = options;
  const name = `tessera:${key}`;
  const prefix = `tessera:${FORMAT}:${encodeURIComponent(key)}:`;
  const local = storage === 'local';
  const database = local ? openDatabase(name) : undefined;
  const channel = local ? new BroadcastChannel(prefix) : undefined;
  const area = (): Storage => (local ? localStorage : sessionStorage);
  const tabs: Tabs | undefined = channel && {
    post(signal) {
      try {
        channel.postMessage(signal);
      } catch {
        // What cannot be cloned goes unanswered, and then this tab takes over and handles it.
      }
    },
    hold: (tab) => lock(prefix + tab, (released) => released),
    watch: (tab, gone) => lock(prefix + tab, gone),
  };

  const store = createChatStore({
    ...options,
    disk: storage === 'session' ? diskOfNotes(openNotes(area, `${prefix}record:`)) : database,
    notes: storage === 'none' ? undefined : openNotes(area, `${prefix}will:`),
    tabs,
    backOff,
    rare: () => import('./rare.js'),
    now: Date.now,
    id: randomId,
    after(ms, task) {
      const timer = setTimeout(task, ms);
      return () => clearTimeout(timer);
    },
  });

  const listening = new AbortController();
  const on = (type: string, listener: () => void): void =>
    // Captured, since `freeze` and `resume` do not bubble from the document.
    addEventListener(type, listener, { signal: listening.signal, capture: true });
  on('online', () => store.network(true));
  on('offline', () => store.network(false));
  on('pagehide', () => store.sleep());
  on('freeze', () => store.sleep(true));
  on('pageshow', store.wake);
  on('resume', store.wake);
  if (channel) channel.onmessage = ({ data }: MessageEvent<Signal>) => store.hear(data);

  const { close } = store;
  store.close = () => {
    close();
    listening.abort();
    channel?.close();
    database?.close();
  };
  return store;
}
