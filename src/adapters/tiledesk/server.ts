import { Fault } from '../../model/fault.js';
import { isRecord, parseJson, type JsonObject } from '../../model/json.js';
import { request } from '../request.js';
import { placeOf } from '../status.js';

const ANSWER_MS = 20_000;

/** Where the three parts of a Tiledesk installation listen. `api` and `chat` end in a slash. */
export interface Addresses {
  readonly api: string;
  readonly chat: string;
  readonly broker: string;
  readonly app: string;
}

const cloud: Addresses = {
  api: 'https://api.tiledesk.com/v3/',
  chat: 'https://eu.rtmv3.tiledesk.com/chatapi/api/',
  broker: 'wss://eu.rtmv3.tiledesk.com/mqws/ws',
  app: 'tilechat',
};

export interface Call {
  readonly method?: 'POST' | 'PUT' | 'PATCH';
  readonly token?: string;
  readonly body?: JsonObject;
  readonly signal?: AbortSignal;
}

/** One REST call. Resolves to the answer's JSON object, or to an empty one. Rejects with a `Fault`. */
export async function call(
  url: string,
  { method, token, body, signal }: Call = {},
): Promise<Record<string, unknown>> {
  // `request` listens to its signal for good, and the caller's outlives many calls.
  const own = new AbortController();
  signal?.throwIfAborted();
  signal?.addEventListener('abort', () => own.abort(), own);
  try {
    const response = await request(url, {
      method,
      signal: own.signal,
      timeoutMs: ANSWER_MS,
      body: body && JSON.stringify(body),
      headers: {
        ...(token && { Authorization: token }),
        ...(body && { 'Content-Type': 'application/json' }),
      },
    });
    const text = await response.text().catch(() => {
      throw new Fault('unreachable', `${placeOf(url)} broke off its answer`);
    });
    const json = parseJson(text);
    return isRecord(json) ? json : {};
  } finally {
    own.abort();
  }
}

async function readConfig(url: string, signal?: AbortSignal): Promise<Addresses> {
  const { chatEngine = 'mqtt', apiUrl, chat21Config } = await call(url, { signal });
  if (chatEngine !== 'mqtt') {
    throw new Fault('server', `${placeOf(url)} names a chatEngine other than mqtt`);
  }
  const { appId, APIendpoint, MQTTendpoint } = isRecord(chat21Config) ? chat21Config : {};
  const resolve = (name: string, value: unknown): string => {
    if (typeof value === 'string' && value) return new URL(value, url).href;
    throw new Fault('server', `${placeOf(url)} has no ${name}`);
  };
  return {
    api: resolve('apiUrl', apiUrl).replace(/\/?$/, '/'),
    chat: resolve('chat21Config.APIendpoint', APIendpoint).replace(/\/?$/, '/'),
    broker: resolve('chat21Config.MQTTendpoint', MQTTendpoint).replace(/^http/, 'ws'),
    app: typeof appId === 'string' ? appId : cloud.app,
  };
}

/** `endpoint` is empty for Tiledesk's cloud, else a server's root or its `widget-config.json`. */
export async function locate(endpoint: string, signal?: AbortSignal): Promise<Addresses> {
  if (!endpoint) return cloud;
  if (/\.json$/i.test(placeOf(endpoint))) return readConfig(endpoint, signal);
  const root = placeOf(endpoint).replace(/(\/api)?\/?$/, '');
  return {
    ...cloud,
    api: `${root}/api/`,
    chat: `${root}/chatapi/api/`,
    broker: `${root.replace(/^http/, 'ws')}/mqws/ws`,
  };
}

/** Ids become parts of paths and of MQTT topics, where `.`, `/`, `+` and `#` have meanings. */
export const isId = (value: unknown): value is string =>
  typeof value === 'string' && /^[\w@-]+$/.test(value);
