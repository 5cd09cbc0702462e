import { Field } from '../dialects/field.js';
import { Fault } from '../model/fault.js';
import { randomId } from '../model/id.js';
import type { JsonObject } from '../model/json.js';
import { limits } from '../model/limits.js';
import type { Reply } from './conversation.js';
import { isSecret, summaryOf } from './history/record.js';
import type { Entry, NewEntry, Summary } from './store/store.js';

/** The relay's own frames. A bot that speaks the exact wire itself must not confuse the widget. */
const reserved = /^(hello|ack|resume|resumed|switch|visitor|history|list|ping|pong)$/;
/** Frames that are part of the conversation, and so are kept and replayed as messages are. */
const recorded = /^(agent|rating|end)$/;
const streamKey = /^(id|delta|done|text|error)$/i;

/** Replies in a row, whose deltas without an id make one message. */
interface Run {
  /** The id given to that message, until it ends. */
  open?: string;
}

function isStream(reply: Reply): reply is AsyncIterable<Reply> {
  return typeof reply === 'object' && reply !== null && Symbol.asyncIterator in reply;
}

const deltaText = (delta: unknown): string =>
  typeof delta === 'string' || typeof delta === 'number' ? String(delta) : '';

function flatten(reply: Reply): Reply[] {
  return Array.isArray(reply) ? (reply as Reply[]).flatMap(flatten) : [reply];
}

/** A piece of a stream in the one spelling that the log and the widget's transports look for. */
function normalizeStreamKeys(payload: JsonObject, id: string, done?: boolean): JsonObject {
  const entries = Object.entries(payload).map(
    ([key, value]) => [streamKey.test(key) ? key.toLowerCase() : key, value] as const,
  );
  return { ...Object.fromEntries(entries), id, done: done || undefined };
}

/** Turns replies into log entries, each payload with an id, and writes them in order. */
export class ReplyWriter {
  private readonly run: Run = {};
  private count = 0;
  /** The text of each open stream. Its preview needs all of it, since long reasoning may come first. */
  private streamed?: Map<string, string>;

  /** `answers` is the id of the visitor's message, unless the bot speaks unasked. */
  constructor(
    private readonly write: (entry: NewEntry) => Promise<unknown>,
    /** Whether entries say what they change in a user's list of conversations. */
    private readonly summarizes: boolean,
    private readonly answers?: string,
  ) {}

  /** Everything up to the first stream is handed to `write` before this returns. */
  async send(reply: Reply, run = this.run): Promise<void> {
    let writes: Promise<unknown>[] = [];
    for (const item of flatten(reply)) {
      if (isStream(item)) {
        await Promise.all([...writes, this.end(run)]);
        writes = [];
        await this.stream(item);
      } else {
        writes.push(this.payload(item, run));
      }
    }
    await (writes.length === 1 ? writes[0] : Promise.all(writes));
  }

  /** Ends the message that deltas without an id have begun, if there is one. */
  end(run = this.run, error?: true): Promise<unknown> | undefined {
    const id = run.open;
    run.open = undefined;
    return id === undefined ? id : this.entry('done', id, { id, done: true, error });
  }

  /** Derived from the message, so that a second attempt gives its replies the same ids. */
  private nextId(): string {
    return this.answers === undefined ? randomId() : `${this.answers}.${++this.count}`;
  }

  private async stream(pieces: AsyncIterable<Reply>): Promise<void> {
    const run: Run = {};
    try {
      for await (const piece of pieces) {
        if (piece !== '')
          await this.send(typeof piece === 'string' ? { delta: piece } : piece, run);
      }
    } catch (error) {
      await this.end(run, true);
      throw error;
    }
    await this.end(run);
  }

  /** Reads the wire's keys as the widget does: in any letter case, and a flag also as text. */
  private async payload(reply: Reply, run: Run): Promise<unknown> {
    if (reply === null || reply === undefined) return;
    const text = typeof reply === 'object' ? undefined : String(reply);
    if (text?.trim() === '') return;
    const payload = text === undefined ? (reply as JsonObject) : { type: 'text', text };
    const field = new Field(payload);
    const control = field.get('control').word();
    const own = field.get('id').text();
    if (control && !recorded.test(control)) return this.control(control, payload, own);

    const delta = field.get('delta');
    const done = field.get('done').flag();
    const streams = done || delta.present || delta.value === '';
    const joins = streams && !own;
    const id = own ?? (joins ? (run.open ??= this.nextId()) : this.nextId());
    if (joins && done) run.open = undefined;
    const write = async (): Promise<unknown> =>
      streams
        ? this.entry(done ? 'done' : 'delta', id, normalizeStreamKeys(payload, id, done))
        : this.entry('whole', id, own ? payload : { ...payload, id });
    return joins || run.open === undefined ? write() : Promise.all([this.end(run), write()]);
  }

  private control(kind: string, payload: JsonObject, own?: string): Promise<unknown> | undefined {
    if (reserved.test(kind)) return;
    const id = kind === 'error' && (own ?? this.answers);
    return id
      ? this.entry('failure', id, { ...payload, control: kind, id })
      : this.entry('notice', '', payload);
  }

  private entry(part: Entry['part'], id: string, payload: JsonObject): Promise<unknown> {
    const frame = JSON.stringify(payload);
    if (frame.length > limits.payloadChars) {
      throw new Fault('server', `A payload is longer than ${limits.payloadChars} characters.`);
    }
    const text = part === 'delta' ? deltaText(payload.delta) : undefined;
    const secret = (part === 'whole' && isSecret(frame)) || undefined;
    const summary = this.summarizes && !secret ? this.summarize(part, id, frame, text) : undefined;
    return this.write({ part, id, time: Date.now(), frame, text, secret, summary });
  }

  private summarize(
    part: Entry['part'],
    id: string,
    frame: string,
    text = '',
  ): Summary | undefined {
    const streams = (this.streamed ??= new Map<string, string>());
    const streamed = streams.get(id) ?? '';
    if (part === 'delta' && streamed.length < limits.textChars) streams.set(id, streamed + text);
    if (part !== 'done' && part !== 'whole') return undefined;
    streams.delete(id);
    return summaryOf(frame, streamed);
  }
}
