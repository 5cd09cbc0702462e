// A panel on a store that the test scripts: snapshots go in, and requests are recorded.
import { fixtureCleanup, fixtureSync } from '@open-wc/testing';
import { afterEach, vi } from 'vitest';
import type { Chat, ChatRequest, ChatStore, Effect } from '../../../src/conversation/chat.js';
import type { UploadOptions } from '../../../src/model/adapter.js';
import { limits } from '../../../src/model/limits.js';
import type { Message } from '../../../src/model/message.js';
import type { PanelOptions } from '../../../src/ui/panel-context.js';
import { createPanel } from '../../../src/ui/panel/index.js';
import { loadFeatureStrings } from '../../../src/ui/strings/translate.js';
import { queriesIn } from './queries.js';

// Fake timers could not wait for it.
await loadFeatureStrings();

afterEach(() => {
  vi.useRealTimers();
  fixtureCleanup();
});

let count = 0;

export const said = (text: string, more: Partial<Message> = {}): Message => ({
  id: `said-${++count}`,
  from: 'bot',
  time: Date.now(),
  blocks: [{ kind: 'text', text }],
  ...more,
});

export const reply = (label: string, more = {}) => ({
  label,
  intent: { kind: 'reply', reply: { dialect: 'tiledesk' } } as const,
  ...more,
});

interface Upload extends UploadOptions {
  file: File;
  resolve(url: string): void;
  reject(error: unknown): void;
}

export function scriptedStore(
  first: Partial<Chat> = {},
  saved = { files: [] as readonly File[], send: false },
) {
  const listeners = new Set<(chat: Chat) => void>();
  const arrivals = new Set<(effect: Effect) => void>();
  const listen =
    <Listener>(set: Set<Listener>) =>
    (listener: Listener) => {
      set.add(listener);
      return () => void set.delete(listener);
    };
  const requests: ChatRequest[] = [];
  const uploads: Upload[] = [];
  const store = {
    chat: {
      conversationId: `conversation-${++count}`,
      messages: [],
      started: true,
      ended: false,
      connection: 'online',
      abilities: {},
      typing: false,
      visitor: {},
      draft: '',
      formDrafts: {},
      unread: 0,
      ...first,
    } as Chat,
    ready: Promise.resolve(),
    subscribe: listen(listeners),
    onArrival: listen(arrivals),
    dispatch(request: ChatRequest) {
      requests.push(request);
      if (request.type === 'draft') void store.set({ draft: request.text });
    },
    upload: (file: File, options: UploadOptions) =>
      new Promise<string>((resolve, reject) => uploads.push({ file, ...options, resolve, reject })),
    tray: {
      load: async () => ({ lost: [], ...saved, files: [...saved.files] }),
      save: (files: readonly File[], send: boolean) => void Object.assign(saved, { files, send }),
    },

    requests,
    uploads,
    listeners,
    saved,
    utterances: () =>
      requests.flatMap((request) => (request.type === 'say' ? request.utterance : [])),
    /** Publishes a snapshot, and resolves once it is drawn. */
    async set(changes: Partial<Chat>) {
      store.chat = { ...store.chat, ...changes };
      for (const listener of listeners) listener(store.chat);
      for (let left = 20; left--;) await Promise.resolve();
    },
    add(...messages: Message[]) {
      for (const message of messages)
        for (const listener of arrivals) listener({ type: 'message', message });
      return store.set({ messages: [...store.chat.messages, ...messages] });
    },
  };
  return store;
}

const defaults: PanelOptions = {
  locale: 'en-US',
  strings: {},
  rtl: false,
  inline: true,
  theme: 'light',
  linkTarget: '_blank',
  renderers: {},
  fileBytes: limits.fileBytes,
  voice: false,
  mayLoad: () => true,
};

/** An open panel of 400 by 600 px in a shadow root of its own. */
export async function stage(
  chat: Partial<Chat> = {},
  options: Partial<PanelOptions> = {},
  store = scriptedStore(chat),
) {
  const look =
    'width:400px;height:600px;font:15px/20px system-ui;--_accent:#3458e6;--_on-accent:#fff';
  const host = fixtureSync<HTMLElement>(`<div style="${look}"></div>`);
  const root = host.attachShadow({ mode: 'open' });
  const owner = { close: vi.fn(), start: vi.fn(), emit: vi.fn(), report: vi.fn() };
  const panel = Object.assign(createPanel(), {
    store: store as unknown as ChatStore,
    options: { ...defaults, ...options },
    owner,
    open: true,
  });
  root.append(panel);
  await panel.updateComplete;
  return { host, panel, store, owner, ...queriesIn(root) };
}
