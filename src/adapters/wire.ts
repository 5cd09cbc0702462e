import { encodeLazily } from '../dialects/lazy.js';
import type { Adapter, AdapterHost, AdapterSettings } from '../model/adapter.js';
import { Fault, rejectAsNotLoaded, type FaultCode } from '../model/fault.js';
import { causeOf, isRecord, parseJson, type JsonObject } from '../model/json.js';
import { limits } from '../model/limits.js';
import type { Outgoing } from '../model/outgoing.js';
import { namedByServer, readHello, readText, type Hello } from './hello.js';
import type { Resumption } from './resumption.js';
import { frameFault } from './status.js';
import type { Frame, GreetedWire, Joiner, Log, Source } from './wire-types.js';

/** How long dots show for a reply that comes by another way than the request. */
export const AWAIT_MS = 60_000;

/** Shows dots until a message arrives or `ms` pass. Without `ms` it ends them. */
export function awaitReply(host: AdapterHost, ms?: number): void {
  host.deliver({ events: [{ type: 'typing', on: !!ms, ms }] });
}

/** Whether a bot is likely to answer. It need not, when told unseen that a link was followed. */
export const expectsReply = ({ utterance }: Outgoing): boolean =>
  !utterance.hidden || utterance.kind === 'text';

/** A failure to get the owner's credentials. The request certainly never left. */
export function credentialsFailed(error: unknown): never {
  throw new Fault('denied', `The token or headers failed: ${causeOf(error)}`, { resend: true });
}

/** What the plain wire is over both HTTP and WebSocket. */
export class Wire implements GreetedWire {
  hello?: Hello;
  sends = 0;
  /** Set once its code has loaded, which a plain bot never needs. */
  resumption?: Resumption;
  /** The same on both transports. */
  readonly methods: Pick<Adapter, 'upload' | 'earlier' | 'list' | 'remove'> = {
    upload: (file, options) =>
      import('./upload.js').then(
        ({ uploadByWire }) => uploadByWire(this.host, this.settings, this.hello, file, options),
        rejectAsNotLoaded,
      ),
    earlier: async () => (await this.loadResumption()).history.earlier(),
    list: async () => (await this.loadResumption()).history.list(),
    remove: () =>
      this.hello?.delete &&
      void this.loadResumption().then(
        (resumption) => resumption.remove(),
        () => undefined,
      ),
  };
  /** The server has named this conversation, or has already named another. */
  #named: boolean;

  constructor(
    readonly host: AdapterHost,
    readonly settings: AdapterSettings,
    readonly transmit: GreetedWire['transmit'],
    readonly overSocket?: boolean,
  ) {
    const memo = host.recall();
    this.#named = namedByServer.has(host.conversationId);
    if (isRecord(memo)) this.hello = readHello(memo);
    else this.greet(namedByServer.get(host.conversationId));
    this.#declare();
  }

  /** Remembers what the server said, or with nothing that it is a plain bot after all. */
  greet(hello?: Hello): void {
    if (JSON.stringify(hello) === JSON.stringify(this.hello)) return;
    this.hello = hello;
    // The record also holds the history's cursor.
    this.host.remember(hello ? { ...(this.host.recall() as JsonObject), ...hello } : null);
    this.#declare();
  }

  get log(): Log {
    return this.resumption?.log ?? this.host;
  }

  /** The frame of a message. Whatever fails here certainly never left. */
  async encode(outgoing: Outgoing, signedIn: boolean): Promise<JsonObject> {
    const { utterance } = outgoing;
    this.sends++;
    const frame = await encodeLazily(outgoing).catch(rejectAsNotLoaded);
    if (utterance.kind === 'start')
      return signedIn && this.mayJoin() ? { ...frame, join: true } : frame;
    if (!this.hello) return frame;
    const isSecret = utterance.sensitive || (utterance.kind === 'text' && utterance.secret);
    const forHistory = this.resumption?.history.fieldsFor(outgoing);
    return { ...frame, ...forHistory, ...(isSecret && { echo: false }) };
  }

  mayJoin(): boolean {
    return !this.#named && !this.host.messages().some(({ from }) => from === 'visitor');
  }

  async loadResumption(): Promise<Resumption> {
    const { Resumption } = await import('./resumption.js').catch(rejectAsNotLoaded);
    return (this.resumption ??= new Resumption(this));
  }

  /** Takes the text of one event, line or frame. */
  take(text: string, source: Source): void {
    const read = (frames: string): void => this.#read(frames, source);
    if (!source.joiner && !this.hello && this.#mayBeToken(text, source)) {
      source.joiner = import('./joiner.js').then(
        ({ createJoiner }) => createJoiner(this.host, this.settings, source, read),
        (): Joiner => ({ take: read, end: () => undefined }),
      );
    }
    if (source.joiner) void source.joiner.then((joiner) => joiner.take(text));
    else read(text);
  }

  #mayBeToken(text: string, source: Source): boolean {
    if (/"token"|"done": ?false/.test(text)) return true;
    if (text.includes('"control"')) return false;
    if (this.settings.joinsTokens) return true;
    source.shortEvents = text.length < 24 ? (source.shortEvents ?? 0) + 1 : 0;
    return !text.includes('"id"') && (source.shortEvents > 2 || text.includes('"delta"'));
  }

  /** Handles the control frames in a text, and hands the rest to the conversation. */
  #read(text: string, source: Source): void {
    const receive = (payload: unknown): void => this.log.receive(payload);
    const json = text.length > limits.payloadChars ? undefined : parseJson(text);
    const frames: unknown[] = [json].flat();
    if (!frames.some(isRecord)) return text.trim() ? receive(text) : undefined;
    let payloads: unknown[] = [];
    const flush = (): void => {
      if (payloads.length) receive(Array.isArray(json) ? payloads : json);
      payloads = [];
    };
    for (const frame of frames) {
      if (isRecord(frame) && frame.control) flush();
      if (!isRecord(frame) || !this.#control(frame, source)) payloads.push(frame);
    }
    flush();
  }

  /** Marks the source's open streams as stopped short, and tells whether it had any. */
  cut({ streams }: Source, fault: FaultCode = 'cut', ids = [...streams]): boolean {
    const events = ids.flatMap((id) =>
      streams.delete(id) ? ({ type: 'done', id, fault } as const) : [],
    );
    if (events.length) this.log.deliver({ events });
    return events.length > 0;
  }

  #declare(): void {
    const { hello } = this;
    this.host.setAbilities({
      exact: !!hello,
      stop: hello?.stop,
      regenerate: hello?.regenerate,
      edit: hello?.edit,
      list: hello?.list,
      upload: !!(hello?.uploads ?? this.settings.option('upload-url')),
    });
  }

  /** Returns whether the frame was the wire's own. */
  #control(frame: Frame, source: Source): boolean {
    const id = readText(frame.id) ?? '';
    const kind = readText(frame.control)?.toLowerCase();
    if (this.resumption?.take(frame, kind, id, source)) return true;
    if (kind === 'hello') {
      const hello = readHello(frame);
      this.greet(hello);
      source.greeted?.(hello);
    } else if (kind === 'ack') source.answered?.(id);
    else if (kind === 'error') this.#error(frame, id, source);
    else if (kind === 'switch') this.#switch(readText(frame.conversationId), id, source);
    else if (kind !== 'pong') {
      if (id && 'delta' in frame && !frame.done) source.streams.add(id);
      else source.streams.delete(id);
      return false;
    }
    return true;
  }

  #error(frame: Frame, id: string, source: Source): void {
    const { host, hello } = this;
    const fault = frameFault(frame, !!hello);
    if (id && source.answered?.(id, fault)) return;
    const streaming = id ? source.streams.delete(id) : this.cut(source, fault.code);
    const type = streaming ? 'done' : 'receipt';
    // An exact server has used this id up. As a payload's id, it counts once and is the cursor.
    const used = hello && !streaming ? id : undefined;
    if (id)
      this.log.deliver({ id: used, events: [{ type, id, state: 'failed', fault: fault.code }] });
    host.report(fault, !id && !streaming);
  }

  #switch(conversationId: string | undefined, id: string, source: Source): void {
    if (conversationId && !this.#named) {
      this.#named = true;
      namedByServer.set(conversationId, this.hello);
      if (this.host.switchTo(conversationId)) return;
    }
    source.declined?.(id);
  }
}
