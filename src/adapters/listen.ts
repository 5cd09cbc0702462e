import { backOff } from '../model/back-off.js';
import { Fault } from '../model/fault.js';
import { isRecord, parseJson, type JsonObject } from '../model/json.js';
import { hasToken, readReply, type Call } from './http-calls.js';
import { pause } from './pause.js';
import { createRedial, type Redial } from './redial.js';
import type { Resumption } from './resumption.js';
import type { Source } from './wire-types.js';
import type { Wire } from './wire.js';

/** An event stream with no keep-alive for this long is taken for dead. */
const IDLE_MS = 60_000;
/** One that has brought no byte after this long may be held back by a proxy. */
const SILENT_MS = 3000;
/** The least time from one poll to the next, and twice that after one with no news. */
const POLL_MS = 1000;
const NOTIFY_MS = 15_000;

const isHello = (frame: unknown): boolean =>
  isRecord(frame) && /^hello$/i.test(String(frame.control));

/** Receives over HTTP what a server sends after `hello`: by an event stream, or else by polling. */
export class Listener {
  /** Why the server cannot be listened to. */
  lost?: Fault;
  readonly #wire: Wire;
  readonly #resumption: Resumption;
  readonly #call: Call;
  readonly #signal: AbortSignal;
  readonly #redial: Redial;
  readonly #source: Source = { streams: new Set() };
  #listening = false;
  /** A proxy was found to hold the event stream back. */
  #polling = false;
  #notifying?: Promise<unknown>;
  #stopAgain?: ReturnType<typeof setTimeout>;

  constructor(wire: Wire, resumption: Resumption, call: Call, signal: AbortSignal) {
    this.#wire = wire;
    this.#resumption = resumption;
    this.#call = call;
    signal.addEventListener('abort', () => clearTimeout(this.#stopAgain));
    this.#signal = signal;
    this.#redial = createRedial(() => void this.#listen(), signal);
  }

  /** Catches up from the cursor, and with `events` stays for whatever the bot sends unasked. */
  start(): void {
    if (!this.#listening) void this.#listen();
  }

  /** A reply came without `hello`. With no event stream either, a plain bot has the address now. */
  replyHadNoHello(): void {
    if (this.lost?.code !== 'server' || this.lost.options.resend) return;
    this.lost = undefined;
    this.#wire.greet();
    this.#wire.host.status('online');
  }

  /** Posts a request, and takes the frames of its answer. */
  async ask(frame: JsonObject): Promise<void> {
    const { settings } = this.#wire;
    const response = await this.#call(settings.endpoint, await settings.headers(), frame);
    await readReply(response, (text) => this.#wire.take(text, { streams: new Set() }));
  }

  /** Posts a Stop even though the adapter or the page closes, and repeats it until it arrives. */
  stop(headers: Record<string, string>, attempt = 0): void {
    const { host, settings } = this.#wire;
    const frame = { control: 'stop', conversationId: host.conversationId };
    const options = { signal: undefined, keepalive: true, timeoutMs: NOTIFY_MS };
    clearTimeout(this.#stopAgain);
    this.#notifying = this.#call(settings.endpoint, headers, frame, options).catch(
      (fault: Fault) => {
        if (!fault.options?.resend || this.#signal.aborted) return;
        this.#stopAgain = setTimeout(() => this.stop(headers, attempt + 1), backOff(attempt));
      },
    );
  }

  /** A Stop that arrived after the next message would stop its reply too. */
  async beforeSend(): Promise<void> {
    await this.#notifying;
    clearTimeout(this.#stopAgain);
  }

  async #listen(): Promise<void> {
    const wire = this.#wire;
    const events = wire.hello?.events;
    let fault: Fault | undefined;
    this.#listening = !!wire.hello && !this.#signal.aborted;
    if (!this.#listening) return;
    try {
      if (!events) await this.#catchUp();
      else if (!this.#polling) await this.#stream(events);
      if (events && this.#polling) await this.#poll();
      this.#listening = !!wire.hello?.events;
    } catch (error) {
      if (this.#signal.aborted) return;
      fault = error instanceof Fault ? error : new Fault('denied', String(error));
      this.#resumption.refused(fault);
      // A stream that breaks is routine; one that cannot be opened is worth a word.
      const broke = fault.code === 'cut';
      if (!broke && !this.lost) wire.host.report(fault);
      this.#listening = !!events || broke || fault.code === 'unreachable';
      if (this.#listening) {
        this.lost = broke ? undefined : fault;
        wire.host.status(broke ? 'connecting' : 'offline');
      }
    }
    this.#resumption.interrupted(this.#source);
    if (this.#listening) this.#redial.later(fault?.options.retryAfterMs);
  }

  async #read(response: Response, heard?: () => void): Promise<void> {
    const wire = this.#wire;
    this.lost = undefined;
    this.#redial.connected();
    wire.log.resuming();
    wire.host.status('online');
    await readReply(response, (text) => wire.take(text, this.#source), IDLE_MS, heard);
  }

  async #postResume(wait?: true): Promise<Response> {
    const { settings } = this.#wire;
    const headers = await settings.headers();
    const frame = { control: 'resume', ...this.#resumption.fields(hasToken(headers)), wait };
    return this.#call(settings.endpoint, headers, frame, { timeoutMs: IDLE_MS });
  }

  async #catchUp(wait?: true): Promise<void> {
    await this.#read(await this.#postResume(wait));
  }

  /** Ends when the server ends the stream, or when polling turns out to work and the stream not. */
  async #stream(events: string): Promise<void> {
    const { settings } = this.#wire;
    const headers = await settings.headers();
    const url = new URL(events, settings.endpoint);
    for (const [name, value] of Object.entries(this.#resumption.fields(hasToken(headers)))) {
      const field = value as string | boolean | string[] | null | undefined;
      if (field !== undefined && field !== null) url.searchParams.set(name, String(field));
    }
    const stream = new AbortController();
    const { signal } = stream;
    this.#signal.throwIfAborted();
    this.#signal.addEventListener('abort', () => stream.abort(), { signal });
    let silent = true;
    const probe = async (): Promise<void> => {
      const works = await this.#pollingWorks().catch(() => false);
      if (!silent) return;
      this.#polling = works;
      if (works) stream.abort();
      else timer = setTimeout(() => void probe(), SILENT_MS);
    };
    let timer = setTimeout(() => void probe(), SILENT_MS);
    const heard = (): void => {
      silent = false;
      clearTimeout(timer);
    };
    try {
      const options = { cache: 'no-store', timeoutMs: IDLE_MS, signal } as const;
      await this.#read(await this.#call(url, headers, undefined, options), heard);
    } catch (error) {
      if (!this.#polling) throw error;
    } finally {
      heard();
      stream.abort();
    }
  }

  /** A server may ignore a POSTed `resume`, so only an answer with more than `hello` counts. */
  async #pollingWorks(): Promise<boolean> {
    let works = false;
    await readReply(await this.#postResume(), (text) => {
      works ||= [parseJson(text) ?? []].flat().some((frame) => !isHello(frame));
    });
    return works;
  }

  /** Goes on until a poll fails. The first does not wait, so that a loss is learnt at once. */
  async #poll(): Promise<void> {
    const { host } = this.#wire;
    for (let wait: true | undefined; this.#wire.hello?.events; wait = true) {
      const [began, cursor] = [Date.now(), host.cursor()];
      await this.#catchUp(wait);
      await this.#pause(began + POLL_MS);
      const idle = wait && host.cursor() === cursor && !this.#source.streams.size;
      if (idle) await this.#pause(began + 2 * POLL_MS);
    }
  }

  async #pause(until: number): Promise<void> {
    if (until > Date.now()) await pause(until - Date.now(), this.#signal);
    this.#signal.throwIfAborted();
  }
}
