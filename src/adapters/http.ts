import { replyReader, typeOf } from '../dialects/body.js';
import type { CreateAdapter } from '../model/adapter.js';
import { backOff } from '../model/back-off.js';
import { Fault, notLoaded } from '../model/fault.js';
import type { JsonObject } from '../model/json.js';
import { limits } from '../model/limits.js';
import type { Outgoing } from '../model/outgoing.js';
import type { Listener } from './listen.js';
import { readLines } from './read.js';
import { request, type RequestOptions } from './request.js';
import { AWAIT_MS, awaitReply, createWire, expectsReply, prepare, type Source } from './wire.js';

/** A server with an event stream only stores a message before it answers. */
const ACK_MS = 15_000;

/** POSTs a frame, or without one asks for an event stream. */
export type Call = (
  url: string | URL,
  headers: Record<string, string>,
  frame?: JsonObject,
  options?: RequestOptions,
) => Promise<Response>;

export type ReadReply = typeof readReply;

/** Reads a reply of any shape. */
async function readReply(
  response: Response,
  take: (text: string, broken?: boolean) => void,
  idleMs?: number,
): Promise<void> {
  const reader = replyReader(typeOf(response), take);
  await readLines(response, reader.line, idleMs);
  reader.end();
}

/** The plain wire over HTTP: one POST a message, and after `hello` an event stream. */
export const createHttpAdapter: CreateAdapter = (host, settings) => {
  const wire = createWire(host, settings);
  const life = new AbortController();
  const { signal } = life;
  let listener: Listener | undefined;
  let retry: ReturnType<typeof setTimeout> | undefined;
  let failures = 0;

  const call: Call = (url, owners, frame, options) => {
    const headers = new Headers(
      frame ? { 'content-type': 'application/json' } : { accept: 'text/event-stream' },
    );
    for (const [name, value] of Object.entries(owners)) headers.set(name, value);
    const credentials = settings.option('credentials') === 'include' ? 'include' : undefined;
    return request(url, {
      headers,
      credentials,
      signal,
      exact: !!wire.hello,
      method: frame && 'POST',
      body: JSON.stringify(frame),
      ...options,
    });
  };

  /** A plain bot has nothing to listen to, so the code comes only after `hello`. */
  function listen(): void {
    if (!wire.hello) return;
    import('./listen.js').then(
      ({ createListener }) =>
        (listener ??= createListener(host, settings, wire, call, readReply, signal)).start(),
      (error) => {
        if (!failures) host.report(notLoaded(error));
        clearTimeout(retry);
        if (!signal.aborted) retry = setTimeout(listen, backOff(failures++));
      },
    );
  }

  async function follow(response: Response, { utterance }: Outgoing): Promise<void> {
    let fault: Fault | undefined;
    let greeted = false;
    let half = '';
    const source: Source = {
      streams: new Set(),
      greeted({ events }) {
        greeted = true;
        if (events) listen();
      },
    };
    try {
      await readReply(response, (text, broken) =>
        broken ? (half = text) : wire.take(text, source),
      );
    } catch (error) {
      fault = error as Fault;
    }
    if (signal.aborted) return;
    if (!greeted && !fault) listener?.doubt();
    if (source.streams.size) fault ??= new Fault('cut', 'A reply ended before {"done":true}');
    if (half) {
      const message = { blocks: [{ kind: 'text', text: half } as const], fault: fault?.code };
      host.deliver({ events: [{ type: 'message', message }] });
    }
    const elsewhere = wire.hello?.events;
    if (fault || elsewhere) listen();
    if (fault && !elsewhere) {
      host.report(fault, !wire.cut(source, fault.code) && !half && !wire.hello);
    }
    if (!elsewhere || utterance.kind === 'start') awaitReply(host);
  }

  if (wire.hello) listen();
  else host.status('online');

  return {
    upload: wire.upload,
    stop() {
      // If this is lost, the rest of the reply is written and not shown.
      import('./listen.js')
        .then(({ sendStop }) => sendStop(host, settings, call))
        .catch(() => undefined);
    },
    async send(outgoing) {
      const [frame, headers] = await prepare(outgoing, settings.headers());
      const awaited =
        expectsReply(outgoing) || (!wire.hello && outgoing.utterance.kind === 'start');
      if (awaited && globalThis.navigator?.onLine !== false) {
        awaitReply(host, wire.hello?.events ? AWAIT_MS : limits.replyMs);
      }
      const timeoutMs = wire.hello?.events ? ACK_MS : undefined;
      const response = await call(settings.endpoint, headers, frame, { timeoutMs }).catch(
        (fault: Fault) => {
          if (fault.code === 'unreachable' && fault.options.resend) host.status('offline');
          throw fault;
        },
      );
      if (!listener?.lost) host.status('online');
      void follow(response, outgoing);
    },
    close() {
      life.abort();
      clearTimeout(retry);
    },
  };
};
