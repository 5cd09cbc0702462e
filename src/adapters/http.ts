import type { CreateAdapter } from '../model/adapter.js';
import { backOff } from '../model/back-off.js';
import { Fault, notLoaded } from '../model/fault.js';
import { isOffline } from '../model/is-offline.js';
import { limits } from '../model/limits.js';
import type { Outgoing } from '../model/outgoing.js';
import { hasToken, readReply, type Call } from './http-calls.js';
import type { Listener } from './listen.js';
import { request } from './request.js';
import type { Source } from './wire-types.js';
import { AWAIT_MS, awaitReply, credentialsFailed, expectsReply, Wire } from './wire.js';

/** A server with an event stream only stores a message before it answers. */
const ACK_MS = 15_000;
const FEW_TEXTS = 20;

/** The plain wire over HTTP: one POST a message, and after `hello` an event stream. */
export const createHttpAdapter: CreateAdapter = (host, settings) => {
  const wire = new Wire(host, settings, async (frame) => (await loadListener()).ask(frame));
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
  async function loadListener(): Promise<Listener> {
    const [{ Listener }, resumption] = await Promise.all([
      import('./listen.js'),
      wire.loadResumption(),
    ]);
    return (listener ??= new Listener(wire, resumption, call, signal));
  }

  function listen(): void {
    if (!wire.hello) return;
    loadListener().then(
      (loaded) => loaded.start(),
      (error) => {
        if (!failures) host.report(notLoaded(error));
        clearTimeout(retry);
        if (!signal.aborted) retry = setTimeout(listen, backOff(failures++));
      },
    );
  }

  /** Reads the reply to a message. Resolves to whether the server declined to store that. */
  async function follow(response: Response, { utterance }: Outgoing): Promise<boolean> {
    let declined = false;
    let fault: Fault | undefined;
    let greeted = false;
    let half = '';
    /** The first few texts, which tell whether the reply showed anything. */
    const texts: string[] = [];
    const source: Source = {
      streams: new Set(),
      declined: () => (declined = true),
      greeted({ events }) {
        greeted = true;
        if (events) listen();
      },
    };
    try {
      await readReply(response, (text, broken) => {
        if (broken) half = text;
        else wire.take(text, source);
        if (texts.length < FEW_TEXTS) texts.push(text);
      });
    } catch (error) {
      fault = error as Fault;
    }
    const joiner = source.joiner && (await source.joiner);
    if (!fault) joiner?.end();
    if (signal.aborted) return false;
    if (!greeted && !fault) listener?.replyHadNoHello();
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
    const isAnswerDue = !utterance.hidden && utterance.kind !== 'start';
    const isWhole = !fault && texts.length < FEW_TEXTS && !source.hasJoined;
    if (isAnswerDue && isWhole && !wire.hello) await checkShown(texts);
    return declined;
  }

  /** Tells the visitor of a reply that has a body and shows nothing. `{}` is a bot's silence. */
  async function checkShown(texts: readonly string[]): Promise<void> {
    let isUnreadable = false;
    for (const text of texts) {
      for (const { events, problems } of await host.decode(text).catch(() => [])) {
        if (events.length) return;
        isUnreadable ||= !!problems?.length && text.trim() !== '{}';
      }
    }
    if (isUnreadable) host.report(new Fault('server', 'A reply has nothing to show'), true);
  }

  /** The headers are asked for at once, since after `close` they may be another user's. */
  function stop(): void {
    if (!wire.hello?.stop) return;
    Promise.all([loadListener(), settings.headers()])
      .then(([loaded, headers]) => loaded.stop(headers))
      .catch(() => undefined);
  }

  async function send(outgoing: Outgoing): Promise<void> {
    await listener?.beforeSend();
    const headers = await settings.headers().catch(credentialsFailed);
    const frame = await wire.encode(outgoing, hasToken(headers));
    const awaited = expectsReply(outgoing) || (!wire.hello && outgoing.utterance.kind === 'start');
    if (awaited && !isOffline()) {
      awaitReply(host, wire.hello?.events ? AWAIT_MS : limits.replyMs);
    }
    const timeoutMs = wire.hello?.events ? ACK_MS : undefined;
    const response = await call(settings.endpoint, headers, frame, { timeoutMs }).catch(
      (fault: Fault) => {
        if (fault.code === 'unreachable' && fault.options.resend) host.status('offline');
        wire.resumption?.refused(fault);
        throw fault;
      },
    );
    if (!listener?.lost) host.status('online');
    const following = follow(response, outgoing);
    // The server may have named another conversation in place of storing the opening message.
    if (frame.join && response.status === 202 && (await following)) await send(outgoing);
  }

  if (wire.hello) listen();
  else host.status('online');

  return {
    ...wire.methods,
    send,
    stop,
    // An event stream keeps the credentials that opened it.
    get signsEachRequest() {
      return !wire.hello?.events;
    },
    close() {
      life.abort();
      wire.resumption?.close();
      clearTimeout(retry);
    },
  };
};
