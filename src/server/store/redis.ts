import { randomId } from '../../model/id.js';
import type { Logger } from '../log.js';
import { RedisConnection } from './redis-connection.js';
import { abandonedScript, conversationScripts, limitScript } from './redis-scripts.js';
import {
  storeLimits,
  type Entry,
  type Follower,
  type Job,
  type Store,
  type StoredFile,
} from './store.js';

/** In every key, so that a release with another layout never misreads this one's data. */
const format = 'v1';

interface RedisOptions {
  readonly url: string;
  readonly prefix: string;
  readonly expireMs: number;
  /** How long a claim on a conversation outlives the instance that holds it. */
  readonly leaseMs: number;
  readonly log: Logger;
}

type Taken = [message: string, attempt: number, progress: string | null] | null;
type StreamItem = [position: string, fields: [name: string, entry: string]];

/** Compares two stream ids, which are `<milliseconds>-<count>`. */
function isLater(position: string, other: string): boolean {
  const [time = 0, count = 0] = position.split('-').map(Number);
  const [otherTime = 0, otherCount = 0] = other.split('-').map(Number);
  return time === otherTime ? count > otherCount : time > otherTime;
}

/** Each conversation is two streams, its queue and its log, which every instance shares. */
export class RedisStore implements Store {
  private readonly me = randomId();
  private readonly redis: RedisConnection;
  private readonly held = new Set<string>();
  private readonly followers = new Set<() => void>();
  private readonly renewer: NodeJS.Timeout;

  constructor(private readonly options: RedisOptions) {
    this.redis = new RedisConnection(options.url, options.log, () => {
      for (const lose of [...this.followers]) lose();
    });
    this.renewer = setInterval(() => {
      // A renewal that fails is not retried: the claim runs out, and `append` notices.
      for (const id of this.held) this.run('renew', id).catch(() => undefined);
    }, options.leaseMs / 4).unref();
  }

  accept(conversationId: string, id: string, message: string): ReturnType<Store['accept']> {
    return this.run('accept', conversationId, id, message);
  }

  take(conversationId: string): Promise<Job | undefined> {
    return this.claim('take', conversationId);
  }

  finish(job: Job): Promise<Job | undefined> {
    return this.claim('finish', job.conversationId);
  }

  release({ conversationId }: Job): Promise<void> {
    this.held.delete(conversationId);
    return this.run('release', conversationId);
  }

  abandoned(): Promise<string[]> {
    return this.redis.send(['EVAL', abandonedScript, '1', this.key('due')]);
  }

  async append(conversationId: string, entry: Entry, progress?: string): Promise<boolean> {
    const size = String(Buffer.byteLength(entry.frame) + storeLimits.entryBytes);
    const rest = progress === undefined ? [] : [progress];
    return (await this.run('append', conversationId, JSON.stringify(entry), size, ...rest)) === 1;
  }

  /** Subscribes first and reads after, so that nothing falls between the two. */
  follow(conversationId: string, follower: Follower): () => void {
    const log = this.key('log', conversationId);
    let early: string[] | undefined = [];
    let last = '0-0';
    const hear = (message: string): void => {
      if (early) return void early.push(message);
      const space = message.indexOf(' ');
      if (!this.followers.has(lose) || !isLater(message.slice(0, space), last)) return;
      follower.entry(JSON.parse(message.slice(space)) as Entry);
    };
    const stop = (): void => {
      if (!this.followers.delete(lose)) return;
      const leave = (): Promise<void> => this.redis.unsubscribe(log, hear);
      void subscribed.then(leave, leave);
    };
    const lose = (): void => {
      if (!this.followers.has(lose)) return;
      stop();
      follower.lost();
    };
    this.followers.add(lose);
    const subscribed = this.redis.subscribe(log, hear);
    subscribed
      .then(async () => {
        const items = await this.redis.send<StreamItem[]>(['XRANGE', log, '-', '+']);
        if (!this.followers.has(lose)) return;
        last = items.at(-1)?.[0] ?? last;
        follower.history(items.map(([, [, entry]]) => JSON.parse(entry) as Entry));
        const heard = early ?? [];
        early = undefined;
        heard.forEach(hear);
      })
      .catch(lose);
    return stop;
  }

  async has(conversationId: string): Promise<boolean> {
    return (await this.redis.send(['EXISTS', this.key('state', conversationId)])) === 1;
  }

  async get(conversationId: string, key: string): Promise<string | undefined> {
    const state = this.key('state', conversationId);
    return (await this.redis.send<string | null>(['HGET', state, `value:${key}`])) ?? undefined;
  }

  async set(conversationId: string, key: string, value: string | undefined): Promise<void> {
    await this.run('set', conversationId, `value:${key}`, ...(value === undefined ? [] : [value]));
  }

  async putFile(id: string, { type, bytes }: StoredFile): Promise<void> {
    const value = Buffer.concat([Buffer.from(`${type}\n`), bytes]);
    await this.redis.send([
      'SET',
      this.key('file', id),
      value,
      'PX',
      String(this.options.expireMs),
    ]);
  }

  async getFile(id: string): Promise<StoredFile | undefined> {
    const value = await this.redis.send<Buffer | null>(['GET', this.key('file', id)], true);
    if (!value) return undefined;
    const end = value.indexOf('\n');
    return { type: value.toString('utf8', 0, end), bytes: value.subarray(end + 1) };
  }

  limit(name: string, most: number, windowMs: number): Promise<number> {
    const key = this.key('limit', name);
    return this.redis.send(['EVAL', limitScript, '1', key, String(most), windowMs.toFixed()]);
  }

  async ping(): Promise<void> {
    await this.redis.ping();
  }

  close(): Promise<void> {
    clearInterval(this.renewer);
    return this.redis.close();
  }

  private key(...parts: string[]): string {
    return [this.options.prefix, format, ...parts].join(':');
  }

  private async claim(script: 'take' | 'finish', conversationId: string): Promise<Job | undefined> {
    this.held.delete(conversationId);
    const taken = await this.run<Taken>(script, conversationId);
    if (!taken) return undefined;
    this.held.add(conversationId);
    const [message, attempt, progress] = taken;
    return { conversationId, message, attempt, progress: progress ?? undefined };
  }

  // EVAL and not EVALSHA, whose retry after a cache miss would let later calls overtake it.
  private run<Result>(
    script: keyof typeof conversationScripts,
    conversationId: string,
    ...rest: string[]
  ): Promise<Result> {
    const { expireMs, leaseMs } = this.options;
    const keys = ['state', 'queue', 'log', 'ids'].map((part) => this.key(part, conversationId));
    return this.redis.send([
      ...['EVAL', conversationScripts[script], '5', ...keys, this.key('due')],
      ...[conversationId, this.me, String(expireMs), String(leaseMs), ...rest],
    ]);
  }
}
