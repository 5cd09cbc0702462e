import { randomId } from '../../../model/id.js';
import type { Logger } from '../../log.js';
import type {
  Entry,
  Job,
  ListedConversation,
  Log,
  NewEntry,
  NewFile,
  Retention,
  Store,
  StoredFile,
  Subscriber,
  Usage,
} from '../store.js';
import { RedisConnection } from './connection.js';
import { describeFile, readRange } from './files.js';
import { argumentsOf, isLater, pairsOf, parseLog, type StoredLog } from './log.js';
import {
  abandonedScript,
  acquireScript,
  appendFileScript,
  conversationKeys,
  conversationScripts,
  limitScript,
} from './scripts.js';

/** In every key, so that a release with another layout never misreads this one's data. */
const format = 'v1';
/** Uploads are refused once Redis has used this share of its `maxmemory`. */
const fileShare = 0.6;

interface RedisOptions extends Retention {
  readonly url: string;
  readonly prefix: string;
  /** How long a claim on a conversation outlives the instance that holds it. */
  readonly leaseMs: number;
  readonly log: Logger;
}

type Taken = [message: string, attempt: number, progress: string | null] | null;

/** Each conversation is two streams, its queue and its log, which every instance shares. */
export class RedisStore implements Store {
  readonly name = 'redis';
  private readonly me = randomId();
  private readonly redis: RedisConnection;
  private readonly held = new Set<string>();
  /** For each slot that this instance has acquired, the way to renew it. */
  private readonly slots = new Set<() => Promise<unknown>>();
  /** For each subscriber, the way to tell it that it is lost. */
  private readonly subscribers = new Set<() => void>();
  private readonly renewer: NodeJS.Timeout;

  constructor(private readonly options: RedisOptions) {
    this.redis = new RedisConnection(options.url, options.log, () => {
      for (const lose of [...this.subscribers]) lose();
    });
    this.renewer = setInterval(() => {
      // A renewal that fails is not retried: the claim runs out, and `append` notices.
      for (const id of this.held) this.run('renew', id).catch(() => undefined);
      for (const renew of this.slots) renew().catch(() => undefined);
    }, options.leaseMs / 4).unref();
  }

  accept: Store['accept'] = (conversationId, id, message, copy) =>
    this.run('accept', conversationId, id, message, ...(copy ? argumentsOf(copy) : []));

  async missing(conversationId: string, ids: readonly string[]): Promise<string[]> {
    const key = this.key('ids', conversationId);
    const scores = await Promise.all(ids.map((id) => this.redis.send(['ZSCORE', key, id])));
    return ids.filter((_, at) => scores[at] === null);
  }

  take: Store['take'] = (conversationId) => this.takeBy('take', conversationId);
  finish: Store['finish'] = (job) => this.takeBy('finish', job.conversationId);
  abandoned: Store['abandoned'] = () => this.evaluate(abandonedScript, this.key('due'));
  stop: Store['stop'] = (conversationId) => this.run('stop', conversationId);

  release({ conversationId }: Job): Promise<void> {
    this.held.delete(conversationId);
    return this.run('release', conversationId);
  }

  async isStopped({ conversationId }: Job): Promise<boolean> {
    const [owner, stopped] = await this.fields(conversationId, 'owner', 'stopped');
    return owner !== this.me || stopped !== undefined;
  }

  async append(conversationId: string, entry: NewEntry, progress = ''): Promise<boolean> {
    return (await this.run('append', conversationId, progress, ...argumentsOf(entry))) === 1;
  }

  async read(conversationId: string): Promise<Log & { position: string }> {
    const stored = await this.run<StoredLog>('read', conversationId);
    return parseLog(stored, Date.now() - this.options.expireMs);
  }

  /** Subscribes first and reads after, so that nothing falls between the two. */
  subscribe(conversationId: string, subscriber: Subscriber): () => void {
    let early: string[] | undefined = [];
    let last = '0-0';
    const hear = (message: string): void => {
      if (early) return void early.push(message);
      if (!this.subscribers.has(lose)) return;
      const space = message.indexOf(' ');
      const [position, body] = [message.slice(0, space), message.slice(space + 1)];
      if (position === 'user') subscriber.claimed(body);
      else if (position === 'removed') subscriber.removed();
      else if (isLater(position, last)) subscriber.entry(JSON.parse(body) as Entry);
    };
    const stop = (): void => {
      if (this.subscribers.delete(lose)) subscription.end();
    };
    const lose = (): void => {
      if (!this.subscribers.has(lose)) return;
      stop();
      subscriber.lost();
    };
    this.subscribers.add(lose);
    const subscription = this.redis.subscribe(this.key('log', conversationId), hear);
    subscription.started
      .then(async () => {
        const log = await this.read(conversationId);
        if (!this.subscribers.has(lose)) return;
        last = log.position;
        subscriber.log(log);
        const heard = early ?? [];
        early = undefined;
        heard.forEach(hear);
      })
      .catch(lose);
    return stop;
  }

  has: Store['has'] = async (conversationId) => (await this.run('has', conversationId)) === 1;
  get: Store['get'] = async (id, key) => (await this.fields(id, `value:${key}`))[0];
  remove: Store['remove'] = (conversationId) => this.run('remove', conversationId);
  wasRemoved: Store['wasRemoved'] = async (id) => !!(await this.fields(id, 'removed'))[0];
  ownerOf: Store['ownerOf'] = async (id) => (await this.fields(id, 'user'))[0];
  claim: Store['claim'] = (conversationId, user) => this.run('claim', conversationId, user);

  async set(conversationId: string, key: string, value: string | undefined): Promise<void> {
    await this.run('set', conversationId, `value:${key}`, ...(value === undefined ? [] : [value]));
  }

  async values(conversationId: string): Promise<Record<string, string>> {
    const all = await this.redis.send<string[]>(['HGETALL', this.key('state', conversationId)]);
    const own = pairsOf(all).filter(([name]) => name.startsWith('value:'));
    return Object.fromEntries(own.map(([name, value]) => [name.slice('value:'.length), value]));
  }

  async conversationsOf(user: string, most: number): Promise<ListedConversation[]> {
    const range = ['ZREVRANGE', this.key('user', user), '0', String(most - 1), 'WITHSCORES'];
    const listed = pairsOf(await this.redis.send(range)).map(async ([id, time]) => {
      const [owner, title, preview, ended] = await this.fields(
        id,
        'user',
        'title',
        'preview',
        'ended',
      );
      return owner === user
        ? [{ id, time: Number(time), title, preview, ended: ended === 'true' }]
        : [];
    });
    return (await Promise.all(listed)).flat();
  }

  async putFile(
    { id, conversationId, type }: NewFile,
    chunks: AsyncIterable<Buffer>,
  ): Promise<void> {
    const key = this.key('file', id);
    await this.run('startFile', conversationId, id, `${type}\n`);
    try {
      for await (const chunk of chunks) await this.evaluate(appendFileScript, key, chunk);
    } catch (error) {
      await this.redis.send(['DEL', key]);
      throw error;
    }
  }

  getFile: Store['getFile'] = (id) => describeFile(this.redis, this.key('file', id), id);

  readFile(file: StoredFile, start: number, end: number): AsyncIterable<Buffer> {
    return readRange(this.redis, this.key('file', file.id), file, start, end);
  }

  async filesOf(conversationId: string): Promise<StoredFile[]> {
    const ids = await this.redis.send<string[]>(['SMEMBERS', this.key('files', conversationId)]);
    return (await Promise.all(ids.map((id) => this.getFile(id)))).flatMap((file) => file ?? []);
  }

  limit(name: string, most: number, windowMs: number, cost = 1): Promise<number> {
    const rest = [String(most), windowMs.toFixed(), cost.toFixed()];
    return this.evaluate(limitScript, this.key('limit', name), ...rest);
  }

  async acquire(name: string, most: number): Promise<(() => void) | undefined> {
    const [key, holder] = [this.key('places', name), randomId()];
    const renew = (): Promise<number> =>
      this.evaluate(acquireScript, key, holder, String(most), String(this.options.leaseMs));
    if (!(await renew())) return undefined;
    this.slots.add(renew);
    return () => {
      this.slots.delete(renew);
      // Should this fail, the slot runs out by itself.
      this.redis.send(['ZREM', key, holder]).catch(() => undefined);
    };
  }

  async usage(): Promise<Usage> {
    // Some hosted servers refuse INFO. Only the quotas then hold uploads back.
    const info = await this.redis.send<string>(['INFO', 'memory']).catch(() => '');
    const read = (name: string): number =>
      Number(new RegExp(`^${name}:(\\d+)`, 'm').exec(info)?.[1] ?? 0);
    const bytes = read('used_memory');
    const fileCapacity = read('maxmemory') * fileShare || Infinity;
    return { bytes, fileCapacity, fileBytesFree: fileCapacity - bytes };
  }

  /** Redis decides when to rewrite its files. */
  scrub(): void {}
  purge: Store['purge'] = () => Promise.resolve();

  ping: Store['ping'] = () => this.redis.ping();

  async checkWritable(): Promise<void> {
    await Promise.all([
      this.ping(),
      this.redis.send(['SET', this.key('health'), '', 'PX', '1000']),
    ]);
  }

  close(): Promise<void> {
    clearInterval(this.renewer);
    return this.redis.close();
  }

  private key(...parts: string[]): string {
    return [this.options.prefix, format, ...parts].join(':');
  }

  private async fields(
    conversationId: string,
    ...names: string[]
  ): Promise<(string | undefined)[]> {
    const command = ['HMGET', this.key('state', conversationId), ...names];
    return (await this.redis.send<(string | null)[]>(command)).map((value) => value ?? undefined);
  }

  private async takeBy(
    script: 'take' | 'finish',
    conversationId: string,
  ): Promise<Job | undefined> {
    this.held.delete(conversationId);
    const taken = await this.run<Taken>(script, conversationId);
    if (!taken) return undefined;
    this.held.add(conversationId);
    const [message, attempt, progress] = taken;
    return { conversationId, message, attempt, progress: progress ?? undefined };
  }

  // EVAL and not EVALSHA, whose retry after a cache miss would let later calls overtake it.
  private evaluate<Result>(
    script: string,
    key: string,
    ...rest: (string | Buffer)[]
  ): Promise<Result> {
    return this.redis.send(['EVAL', script, '1', key, ...rest]);
  }

  private run<Result>(
    script: keyof typeof conversationScripts,
    conversationId: string,
    ...rest: string[]
  ): Promise<Result> {
    const { expireMs, historyMs, leaseMs } = this.options;
    const keys = [
      ...conversationKeys.map((part) => this.key(part, conversationId)),
      this.key('due'),
    ];
    return this.redis.send([
      ...['EVAL', conversationScripts[script], String(keys.length), ...keys],
      ...[conversationId, this.me, ...[expireMs, historyMs, leaseMs].map(String), this.key('')],
      ...rest,
    ]);
  }
}
