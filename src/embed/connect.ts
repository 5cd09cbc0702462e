import { adapters } from '../adapters/table.js';
import { openChat } from '../conversation/browser.js';
import type { ChatStore } from '../conversation/chat.js';
import { decodeLazily } from '../dialects/lazy.js';
import type { AdapterSettings, CreateAdapter } from '../model/adapter.js';
import { localeOf } from './options.js';
import type { Settings } from './settings.js';

const DAY_MS = 86_400_000;

/** Names the conversation: the backend, and which of the page's widgets for it this is. */
function keyOf(host: HTMLElement, settings: Settings): string {
  const twins = [...(host.getRootNode() as ParentNode).querySelectorAll('tessera-chat')].filter(
    (other) =>
      other.id === host.id && other.getAttribute('endpoint') === host.getAttribute('endpoint'),
  );
  const backend = ['endpoint', 'adapter', 'project', 'bot', 'identity'].map((name) =>
    settings.text(name),
  );
  return [...backend, host.id, twins.findIndex((twin) => twin === host)].join('|');
}

async function loadAdapter(settings: Settings): Promise<CreateAdapter> {
  const endpoint = settings.text('endpoint');
  const byUrl = endpoint && (/^wss?:/i.test(endpoint) ? 'ws' : 'http');
  const name =
    typeof settings.raw('adapter') === 'function' ? '' : (settings.text('adapter') ?? byUrl);
  const load = name && Object.hasOwn(adapters, name.toLowerCase()) && adapters[name.toLowerCase()];
  return load ? load() : (await import('./own-adapter.js')).adapterFor(settings);
}

function adapterSettings(host: HTMLElement, settings: Settings): AdapterSettings {
  const token = async (): Promise<string | undefined> =>
    ((await settings.resolve('token')) as string | null) || undefined;
  // An anchor resolves a URL against the page, and never throws on a bad one.
  const href = settings.text('endpoint');
  return {
    endpoint: href ? Object.assign(document.createElement('a'), { href }).href : '',
    lang: localeOf(host),
    option: (name) => settings.text(name),
    token,
    async headers() {
      const own = settings.text('headers')
        ? settings.json('headers')
        : await settings.resolve('headers');
      const bearer = await token();
      // A token that names its scheme, such as "JWT …", goes as it is.
      const Authorization = bearer?.includes(' ') ? bearer : `Bearer ${bearer}`;
      return { ...(bearer && { Authorization }), ...(own as Record<string, string>) };
    },
  };
}

/** Wires a conversation to the adapter and dialects that the owner's settings call for. */
export function openStore(host: HTMLElement, settings: Settings): ChatStore {
  return openChat({
    key: keyOf(host, settings),
    storage: settings.oneOf('storage', 'local', 'session', 'none'),
    maxAgeMs: (settings.number('history-days') ?? 30) * DAY_MS,
    maxMessages: settings.number('history-limit') ?? 1000,
    connect: async (chat) => (await loadAdapter(settings))(chat, adapterSettings(host, settings)),
    decode: (payload) =>
      decodeLazily(payload, {
        microlanguage: settings.flag('microlanguage'),
        // Few payloads ask, and a stream brings thousands.
        get lang() {
          return localeOf(host);
        },
        customTypes: Object.keys(settings.record('renderers')),
      }),
    resource: (name, variables) => settings.resolve('resource', name, variables),
    page: () =>
      settings.flag('page-context') === false
        ? undefined
        : // A query or fragment may hold a token that is none of the bot's business.
          { url: location.href.replace(/[?#].*/, ''), title: document.title, lang: localeOf(host) },
  });
}
