import type { IncomingMessage } from 'node:http';
import { causeOf, isRecord } from '../../model/json.js';
import type { Bot } from '../connectors/connector.js';
import type { Logger } from '../log.js';
import { isListed, isLoopback } from '../origins.js';
import { Refusal } from '../requests.js';
import type { Settings } from '../settings.js';
import { requestStop } from '../stop.js';
import type { Entry, Store } from '../store/store.js';
import { conversationIdPattern } from '../stored-conversation.js';
import { replayAfter } from './replay.js';

/** Decides whether a visitor may use a conversation. `token` is what the owner gave the widget. */
export type Authorize = (
  token: string | undefined,
  conversationId: string,
) => boolean | Promise<boolean>;

/** Who is asking. A visitor on this machine, with no proxy between, has no `address`. */
export interface Caller {
  readonly conversationId: string;
  readonly address?: string;
  readonly token?: string;
}

/** A socket or an event stream. */
export interface Reader {
  send(frame: string): void;
  /** Only on a socket: over HTTP the response to a message acknowledges it. */
  acknowledge?(id: string): void;
  /** Ends it, so that the widget connects again and resumes. */
  end(): void;
}

interface Parts {
  readonly store: Store;
  readonly log: Logger;
  readonly settings: Settings;
  readonly authorize?: Authorize;
  readonly bot: Pick<Bot, 'generates' | 'textOnly'>;
  readonly wake: (conversationId: string) => void;
}

/** One address may be a whole office, so it gets the share of this many conversations. */
const conversationsPerAddress = 10;
const readersPerAddress = 200;
const minuteMs = 60_000;

export function readConversationId(value: unknown): string {
  if (typeof value === 'string' && conversationIdPattern.test(value)) return value;
  throw new Refusal(400, 'conversationId: expected 16 to 128 random letters, digits, - or _.');
}

export function readFrame(json: unknown): Record<string, unknown> {
  if (isRecord(json)) return json;
  throw new Refusal(400, 'Expected a JSON object.');
}

export function idOf({ id }: Record<string, unknown>): string | undefined {
  const text = typeof id === 'number' ? String(id) : id;
  return typeof text === 'string' && text && text.length <= 128 ? text : undefined;
}

/** What both transports share: who may come in, how often, and what they may read. */
export class ChatService {
  stopping = false;
  readonly settings: Settings;
  readonly log: Logger;
  private readonly readers = new Set<Reader>();
  private readonly readersAt = new Map<string, number>();

  constructor(private readonly parts: Parts) {
    ({ settings: this.settings, log: this.log } = parts);
  }

  /** A URL of the relay's, absolute when `publicUrl` says where that is. */
  url(path: string): string {
    return (this.settings.publicUrl ?? '') + path;
  }

  hello(events?: string): string {
    const { generates, textOnly } = this.parts.bot;
    const uploads = this.settings.uploadBytes && !textOnly ? this.url('/chat/uploads') : undefined;
    const tools = generates && { stop: true, regenerate: true };
    return JSON.stringify({ control: 'hello', ping: true, events, uploads, ...tools });
  }

  /** Only browsers send an origin, and only they can be made to call on a stranger's behalf. */
  checkOrigin({ socket, headers: { origin, host } }: IncomingMessage): void {
    if (origin === undefined) return;
    const { origins = [], publicUrl } = this.settings;
    const url = URL.canParse(origin) ? new URL(origin) : undefined;
    // Any site can point its own name at loopback, and so pass for the relay's host without TLS.
    const rebound =
      url?.protocol === 'http:' &&
      !isLoopback(url.hostname) &&
      isLoopback(socket.localAddress ?? '');
    const own =
      (url && url.host === host && !rebound) || (publicUrl && new URL(publicUrl).origin === origin);
    const listed = origins.length
      ? origins.includes('*') || isListed(origin, origins)
      : url && isLoopback(url.hostname);
    if (own || listed) return;
    this.log.warn('origin-refused', { origin: origin.slice(0, 200) });
    throw new Refusal(403, 'This site is not among the origins that the relay allows.');
  }

  /** A peer on this machine is taken for a proxy. One IPv6 network counts as one address. */
  addressOf({ socket, headers }: IncomingMessage): string | undefined {
    const peer = socket.remoteAddress ?? '::1';
    const { proxies = isLoopback(peer) ? 1 : 0 } = this.settings;
    const chain = [...(String(headers['x-forwarded-for'] ?? '').match(/[^\s,]+/g) ?? []), peer];
    const address = chain.at(-1 - proxies) ?? chain[0] ?? peer;
    if (isLoopback(address)) return undefined;
    const ipv4 = /^(?:::ffff:)?([\d.]+)(?::\d+)?$/.exec(address)?.[1];
    const [head = '', tail = ''] = address.split('::').map((half) => half.split(':'));
    const zeros = Array<string>(Math.max(0, 8 - head.length - tail.length)).fill('0');
    return ipv4 ?? [...head, ...zeros, ...tail].slice(0, 4).join(':');
  }

  /** Checks the caller's token, and counts one use of `what` against its rate. */
  async admit(caller: Caller, what: 'messages' | 'uploads' | 'resumes' | 'stops'): Promise<void> {
    const { store, settings, authorize } = this.parts;
    const { conversationId, address, token } = caller;
    this.checkRunning();
    const most = what === 'uploads' ? settings.uploadsPerMinute : settings.messagesPerMinute;
    let waitMs = 0;
    if (address) {
      waitMs = await store.limit(`${what}@${address}`, most * conversationsPerAddress, minuteMs);
    }
    if (!waitMs && authorize && !(await authorize(token, conversationId))) {
      throw new Refusal(401, 'The token is missing or wrong.');
    }
    waitMs ||= await store.limit(`${what}:${conversationId}`, most, minuteMs);
    if (waitMs) throw new Refusal(429, `Too many ${what} in one minute.`, waitMs);
  }

  /** Resolves once the message is stored, now or before. It changes `frame`: a copy is costly. */
  async accept(caller: Caller, frame: Record<string, unknown>): Promise<void> {
    const { conversationId, token } = caller;
    const id = idOf(frame);
    if (!id) throw new Refusal(400, 'id: expected text of 1 to 128 characters.');
    await this.admit(caller, 'messages');
    // Some dialects have an object there, which stays as it is.
    frame.text = typeof frame.text === 'number' ? String(frame.text) : (frame.text ?? undefined);
    frame.id = id;
    frame.conversationId = conversationId;
    if ('token' in frame) frame.token = undefined;
    const queued = serialise(token ? [frame, token] : [frame]);
    this.checkRunning();
    const outcome = await this.parts.store.accept(conversationId, id, queued);
    if (outcome === 'full') throw new Refusal(503, 'Too many messages wait for the bot.', 5000);
    this.parts.wake(conversationId);
  }

  async stopReply(caller: Caller): Promise<void> {
    if (!this.parts.bot.generates) return;
    await this.admit(caller, 'stops');
    await requestStop(this.parts.store, caller.conversationId);
  }

  /** Counts the reader as open, until the returned function is called. */
  register(reader: Reader, address: string | undefined): () => void {
    this.checkRunning();
    const seated = (address && this.readersAt.get(address)) || 0;
    if (this.readers.size >= this.settings.connections || seated >= readersPerAddress) {
      this.log.warn('connection-refused', { open: this.readers.size });
      throw new Refusal(503, 'Too many open connections.', 5000);
    }
    this.readers.add(reader);
    if (address) this.readersAt.set(address, seated + 1);
    return () => {
      if (!this.readers.delete(reader) || !address) return;
      const left = (this.readersAt.get(address) ?? 1) - 1;
      if (left) this.readersAt.set(address, left);
      else this.readersAt.delete(address);
    };
  }

  /** Sends what came after the payload `after`, then all that comes. Returns the way to stop. */
  feed(conversationId: string, after: unknown, reader: Reader): () => void {
    const send = ({ part, id, frame }: Entry): void => {
      // A widget that missed the first ack would take this for a refusal, and send the repeat.
      if (part === 'failure') reader.acknowledge?.(id);
      reader.send(frame);
    };
    return this.parts.store.follow(conversationId, {
      history: (entries) => replayAfter(entries, after, Date.now()).forEach(send),
      entry: send,
      lost: () => reader.end(),
    });
  }

  /**
   * The frames after the payload `after`, up to any stream that is still open. A caller may get
   * these on an event stream as well, and the deltas of an open stream would then show twice.
   */
  missed(conversationId: string, after: unknown): Promise<string[]> {
    return new Promise((resolve, reject) => {
      const unfollow = this.parts.store.follow(conversationId, {
        history(log) {
          queueMicrotask(() => unfollow());
          const entries = replayAfter(log, after, Date.now());
          const done = new Set(entries.filter(({ part }) => part === 'done').map(({ id }) => id));
          const open = entries.findIndex(({ part, id }) => part === 'delta' && !done.has(id));
          resolve(entries.slice(0, open < 0 ? undefined : open).map(({ frame }) => frame));
        },
        entry: () => undefined,
        lost: () => reject(new Error('The store was lost.')),
      });
    });
  }

  /** Whether a reader with this much unread must go. It loses nothing: it can resume. */
  isTooSlow(unreadBytes: number): boolean {
    if (unreadBytes <= this.settings.readerBytes) return false;
    this.log.warn('slow-reader', { unreadBytes });
    return true;
  }

  endReaders(): void {
    for (const reader of this.readers) reader.end();
  }

  /** What to tell the caller of an error. Any but a refusal is the relay's own trouble. */
  refusalFor(error: unknown): Refusal {
    if (error instanceof Refusal) return error;
    this.log.error('request-failed', { cause: causeOf(error) });
    return new Refusal(503, 'The relay cannot do this now.', 1000);
  }

  checkRunning(): void {
    if (this.stopping) throw new Refusal(503, 'The relay is stopping.', 1000);
  }
}

function serialise(value: unknown): string {
  try {
    return JSON.stringify(value);
  } catch {
    throw new Refusal(400, 'The message is nested too deeply.');
  }
}
