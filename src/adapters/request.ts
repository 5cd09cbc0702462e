import { pageStart, typeOf } from '../dialects/body.js';
import { Fault } from '../model/fault.js';
import { isOffline } from '../model/is-offline.js';
import { causeOf } from '../model/json.js';
import { limits } from '../model/limits.js';
import { placeOf, statusFault } from './status.js';

export interface RequestOptions extends RequestInit {
  /** The server ignores repeats, so every passing fault is marked `resend`. */
  readonly exact?: boolean;
  /** Silence before the answer begins. `limits.replyMs` by default. */
  readonly timeoutMs?: number;
}

/** `fetch` that resolves to a 2xx response which is no web page, and else rejects with a `Fault`. */
export async function request(url: string | URL, options: RequestOptions = {}): Promise<Response> {
  const { exact, signal, timeoutMs = limits.replyMs } = options;
  const place = placeOf(url);
  // Still tried when offline: a server on the same machine answers all the same.
  const offline = isOffline();
  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort(), timeoutMs);
  if (signal?.aborted) deadline.abort();
  signal?.addEventListener('abort', () => deadline.abort(), { signal: deadline.signal });
  try {
    const response = await fetch(url, {
      ...options,
      signal: deadline.signal,
    }).catch((error) => {
      throw deadline.signal.aborted && !signal?.aborted
        ? new Fault('timeout', `${place} did not answer in ${timeoutMs / 1000} s`, {
            resend: exact,
          })
        : new Fault(
            'unreachable',
            `${place} is unreachable, or its CORS headers refuse this page (${causeOf(error)})`,
            { resend: exact || offline },
          );
    });
    const { ok, status } = response;
    if (ok && !/html/i.test(typeOf(response))) return response;
    const reader = (ok ? response.clone() : response).body?.getReader();
    const body = await reader?.read().catch(() => undefined);
    reader?.cancel().catch(() => undefined);
    const start = new TextDecoder().decode(body?.value?.subarray(0, 300)).trim();
    const page = pageStart.test(start);
    if (ok && !page) return response;
    response.body?.cancel().catch(() => undefined);
    const cause = `${place} answered ${status} ${page ? 'with an HTML page' : start}`.trim();
    throw statusFault(status, cause, response.headers.get('retry-after'), exact);
  } finally {
    clearTimeout(timer);
  }
}
