import type { Logger } from '../log.js';
import {
  storeLimits,
  type Entry,
  type Follower,
  type Job,
  type Store,
  type StoredFile,
} from './store.js';

interface Kept {
  /** Everything that it holds, roughly. */
  bytes: number;
  expires: number;
}

interface Chat extends Kept {
  readonly queue: string[];
  readonly ids: Set<string>;
  readonly log: Entry[];
  readonly values: Map<string, string>;
  logBytes: number;
  taken: boolean;
  attempt: number;
  progress?: string;
}

interface MemoryOptions {
  readonly expireMs: number;
  readonly log: Logger;
  /** For conversations, and as much again for files. Past it, those idle longest go early. */
  readonly capacityBytes?: number;
}

const emptyItemBytes = 1000;
const sizeOf = (entry: Entry): number => Buffer.byteLength(entry.frame) + storeLimits.entryBytes;

/** A map whose items expire, and which sheds the oldest when it outgrows its capacity. */
class ExpiringMap<Item extends Kept> {
  readonly items = new Map<string, Item>();
  private bytes = 0;

  constructor(
    private readonly options: MemoryOptions,
    private readonly busy: (item: Item) => boolean,
  ) {}

  get(id: string): Item | undefined {
    const item = this.items.get(id);
    if (!item || item.expires > Date.now() || this.busy(item)) return item;
    this.remove(id, item);
    return undefined;
  }

  /** Notes a change to the item, which makes it new again. */
  grow(item: Item, bytes: number): void {
    item.expires = Date.now() + this.options.expireMs;
    item.bytes += bytes;
    this.bytes += bytes;
  }

  /** Whether there is room now. It sheds a tenth at a time, so that sorting stays rare. */
  makeRoom(): boolean {
    const capacity = this.options.capacityBytes ?? 256_000_000;
    if (this.bytes <= capacity) return true;
    const before = this.items.size;
    for (const [id, item] of [...this.items].sort(([, a], [, b]) => a.expires - b.expires)) {
      if (this.bytes <= capacity * 0.9) break;
      if (!this.busy(item)) this.remove(id, item);
    }
    this.options.log.warn('store-full', { deleted: before - this.items.size });
    return this.bytes <= capacity;
  }

  sweep(): void {
    for (const id of this.items.keys()) this.get(id);
  }

  private remove(id: string, item: Item): void {
    this.items.delete(id);
    this.bytes -= item.bytes;
  }
}

/** The embedded store. It lives in this process, and keeps nothing across a restart. */
export class MemoryStore implements Store {
  private readonly records: ExpiringMap<Chat>;
  private readonly files: ExpiringMap<Kept & { file: StoredFile }>;
  private readonly followers = new Map<string, Set<Follower>>();
  private readonly counts = new Map<string, { uses: number; ends: number }>();
  private readonly released = new Set<string>();
  private readonly sweeper = setInterval(() => this.sweep(), 60_000).unref();

  constructor(options: MemoryOptions) {
    this.records = new ExpiringMap(options, (record) => record.queue.length > 0);
    this.files = new ExpiringMap(options, () => false);
  }

  accept(conversationId: string, id: string, message: string): ReturnType<Store['accept']> {
    if (this.records.get(conversationId)?.ids.has(id)) return Promise.resolve('repeat');
    if (!this.records.makeRoom()) return Promise.resolve('full');
    const record = this.open(conversationId);
    if (record.queue.length >= storeLimits.queued) return Promise.resolve('full');
    record.queue.push(message);
    record.ids.add(id);
    const forgets = record.ids.size > storeLimits.ids;
    if (forgets) record.ids.delete(record.ids.values().next().value as string);
    this.records.grow(record, message.length + (forgets ? 0 : storeLimits.entryBytes));
    return Promise.resolve('stored');
  }

  take(conversationId: string): Promise<Job | undefined> {
    const record = this.records.get(conversationId);
    const message = record?.queue[0];
    if (!record || message === undefined || record.taken) return Promise.resolve(undefined);
    record.taken = true;
    this.released.delete(conversationId);
    const { progress } = record;
    return Promise.resolve({ conversationId, message, attempt: ++record.attempt, progress });
  }

  finish({ conversationId }: Job): Promise<Job | undefined> {
    const record = this.open(conversationId);
    this.records.grow(record, -(record.queue.shift()?.length ?? 0));
    record.taken = false;
    record.attempt = 0;
    record.progress = undefined;
    return this.take(conversationId);
  }

  release({ conversationId }: Job): Promise<void> {
    this.open(conversationId).taken = false;
    this.released.add(conversationId);
    return Promise.resolve();
  }

  abandoned(): Promise<string[]> {
    return Promise.resolve([...this.released]);
  }

  append(conversationId: string, entry: Entry, progress?: string): Promise<boolean> {
    const record = this.open(conversationId);
    if (progress !== undefined) {
      if (!record.taken) return Promise.resolve(false);
      record.progress = progress;
    }
    const before = record.logBytes;
    record.log.push(entry);
    record.logBytes += sizeOf(entry);
    while (record.logBytes > storeLimits.logBytes && record.log.length > 1) {
      record.logBytes -= sizeOf(record.log.shift() as Entry);
    }
    this.records.grow(record, record.logBytes - before);
    for (const follower of this.followers.get(conversationId) ?? []) follower.entry(entry);
    return Promise.resolve(true);
  }

  follow(conversationId: string, follower: Follower): () => void {
    const followers = this.followers.get(conversationId) ?? new Set();
    this.followers.set(conversationId, followers.add(follower));
    follower.history(this.records.get(conversationId)?.log ?? []);
    return () => {
      if (followers.delete(follower) && !followers.size) this.followers.delete(conversationId);
    };
  }

  has(conversationId: string): Promise<boolean> {
    return Promise.resolve(this.records.get(conversationId) !== undefined);
  }

  get(conversationId: string, key: string): Promise<string | undefined> {
    return Promise.resolve(this.records.get(conversationId)?.values.get(key));
  }

  set(conversationId: string, key: string, value: string | undefined): Promise<void> {
    const record = this.open(conversationId);
    this.records.grow(record, (value?.length ?? 0) - (record.values.get(key)?.length ?? 0));
    if (value === undefined) record.values.delete(key);
    else record.values.set(key, value);
    return Promise.resolve();
  }

  putFile(id: string, file: StoredFile): Promise<void> {
    const item = { file, bytes: 0, expires: 0 };
    this.files.makeRoom();
    this.files.items.set(id, item);
    this.files.grow(item, file.bytes.length + emptyItemBytes);
    return Promise.resolve();
  }

  getFile(id: string): Promise<StoredFile | undefined> {
    return Promise.resolve(this.files.get(id)?.file);
  }

  limit(name: string, most: number, windowMs: number): Promise<number> {
    const now = Date.now();
    let count = this.counts.get(name);
    if (!count || count.ends <= now) {
      count = { uses: 0, ends: now + windowMs };
      this.counts.set(name, count);
    }
    return Promise.resolve(++count.uses > most ? count.ends - now : 0);
  }

  ping(): Promise<void> {
    return Promise.resolve();
  }

  close(): Promise<void> {
    clearInterval(this.sweeper);
    return Promise.resolve();
  }

  private open(conversationId: string): Chat {
    let record = this.records.get(conversationId);
    if (record) return record;
    record = {
      queue: [],
      ids: new Set(),
      log: [],
      values: new Map(),
      logBytes: 0,
      taken: false,
      attempt: 0,
      progress: undefined,
      bytes: 0,
      expires: 0,
    };
    this.records.items.set(conversationId, record);
    this.records.grow(record, emptyItemBytes);
    return record;
  }

  private sweep(): void {
    this.records.sweep();
    this.files.sweep();
    for (const [name, { ends }] of this.counts) if (ends <= Date.now()) this.counts.delete(name);
  }
}
