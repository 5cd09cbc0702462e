import { setTimeout as pause } from 'node:timers/promises';
import { Fault } from '../model/fault.js';
import { causeOf, isRecord } from '../model/json.js';
import { limits } from '../model/limits.js';
import type { FetchOptions, ConnectorHost } from './connectors/connector.js';
import { isListed } from './origins.js';

const mostRedirects = 5;
/** A model's stream spends some 300 bytes on each word. */
const mostBytes = 4 * limits.payloadChars;
/** A refused connection carried nothing, so trying again is safe. It rides out a bot's restart. */
const retryPausesMs = [250, 750];

function codeOf(error: unknown): string | undefined {
  const code = error instanceof Error && isRecord(error.cause) ? error.cause.code : undefined;
  return typeof code === 'string' ? code : undefined;
}

async function connect(url: URL, init: RequestInit & { signal: AbortSignal }): Promise<Response> {
  for (const ms of retryPausesMs) {
    try {
      return await fetch(url, init);
    } catch (error) {
      if (codeOf(error) !== 'ECONNREFUSED') throw error;
      await pause(ms, undefined, { signal: init.signal });
    }
  }
  return fetch(url, init);
}

/** A `fetch` for calling bots. Its errors name an origin and never a path, which may be secret. */
export function guardedFetch(
  origins: readonly string[],
  timeoutMs: number,
): Pick<ConnectorHost, 'fetch' | 'allows'> {
  const allows = (url: string | URL): boolean => isListed(String(url), origins);

  async function follow(first: URL, options: FetchOptions, signal: AbortSignal): Promise<Response> {
    let { body, method = body === undefined ? 'GET' : 'POST' } = options;
    const headers = new Headers(options.headers);
    if (body !== undefined && !headers.has('content-type')) {
      headers.set('content-type', 'application/json');
    }
    for (let url = new URL(first), hops = 0; hops <= mostRedirects; hops++) {
      if (!allows(url)) throw new Fault('server', `${url.origin} is not a listed origin.`);
      // Anything in the headers may be a secret, meant for the first origin alone.
      const kept = [...headers].filter(([name]) => name === 'content-type');
      const sent = new Headers(url.origin === first.origin ? headers : kept);
      if (url.username) {
        const login = decodeURIComponent(`${url.username}:${url.password}`);
        headers.set('authorization', `Basic ${Buffer.from(login).toString('base64')}`);
        sent.set('authorization', headers.get('authorization') ?? '');
        url.username = url.password = '';
      }
      const init = { method, body, headers: sent, signal, redirect: 'manual' } as const;
      const response = await connect(url, init);
      const location = response.headers.get('location');
      if (!location || ![301, 302, 303, 307, 308].includes(response.status)) return response;
      await response.body?.cancel();
      if (response.status < 307) [method, body] = ['GET', undefined];
      url = new URL(location, url);
    }
    throw new Fault('server', `${first.origin} redirected more than ${mostRedirects} times.`);
  }

  async function guarded(target: string | URL, options: FetchOptions = {}): Promise<Response> {
    if (!URL.canParse(target)) throw new Fault('server', 'The bot named a URL that is not valid.');
    const url = new URL(target);
    const controller = new AbortController();
    const { signal } = controller;
    const abort = (): void => controller.abort(options.signal?.reason);
    const release = (): void => options.signal?.removeEventListener('abort', abort);
    if (options.signal?.aborted) abort();
    options.signal?.addEventListener('abort', abort);

    /** Bounds one wait, and turns whatever ends it into a `Fault`. */
    async function step<Result>(work: Promise<Result>): Promise<Result> {
      const timer = setTimeout(() => {
        controller.abort(new Fault('timeout', `${url.origin} was silent for ${timeoutMs} ms.`));
      }, timeoutMs);
      try {
        const result = await work;
        options.onActivity?.();
        return result;
      } catch (error) {
        release();
        if (signal.aborted) throw signal.reason;
        if (error instanceof Fault) throw error;
        // Only a network error has a cause. The others quote the header or URL at fault.
        const cause = error instanceof Error && error.cause ? causeOf(error.cause) : 'bad request';
        throw new Fault('unreachable', `${url.origin} failed: ${codeOf(error) ?? cause}`);
      } finally {
        clearTimeout(timer);
      }
    }

    const response = await step(follow(url, options, signal));
    const reader = response.body?.getReader();
    if (!reader) {
      release();
      return response;
    }
    let bytes = 0;
    const body = new ReadableStream<Uint8Array>({
      async pull(stream) {
        const { done, value } = await step(reader.read());
        if (done) {
          release();
          return stream.close();
        }
        if ((bytes += value.length) <= mostBytes) return stream.enqueue(value);
        controller.abort(new Fault('server', `${url.origin} sent more than ${mostBytes} bytes.`));
        throw signal.reason;
      },
      cancel() {
        release();
        return reader.cancel();
      },
    });
    return new Response(body, response);
  }

  return { fetch: guarded, allows };
}
