import { endsStream, escapeText, extendStream, sizeOf } from './entries.js';
import {
  isFinal,
  storeLimits,
  type Job,
  type ListedConversation,
  type Log,
  type NewEntry,
  type NewFile,
  type Retention,
  type Store,
  type StoredFile,
  type Subscriber,
} from './store.js';
import { isExpired, type ConversationState, type Tables } from './tables.js';

/** The rules of a store that one process has to itself, over tables in memory or in SQLite. */
export class LocalStore<State extends ConversationState> implements Store {
  readonly name: Store['name'];
  private readonly subscribers = new Map<string, Set<Subscriber>>();

  constructor(
    private readonly tables: Tables<State>,
    private readonly retention: Retention,
  ) {
    this.name = tables.name;
    tables.onRollback = () => {
      const all = [...this.subscribers.values()].flatMap((subscribers) => [...subscribers]);
      this.subscribers.clear();
      for (const subscriber of all) subscriber.lost();
    };
  }

  accept: Store['accept'] = (conversationId, id, message, copy) => {
    const { tables } = this;
    const hasRoom = tables.makeRoom();
    const found = this.find(conversationId);
    if (found?.ids.has(id)) return tables.committed('repeat');
    if (!hasRoom) return Promise.resolve('full');
    const state = found ?? this.open(conversationId);
    if (state.queue.length >= storeLimits.queued) return Promise.resolve('full');
    state.removed = false;
    state.queue.push(message);
    state.ids.add(id);
    tables.addMessage(state, id, message);
    if (state.ids.size > storeLimits.ids) state.ids.delete(state.ids.keys().next().value as string);
    if (copy) this.log(state, copy);
    this.touch(state);
    return tables.committed('stored');
  };

  missing(conversationId: string, ids: readonly string[]): Promise<string[]> {
    const known = this.find(conversationId)?.ids;
    return Promise.resolve(ids.filter((id) => !known?.has(id)));
  }

  take(conversationId: string): Promise<Job | undefined> {
    const wasAbandoned = this.tables.abandoned.delete(conversationId);
    const job = this.nextJob(this.find(conversationId));
    // The attempt is on record before the bot runs, or a message that ends the process would loop.
    return wasAbandoned ? this.tables.committed(job) : Promise.resolve(job);
  }

  finish({ conversationId, message }: Job): Promise<Job | undefined> {
    const state = this.find(conversationId);
    if (!state?.taken) return Promise.resolve(undefined);
    state.queue.shift();
    this.tables.removeMessage(state, message);
    state.stopped = Math.max(0, state.stopped - 1);
    state.taken = false;
    state.attempt = 0;
    state.progress = undefined;
    this.touch(state);
    const next = this.nextJob(state);
    return next ? this.tables.committed(next) : Promise.resolve(undefined);
  }

  release({ conversationId }: Job): Promise<void> {
    const state = this.find(conversationId);
    if (state) state.taken = false;
    if (state?.queue.length) this.tables.abandoned.add(conversationId);
    return Promise.resolve();
  }

  abandoned = (): Promise<string[]> => Promise.resolve([...this.tables.abandoned]);

  stop(conversationId: string): Promise<void> {
    const state = this.find(conversationId);
    if (!state?.queue.length) return Promise.resolve();
    state.stopped = state.queue.length;
    this.touch(state);
    return this.tables.committed(undefined);
  }

  isStopped({ conversationId }: Job): Promise<boolean> {
    const state = this.find(conversationId);
    return Promise.resolve(!state?.taken || state.stopped > 0);
  }

  append(conversationId: string, entry: NewEntry, progress?: string): Promise<boolean> {
    const state = this.open(conversationId);
    if (state.removed || (progress !== undefined && !state.taken)) return Promise.resolve(false);
    state.progress = progress ?? state.progress;
    const stream = entry.part === 'delta' && state.streams.get(entry.id);
    if (!stream) {
      this.log(state, entry);
      this.touch(state);
      return this.tables.committed(true);
    }
    // No word waits for the disk. If a crash loses the last few, the reply is written again anyway.
    const text = escapeText(entry.text);
    if (stream.bytes < storeLimits.streamBytes) {
      stream.text += text;
      stream.bytes += Buffer.byteLength(text);
      this.tables.addStreamText(state, entry.id, text);
    }
    this.publish(conversationId, (subscriber) => subscriber.entry(entry));
    return Promise.resolve(true);
  }

  read = (conversationId: string): Promise<Log> =>
    this.tables.committed(this.logOf(conversationId));

  subscribe(conversationId: string, subscriber: Subscriber): () => void {
    const log = this.logOf(conversationId);
    // Entries that are in `log` may still wait to be published, and must not come a second time.
    let started = false;
    const listener: Subscriber = {
      ...subscriber,
      entry: (entry) => started && subscriber.entry(entry),
    };
    const listeners = this.subscribers.get(conversationId) ?? new Set();
    this.subscribers.set(conversationId, listeners.add(listener));
    this.tables.afterCommit(() => {
      started = true;
      if (listeners.has(listener)) subscriber.log(log);
    });
    return () => {
      const wasLast = listeners.delete(listener) && !listeners.size;
      if (wasLast && this.subscribers.get(conversationId) === listeners) {
        this.subscribers.delete(conversationId);
      }
    };
  }

  has = (conversationId: string): Promise<boolean> =>
    Promise.resolve(this.find(conversationId)?.removed === false);

  get(conversationId: string, key: string): Promise<string | undefined> {
    const state = this.find(conversationId);
    return Promise.resolve(state && this.tables.getValue(state, key));
  }

  set(conversationId: string, key: string, value: string | undefined): Promise<void> {
    const state = this.open(conversationId);
    if (state.removed) return Promise.resolve();
    this.tables.setValue(state, key, value);
    this.touch(state);
    return this.tables.committed(undefined);
  }

  values(conversationId: string): Promise<Record<string, string>> {
    const state = this.find(conversationId);
    return Promise.resolve(state ? this.tables.values(state) : {});
  }

  remove(conversationId: string): Promise<void> {
    const state = this.find(conversationId);
    if (!state || state.removed) return this.tables.committed(undefined);
    this.tables.erase(state);
    const record = this.open(conversationId);
    record.removed = true;
    // A user's other device may come back after weeks, and must still learn of this.
    if (state.user !== undefined) record.expires = record.changed + this.retention.historyMs;
    this.tables.scrub();
    this.publish(conversationId, (subscriber) => subscriber.removed());
    return this.tables.committed(undefined);
  }

  wasRemoved = (conversationId: string): Promise<boolean> =>
    Promise.resolve(!!this.find(conversationId)?.removed);

  ownerOf = (conversationId: string): Promise<string | undefined> =>
    Promise.resolve(this.find(conversationId)?.user);

  claim(conversationId: string, user: string): Promise<string> {
    const state = this.open(conversationId);
    if (state.user !== undefined) return Promise.resolve(state.user);
    state.user = user;
    state.removed = false;
    this.touch(state);
    this.tables.claimed(state, user, state.expires);
    this.publish(conversationId, (subscriber) => subscriber.claimed(user));
    return this.tables.committed(user);
  }

  conversationsOf = (user: string, most: number): Promise<ListedConversation[]> =>
    Promise.resolve(this.tables.ownedBy(user, most));

  putFile(file: NewFile, chunks: AsyncIterable<Buffer>): Promise<void> {
    const state = this.open(file.conversationId);
    state.removed = false;
    this.touch(state);
    return this.tables.putFile(state, file, chunks);
  }

  filesOf(conversationId: string): Promise<StoredFile[]> {
    const state = this.find(conversationId);
    return Promise.resolve(state ? this.tables.filesOf(state) : []);
  }

  getFile: Store['getFile'] = (id) => Promise.resolve(this.tables.getFile(id));
  readFile: Store['readFile'] = (file, start, end) => this.tables.readFile(file, start, end);
  limit: Store['limit'] = (name, most, windowMs, cost = 1) =>
    Promise.resolve(this.tables.limit(name, most, windowMs, cost));
  acquire: Store['acquire'] = (name, most) => Promise.resolve(this.tables.acquire(name, most));
  usage: Store['usage'] = () => this.tables.usage();
  scrub: Store['scrub'] = () => this.tables.scrub();
  purge: Store['purge'] = () => this.tables.purge();
  ping: Store['ping'] = () => this.tables.committed(undefined);
  checkWritable: Store['checkWritable'] = () => this.tables.checkWritable();
  close: Store['close'] = () => this.tables.close();

  private find(conversationId: string): State | undefined {
    const state = this.tables.find(conversationId);
    if (!state || !isExpired(state)) return state;
    this.tables.erase(state);
    return undefined;
  }

  private open(conversationId: string): State {
    return this.find(conversationId) ?? this.touch(this.tables.create(conversationId));
  }

  private touch(state: State): State {
    const { expireMs, historyMs } = this.retention;
    state.changed = Date.now();
    state.expires = state.changed + (state.user === undefined ? expireMs : historyMs);
    this.tables.save(state);
    return state;
  }

  private nextJob(state: State | undefined): Job | undefined {
    const message = state?.queue[0];
    if (!state || message === undefined || state.taken) return undefined;
    state.taken = true;
    state.attempt++;
    this.tables.save(state);
    return { conversationId: state.id, message, attempt: state.attempt, progress: state.progress };
  }

  private log(state: State, entry: NewEntry): void {
    const { tables } = this;
    const { id, summary } = entry;
    const stream = endsStream(entry) && state.streams.get(id);
    if (stream) {
      state.streams.delete(id);
      if (tables.closeStream(state, id, stream.text)) state.logBytes += stream.bytes;
    } else if (entry.part === 'delta') {
      state.streams.set(id, { text: '', bytes: 0 });
      tables.addStreamText(state, id, '');
    }
    tables.addEntry(state, entry);
    state.logBytes += sizeOf(entry);
    while (state.logBytes > storeLimits.logBytes) {
      const oldest = tables.dropOldest(state);
      if (!oldest) break;
      state.logBytes -= sizeOf(oldest);
      if (oldest.part !== 'notice') state.dropped = isFinal(oldest) ? oldest.id : '';
    }
    if (summary) {
      state.title ??= summary.title;
      state.preview = summary.preview ?? state.preview;
      state.ended = !!summary.ended;
    }
    this.publish(state.id, (subscriber) => subscriber.entry(entry));
  }

  private logOf(conversationId: string): Log {
    const state = this.find(conversationId);
    if (!state) return { entries: [] };
    const fresh = Date.now() - this.retention.expireMs;
    const entries = this.tables.entries(state).filter((each) => !each.secret || each.time > fresh);
    for (const [id, { text }] of state.streams) extendStream(entries, id, text);
    return { entries, dropped: state.dropped };
  }

  private publish(conversationId: string, tell: (subscriber: Subscriber) => void): void {
    const subscribers = this.subscribers.get(conversationId);
    if (subscribers) this.tables.afterCommit(() => subscribers.forEach(tell));
  }
}
