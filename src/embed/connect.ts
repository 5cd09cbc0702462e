import { adapters } from '../adapters/table.js';
import { openChat } from '../conversation/browser.js';
import type { ChatStore } from '../conversation/chat.js';
import type { ReadCredentials } from '../conversation/delivery/types.js';
import type { PageCredentials } from '../conversation/tabs/types.js';
import { decodeLazily } from '../dialects/lazy.js';
import type { AdapterSettings, CreateAdapter } from '../model/adapter.js';
import { attempt } from '../model/attempt.js';
import type { DeclaredTools } from '../model/tools.js';
import { isOff } from './is-off.js';
import { localeOf } from './options.js';
import type { Settings } from './settings.js';
import { storageKey, visitorNamedAt } from './sign-out.js';

const DAY_MS = 86_400_000;

async function loadAdapter(settings: Settings): Promise<CreateAdapter> {
  const endpoint = settings.text('endpoint');
  const byUrl = endpoint && (/^wss?:/i.test(endpoint) ? 'ws' : 'http');
  const name =
    typeof settings.raw('adapter') === 'function' ? '' : (settings.text('adapter') ?? byUrl);
  const load = name && Object.hasOwn(adapters, name.toLowerCase()) && adapters[name.toLowerCase()];
  return load ? load() : (await import('./own-adapter.js')).adapterFor(settings);
}

/** The token and headers that this page has given, asked anew each time. */
function pageCredentials(host: HTMLElement, settings: Settings): PageCredentials {
  let last: unknown[] = [];
  let version = 0;
  return {
    givenAt: () => visitorNamedAt(host),
    version() {
      const given = [settings.raw('token'), settings.raw('headers')];
      if (given.some((value, at) => value !== last[at])) version++;
      last = given;
      return given.some(Boolean) ? version : undefined;
    },
    async read() {
      const [token, headers] = await Promise.all([
        settings.resolve('token'),
        settings.text('headers') ? settings.get('headers') : settings.resolve('headers'),
      ]);
      return {
        token: (token as string | null) || undefined,
        headers: { ...(headers as Record<string, string> | undefined) },
      };
    },
  };
}

function adapterSettings(
  host: HTMLElement,
  settings: Settings,
  credentials: ReadCredentials,
): AdapterSettings {
  // An anchor resolves a URL against the page, and never throws on a bad one.
  const href = settings.text('endpoint');
  return {
    endpoint: href ? Object.assign(document.createElement('a'), { href }).href : '',
    lang: localeOf(host),
    option: (name) => settings.text(name),
    flag: (name) => (settings.raw(name) === undefined ? undefined : !isOff(settings.raw(name))),
    joinsTokens: settings.get('tokens'),
    token: async () => (await credentials()).token,
    async headers() {
      const { token, headers } = await credentials();
      // A token that names its scheme, such as "JWT …", goes as it is.
      const Authorization = token?.includes(' ') ? token : `Bearer ${token}`;
      return { ...(token && { Authorization }), ...headers };
    },
  };
}

/** Wires a conversation to the adapter and dialects that the owner's settings call for. */
export function openStore(host: HTMLElement, settings: Settings): ChatStore {
  return openChat({
    key: storageKey(host),
    storage: settings.get('storage'),
    maxAgeMs: settings.get('historyDays') * DAY_MS,
    maxMessages: settings.get('historyLimit'),
    credentials: pageCredentials(host, settings),
    connect: async (chat, credentials) =>
      (await loadAdapter(settings))(chat, adapterSettings(host, settings, credentials)),
    decode: (payload) =>
      decodeLazily(payload, {
        microlanguage: settings.get('microlanguage'),
        // Few payloads ask, and a stream brings thousands.
        get lang() {
          return localeOf(host);
        },
        customTypes: Object.keys(settings.get('renderers')),
      }),
    resource: (name, variables) => settings.resolve('resource', name, variables),
    // JSON leaves the functions out.
    tools: () =>
      settings.raw('tools')
        ? attempt(() => JSON.parse(JSON.stringify(settings.get('tools'))) as DeclaredTools)
        : undefined,
    hasPreChat: () => !!settings.get('preChat'),
    page: () =>
      settings.get('pageContext') === false
        ? undefined
        : // A query or fragment may hold a token that is none of the bot's business.
          { url: location.href.replace(/[?#].*/, ''), title: document.title, lang: localeOf(host) },
  });
}
