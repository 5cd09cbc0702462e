import type { CreateAdapter } from '../model/adapter.js';
import { Fault } from '../model/fault.js';
import { isRecord, parseJson, type JsonObject } from '../model/json.js';
import { limits } from '../model/limits.js';
import type { Outgoing } from '../model/outgoing.js';
import { checkLength, eventLines, readLines } from './read.js';
import { createRedial } from './redial.js';
import { request, type RequestOptions } from './request.js';
import { AWAIT_MS, awaitReply, createWire, expectsReply, prepare, type Source } from './wire.js';

/** An event stream with no keep-alive for this long is taken for dead. */
const IDLE_MS = 60_000;
/** A server with an event stream only stores a message before it answers. */
const ACK_MS = 15_000;

/** Reads a reply of any shape. Its first line says more than its content type, which is often wrong. */
async function readReply(
  response: Response,
  take: (text: string, broken?: boolean) => void,
  idleMs?: number,
): Promise<void> {
  const type = response.headers.get('content-type') ?? '';
  const events = eventLines((data) => data === '[DONE]' || take(data));
  let whole = '';
  const gather = (line: string): void => checkLength((whole += `${line}\n`));
  let read = /event-stream/i.test(type) ? events : /ndjson|jsonl/i.test(type) ? take : undefined;
  function onLine(line: string, broken?: boolean): void {
    if (!read && !line.trim()) return;
    read ??= [parseJson(line)].flat().some(isRecord)
      ? take
      : /^data: ?[{[]/.test(line)
        ? events
        : gather;
    // Half a sentence is worth showing, and half a frame is not.
    if (!broken) read(line);
    else if (read === gather && /^\s*[^\s[{]/.test(whole + line)) take(whole + line, true);
  }
  await readLines(response, onLine, idleMs, (rest) => onLine(rest, true));
  events('');
  const json = /json/i.test(type) ? parseJson(whole) : undefined;
  if (json !== null) take(typeof json === 'string' ? json : whole.trimEnd());
}

/** The plain wire over HTTP: one POST a message, and after `hello` an event stream. */
export const createHttpAdapter: CreateAdapter = (host, settings) => {
  const wire = createWire(host, settings);
  const life = new AbortController();
  const { signal } = life;
  const redial = createRedial(() => void listen(), signal);
  const stream: Source = { streams: new Set() };
  let listening = false;
  /** Why the event stream cannot be opened. */
  let lost: Fault | undefined;

  function call(
    url: string | URL,
    owners: Record<string, string>,
    frame?: JsonObject,
    options?: RequestOptions,
  ): Promise<Response> {
    const headers = new Headers(
      frame ? { 'content-type': 'application/json' } : { accept: 'text/event-stream' },
    );
    for (const [name, value] of Object.entries(owners)) headers.set(name, value);
    const credentials = settings.option('credentials') === 'include' ? 'include' : undefined;
    const post = frame && { method: 'POST', body: JSON.stringify(frame) };
    return request(url, { headers, credentials, signal, exact: !!wire.hello, ...post, ...options });
  }

  /** Catches up from the cursor, and with `events` stays for whatever the bot sends unasked. */
  async function listen(): Promise<void> {
    const events = wire.hello?.events;
    let fault: Fault | undefined;
    listening = !!wire.hello;
    if (!listening) return;
    try {
      const headers = await settings.headers();
      const after = host.cursor();
      const url = wire.locate(events ?? '');
      if (after !== null) url.searchParams.set('after', after);
      const response = await (events
        ? call(url, headers, undefined, { cache: 'no-store', timeoutMs: IDLE_MS })
        : call(settings.endpoint, headers, {
            control: 'resume',
            conversationId: host.conversationId,
            after,
          }));
      lost = undefined;
      redial.connected();
      host.resuming();
      host.status('online');
      await readReply(response, (text) => wire.take(text, stream), IDLE_MS);
      if (!events && !wire.hello?.events) return void (listening = false);
    } catch (error) {
      if (signal.aborted) return;
      fault = error instanceof Fault ? error : new Fault('denied', String(error));
      // A stream that breaks is routine; one that cannot be opened is worth a word.
      const broke = fault.code === 'cut';
      if (!broke && !lost) host.report(fault);
      if (!events && !broke && fault.code !== 'unreachable') return void (listening = false);
      lost = broke ? undefined : fault;
      host.status(broke ? 'connecting' : 'offline');
    }
    redial.later(fault?.options.retryAfterMs);
  }

  async function follow(response: Response, { id, utterance }: Outgoing): Promise<void> {
    let fault: Fault | undefined;
    let greeted = false;
    const source: Source = {
      streams: new Set(),
      greeted({ events }) {
        greeted = true;
        if (events && !listening) void listen();
      },
    };
    try {
      await readReply(response, (text, broken) =>
        wire.take(broken ? JSON.stringify({ id: `${id}-reply`, delta: text }) : text, source),
      );
    } catch (error) {
      fault = error as Fault;
    }
    if (signal.aborted) return;
    if (!greeted && !fault && lost?.code === 'server' && !lost.options.resend) {
      // No hello and no event stream: a plain bot has taken the server's place.
      lost = undefined;
      wire.greet();
      host.status('online');
    }
    if (source.streams.size) fault ??= new Fault('cut', 'A reply ended before {"done":true}');
    if (!listening && (fault || wire.hello?.events)) void listen();
    const elsewhere = wire.hello?.events;
    if (fault && !elsewhere) host.report(fault, !wire.cut(source, fault.code) && !wire.hello);
    if (!elsewhere || utterance.kind === 'start') awaitReply(host);
  }

  if (wire.hello) void listen();
  else host.status('online');

  return {
    upload: wire.upload,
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
      if (!lost) host.status('online');
      void follow(response, outgoing);
    },
    close: () => life.abort(),
  };
};
