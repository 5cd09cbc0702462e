import type { AdapterHost, AdapterSettings } from '../model/adapter.js';
import { Fault } from '../model/fault.js';
import type { Call, ReadReply } from './http.js';
import { createRedial } from './redial.js';
import type { Source, Wire } from './wire.js';

/** An event stream with no keep-alive for this long is taken for dead. */
const IDLE_MS = 60_000;

/** Exact delivery over HTTP, from the server's side. */
export interface Listener {
  /** Why the event stream cannot be opened. */
  lost?: Fault;
  /** Catches up from the cursor, and with `events` stays for whatever the bot sends unasked. */
  start(): void;
  /** A reply came without `hello`. With no event stream either, a plain bot has the address now. */
  doubt(): void;
}

export function createListener(
  host: AdapterHost,
  settings: AdapterSettings,
  wire: Wire,
  call: Call,
  readReply: ReadReply,
  signal: AbortSignal,
): Listener {
  const redial = createRedial(() => void listen(), signal);
  const stream: Source = { streams: new Set() };
  let listening = false;

  async function listen(): Promise<void> {
    const events = wire.hello?.events;
    let fault: Fault | undefined;
    listening = !!wire.hello && !signal.aborted;
    if (!listening) return;
    try {
      const headers = await settings.headers();
      const after = host.cursor();
      const url = new URL(events ?? '', settings.endpoint);
      url.searchParams.set('conversationId', host.conversationId);
      if (after !== null) url.searchParams.set('after', after);
      const response = await (events
        ? call(url, headers, undefined, { cache: 'no-store', timeoutMs: IDLE_MS })
        : call(settings.endpoint, headers, {
            control: 'resume',
            conversationId: host.conversationId,
            after,
          }));
      listener.lost = undefined;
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
      if (!broke && !listener.lost) host.report(fault);
      if (!events && !broke && fault.code !== 'unreachable') return void (listening = false);
      listener.lost = broke ? undefined : fault;
      host.status(broke ? 'connecting' : 'offline');
    }
    redial.later(fault?.options.retryAfterMs);
  }

  const listener: Listener = {
    start: () => void (listening || listen()),
    doubt() {
      if (listener.lost?.code !== 'server' || listener.lost.options.resend) return;
      listener.lost = undefined;
      wire.greet();
      host.status('online');
    },
  };
  return listener;
}

/** Asks the server to end the reply that it is writing. */
export async function sendStop(
  host: AdapterHost,
  settings: AdapterSettings,
  call: Call,
): Promise<void> {
  const frame = { control: 'stop', conversationId: host.conversationId };
  await call(settings.endpoint, await settings.headers(), frame);
}
