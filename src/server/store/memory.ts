import { buffer } from 'node:stream/consumers';
import type { Logger } from '../log.js';
import { Counters } from './counters.js';
import { extendStream } from './entries.js';
import { LocalStore } from './local.js';
import {
  storeLimits,
  type Entry,
  type ListedConversation,
  type NewFile,
  type Retention,
  type Store,
  type StoredFile,
  type Usage,
} from './store.js';
import { emptyState, isExpired, type ConversationState, type Tables } from './tables.js';

interface MemoryState extends ConversationState {
  readonly log: Entry[];
  values: Map<string, string> | undefined;
  files: Set<string> | undefined;
  /** Everything that it holds but its files, roughly. */
  bytes: number;
}

interface MemoryFile {
  readonly file: StoredFile;
  readonly bytes: Buffer;
  expires: number;
}

interface MemoryOptions extends Retention {
  readonly log: Logger;
  /** For conversations, and as much again for files. Past it, the conversations idle longest go. */
  readonly capacityBytes?: number;
}

class MemoryTables extends Counters implements Tables<MemoryState> {
  readonly name = 'memory';
  readonly abandoned = new Set<string>();
  private readonly states = new Map<string, MemoryState>();
  private readonly owned = new Map<string, Set<MemoryState>>();
  private readonly files = new Map<string, MemoryFile>();
  private readonly sweeper = setInterval(() => this.sweep(), 60_000).unref();
  private readonly capacity: number;
  private bytes = 0;
  private fileBytes = 0;

  constructor(private readonly options: MemoryOptions) {
    super();
    this.capacity = options.capacityBytes ?? 256_000_000;
  }

  find = (id: string): MemoryState | undefined => this.states.get(id);

  create(id: string): MemoryState {
    const own = { log: [], values: undefined, files: undefined, bytes: 0 };
    const state = Object.assign(emptyState(id), own);
    this.states.set(id, state);
    this.grow(state, storeLimits.recordBytes);
    return state;
  }

  /** The state is the only copy. */
  save(): void {}

  /** There are no files. */
  scrub(): void {}
  purge = (): Promise<void> => Promise.resolve();

  erase(state: MemoryState): void {
    this.states.delete(state.id);
    this.bytes -= state.bytes;
    for (const id of state.files ?? []) this.deleteFile(id);
    if (state.user === undefined) return;
    const owned = this.owned.get(state.user);
    if (owned?.delete(state) && !owned.size) this.owned.delete(state.user);
  }

  ownedBy(user: string, most: number): ListedConversation[] {
    return [...(this.owned.get(user) ?? [])]
      .filter((state) => !isExpired(state))
      .sort((one, other) => other.changed - one.changed)
      .slice(0, most)
      .map(({ id, changed, title, preview, ended }) => ({
        id,
        time: changed,
        title,
        preview,
        ended,
      }));
  }

  claimed(state: MemoryState, user: string, filesExpire: number): void {
    this.owned.set(user, (this.owned.get(user) ?? new Set()).add(state));
    for (const id of state.files ?? []) {
      const kept = this.findFile(id);
      if (kept) kept.expires = filesExpire;
    }
  }

  /** Deletes a tenth at a time, so that sorting stays rare. */
  makeRoom(): boolean {
    if (this.bytes <= this.capacity) return true;
    const before = this.states.size;
    for (const state of [...this.states.values()].sort((a, b) => a.expires - b.expires)) {
      if (this.bytes <= this.capacity * 0.9) break;
      if (!state.queue.length) this.erase(state);
    }
    this.options.log.warn('store-full', { deleted: before - this.states.size });
    return this.bytes <= this.capacity;
  }

  addMessage(state: MemoryState, _: string, message: string): void {
    const idBytes = state.ids.size > storeLimits.ids ? 0 : storeLimits.entryBytes;
    this.grow(state, message.length + idBytes);
  }

  removeMessage(state: MemoryState, message: string): void {
    this.grow(state, -message.length);
  }

  entries = (state: MemoryState): Entry[] => state.log;

  addEntry(state: MemoryState, entry: Entry): void {
    state.log.push(entry);
    this.grow(state, entry.frame.length + storeLimits.entryBytes);
  }

  dropOldest(state: MemoryState): Entry | undefined {
    const oldest = state.log.length > 1 ? state.log.shift() : undefined;
    if (oldest) this.grow(state, -(oldest.frame.length + storeLimits.entryBytes));
    return oldest;
  }

  addStreamText(state: MemoryState, _: string, text: string): void {
    this.grow(state, text.length);
  }

  closeStream = (state: MemoryState, id: string, text: string): boolean =>
    extendStream(state.log, id, text);

  getValue = (state: MemoryState, key: string): string | undefined => state.values?.get(key);

  setValue(state: MemoryState, key: string, value: string | undefined): void {
    const values = (state.values ??= new Map<string, string>());
    this.grow(state, (value?.length ?? 0) - (values.get(key)?.length ?? 0));
    if (value === undefined) values.delete(key);
    else values.set(key, value);
  }

  values = (state: MemoryState): Record<string, string> => Object.fromEntries(state.values ?? []);

  async putFile(
    state: MemoryState,
    { id, type }: NewFile,
    chunks: AsyncIterable<Buffer>,
  ): Promise<void> {
    const bytes = await buffer(chunks);
    if (this.states.get(state.id) !== state) return;
    this.files.set(id, { file: { id, type, size: bytes.length }, bytes, expires: state.expires });
    (state.files ??= new Set()).add(id);
    this.fileBytes += bytes.length + storeLimits.recordBytes;
  }

  getFile = (id: string): StoredFile | undefined => this.findFile(id)?.file;

  *readFile({ id }: StoredFile, start: number, end: number): Iterable<Buffer> {
    const kept = this.files.get(id);
    if (!kept) throw new Error('The file was deleted.');
    yield kept.bytes.subarray(start, end);
  }

  filesOf = (state: MemoryState): StoredFile[] =>
    [...(state.files ?? [])].flatMap((id) => this.getFile(id) ?? []);

  committed = <Result>(result: Result): Promise<Result> => Promise.resolve(result);
  afterCommit = (task: () => void): void => task();

  usage(): Promise<Usage> {
    const { bytes, fileBytes, capacity } = this;
    const fileBytesFree = capacity - fileBytes;
    return Promise.resolve({ bytes: bytes + fileBytes, fileCapacity: capacity, fileBytesFree });
  }

  checkWritable(): Promise<void> {
    return this.makeRoom() ? Promise.resolve() : Promise.reject(new Error('The store is full.'));
  }

  close(): Promise<void> {
    clearInterval(this.sweeper);
    return Promise.resolve();
  }

  override sweep(): void {
    super.sweep();
    for (const state of this.states.values()) if (isExpired(state)) this.erase(state);
    for (const id of this.files.keys()) this.findFile(id);
  }

  private grow(state: MemoryState, bytes: number): void {
    state.bytes += bytes;
    this.bytes += bytes;
  }

  private findFile(id: string): MemoryFile | undefined {
    const kept = this.files.get(id);
    if (!kept || kept.expires > Date.now()) return kept;
    this.deleteFile(id);
    return undefined;
  }

  private deleteFile(id: string): void {
    const kept = this.files.get(id);
    if (kept) this.fileBytes -= kept.bytes.length + storeLimits.recordBytes;
    this.files.delete(id);
  }
}

/** A store that lives in this process, and keeps nothing across a restart. */
export function createMemoryStore(options: MemoryOptions): Store {
  return new LocalStore(new MemoryTables(options), options);
}
