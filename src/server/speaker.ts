import { Fault } from '../model/fault.js';
import { randomId } from '../model/id.js';
import { isRecord, type JsonObject } from '../model/json.js';
import { limits } from '../model/limits.js';
import type { Reply } from './conversation.js';
import type { Entry } from './store/store.js';

/** The relay's own frames. A bot that speaks the exact wire itself must not confuse the widget. */
const reserved = /^(hello|ack|resume|ping|pong)$/i;

function isStream(reply: Reply): reply is AsyncIterable<Reply> {
  return typeof reply === 'object' && reply !== null && Symbol.asyncIterator in reply;
}

function flatten(reply: Reply): Reply[] {
  return Array.isArray(reply) ? (reply as Reply[]).flatMap(flatten) : [reply];
}

/** Turns replies into log entries, each payload with an id, and writes them in order. */
export class Speaker {
  private count = 0;

  /** `answers` is the id of the visitor's message, unless the bot speaks unasked. */
  constructor(
    private readonly write: (entry: Entry) => Promise<unknown>,
    private readonly answers?: string,
  ) {}

  /** Everything up to the first stream is handed to `write` before this returns. */
  async say(reply: Reply): Promise<void> {
    let writes: Promise<unknown>[] = [];
    for (const item of flatten(reply)) {
      if (isStream(item)) {
        await Promise.all(writes);
        writes = [];
        await this.stream(item);
      } else {
        writes.push(this.payload(item));
      }
    }
    await (writes.length === 1 ? writes[0] : Promise.all(writes));
  }

  /** Derived from the message, so that a second attempt gives its replies the same ids. */
  private nextId(): string {
    return this.answers === undefined ? randomId() : `${this.answers}.${++this.count}`;
  }

  private async stream(pieces: AsyncIterable<Reply>): Promise<void> {
    let id: string | undefined;
    try {
      for await (const piece of pieces) {
        const bare = isRecord(piece) && piece.id === undefined ? piece : undefined;
        if (piece === '' || piece === null || piece === undefined) continue;
        if (typeof piece === 'string' || typeof bare?.delta === 'string') {
          await this.payload({
            ...(bare ?? { delta: piece as string }),
            id: (id ??= this.nextId()),
          });
        } else if (id === undefined || bare?.control) {
          await this.say(piece);
        } else {
          await this.payload({ ...(bare?.done ? bare : {}), id, done: true });
          id = undefined;
          if (!bare?.done) await this.say(piece);
        }
      }
    } catch (error) {
      if (id !== undefined) await this.payload({ id, done: true, error: true });
      throw error;
    }
    if (id !== undefined) await this.payload({ id, done: true });
  }

  private async payload(reply: Reply): Promise<unknown> {
    if (reply === null || reply === undefined) return;
    const text = typeof reply === 'object' ? undefined : String(reply);
    if (text?.trim() === '') return;
    if (text !== undefined) {
      const id = this.nextId();
      return this.entry('whole', id, { type: 'text', text, id });
    }
    const payload = reply as JsonObject;
    if (typeof payload.control === 'string' && reserved.test(payload.control)) return;
    let part: Entry['part'] = 'whole';
    if (payload.control) part = 'notice';
    else if (payload.done) part = 'done';
    else if (payload.delta !== undefined) part = 'delta';
    const own = typeof payload.id === 'string' || typeof payload.id === 'number' ? payload.id : '';
    const failed = payload.control === 'error' && (String(own) || this.answers);
    if (failed) return this.entry('failure', failed, { ...payload, id: failed });
    const id = part === 'notice' ? '' : String(own) || this.nextId();
    return this.entry(part, id, id && own === '' ? { ...payload, id } : payload);
  }

  private entry(part: Entry['part'], id: string, payload: JsonObject): Promise<unknown> {
    const frame = JSON.stringify(payload);
    if (frame.length > limits.payloadChars) {
      throw new Fault('server', `A payload is longer than ${limits.payloadChars} characters.`);
    }
    return this.write({ part, id, time: Date.now(), frame });
  }
}
