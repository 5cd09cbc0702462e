import { encodeLazily } from '../dialects/lazy.js';
import type { Adapter, AdapterHost, AdapterSettings } from '../model/adapter.js';
import { Fault, notLoaded, type FaultCode } from '../model/fault.js';
import { causeOf, isRecord, parseJson, type JsonObject } from '../model/json.js';
import { limits } from '../model/limits.js';
import type { Outgoing } from '../model/outgoing.js';
import { statusFault } from './status.js';

/** How long dots show for a reply that comes by another way than the request. */
export const AWAIT_MS = 60_000;

/** What a server that opted in to exact delivery said. */
export type Hello = {
  readonly events?: string;
  readonly uploads?: string;
  readonly ping?: boolean;
  readonly stop?: boolean;
  readonly regenerate?: boolean;
};

/** One reply or socket, as `Wire.take` needs it. */
export interface Source {
  /** Ids of the streams that it has begun and not ended. */
  readonly streams: Set<string>;
  greeted?(hello: Hello): void;
  /** The server has stored message `id`, or refuses it. Returns whether a send waited for that. */
  answered?(id: string, fault?: Fault): boolean;
}

/** What the plain wire is over both HTTP and WebSocket. */
export interface Wire {
  hello?: Hello;
  /** Remembers what the server said, or with nothing that it is a plain bot after all. */
  greet(hello?: Hello): void;
  /** Handles the control frames in a text, and hands the rest to the conversation. */
  take(text: string, source: Source): void;
  /** Marks the source's open streams as stopped short, and tells whether it had any. */
  cut(source: Source, fault?: FaultCode): boolean;
  upload: NonNullable<Adapter['upload']>;
}

/** Shows dots until a message arrives or `ms` pass. Without `ms` it ends them. */
export function awaitReply(host: AdapterHost, ms?: number): void {
  host.deliver({ events: [{ type: 'typing', on: !!ms, ms }] });
}

/** Whether a bot is likely to answer. It need not, when told unseen that a link was followed. */
export const expectsReply = ({ utterance }: Outgoing): boolean =>
  !utterance.hidden || utterance.kind === 'text';

/** The frame and the owner's credentials. Whatever fails here certainly never left. */
export function prepare<Extra>(
  outgoing: Outgoing,
  extra: Promise<Extra>,
): Promise<[JsonObject, Extra]> {
  return Promise.all([
    encodeLazily(outgoing).catch((error) => Promise.reject(notLoaded(error))),
    extra.catch((error) => {
      throw new Fault('denied', `The token or headers failed: ${causeOf(error)}`, { resend: true });
    }),
  ]);
}

export function createWire(host: AdapterHost, settings: AdapterSettings): Wire {
  const declare = (): void =>
    host.able({
      exact: !!wire.hello,
      stop: wire.hello?.stop,
      regenerate: wire.hello?.regenerate,
      upload: !!(wire.hello?.uploads ?? settings.option('upload-url')),
    });
  const textOf = (value: unknown): string | undefined =>
    typeof value === 'number' || (typeof value === 'string' && value) ? String(value) : undefined;

  /** Returns whether the frame was the wire's own. */
  function control(frame: Record<string, unknown>, source: Source): boolean {
    const id = textOf(frame.id);
    const kind = textOf(frame.control)?.toLowerCase();
    if (kind === 'hello') {
      const hello = {
        events: textOf(frame.events),
        uploads: textOf(frame.uploads),
        ping: !!frame.ping,
        stop: !!frame.stop,
        regenerate: !!frame.regenerate,
      };
      wire.greet(hello);
      source.greeted?.(hello);
    } else if (kind === 'ack') {
      if (id) source.answered?.(id);
    } else if (kind === 'error') {
      const cause = `The server reports: ${textOf(frame.message) ?? 'an error'}`;
      const fault = statusFault(Number(frame.status), cause, frame.retryAfter, !!wire.hello);
      if (id && source.answered?.(id, fault)) return true;
      const streaming = id ? source.streams.delete(id) : wire.cut(source, fault.code);
      if (id) {
        const type = streaming ? 'done' : 'receipt';
        host.deliver({
          // An exact server has used this id up. As a payload's id, it counts once and is the cursor.
          id: wire.hello && !streaming ? id : undefined,
          events: [{ type, id, state: 'failed', fault: fault.code }],
        });
      }
      host.report(fault, !id && !streaming);
    } else if (kind !== 'pong') {
      if (id && 'delta' in frame && !frame.done) source.streams.add(id);
      else if (id) source.streams.delete(id);
      return false;
    }
    return true;
  }

  const remembered = host.recall();
  const wire: Wire = {
    hello: isRecord(remembered) ? remembered : undefined,
    greet(hello) {
      if (JSON.stringify(hello) === JSON.stringify(wire.hello)) return;
      wire.hello = hello;
      host.remember(hello ?? null);
      declare();
    },
    take(text, source) {
      const json = text.length > limits.payloadChars ? undefined : parseJson(text);
      const frames: unknown[] = [json].flat();
      if (!frames.some(isRecord)) return text.trim() ? host.receive(text) : undefined;
      let payloads: unknown[] = [];
      const flush = (): void => {
        if (payloads.length) host.receive(Array.isArray(json) ? payloads : json);
        payloads = [];
      };
      for (const frame of frames) {
        if (isRecord(frame) && frame.control) flush();
        if (!isRecord(frame) || !control(frame, source)) payloads.push(frame);
      }
      flush();
    },
    cut({ streams }, fault = 'cut') {
      const events = [...streams].map((id) => ({ type: 'done', id, fault }) as const);
      streams.clear();
      if (events.length) host.deliver({ events });
      return events.length > 0;
    },
    upload: (file, options) =>
      import('./upload.js').then(
        ({ uploadByWire }) => uploadByWire(host, settings, wire.hello, file, options),
        (error) => Promise.reject(notLoaded(error)),
      ),
  };
  declare();
  return wire;
}
