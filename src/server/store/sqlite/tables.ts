import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { causeOf } from '../../../model/json.js';
import type { Logger } from '../../log.js';
import { Counters, type Counter } from '../counters.js';
import { joinDeltas, sizeOf } from '../entries.js';
import { storeLimits, type Entry, type Retention, type Usage } from '../store.js';
import { isExpired, type Tables } from '../tables.js';
import { Database } from './database.js';
import { DiskFiles } from './files.js';
import { States, type SqliteState } from './states.js';

export interface SqliteOptions extends Retention {
  readonly folder: string;
  readonly log: Logger;
}

type Sqlite = Tables<SqliteState>;
type EntryRow = Omit<Entry, 'secret'> & { readonly position: number; readonly secret: number };

export const databaseFile = 'relay.db';
const sweepMs = 60_000;
/** Conversations that one step of the sweep deletes, before it lets the relay go on. */
const sweepStep = 200;
/** Emptying the write-ahead log waits for the disk, so the deletions of this long share one go. */
const scrubMs = 1000;
/** Counters with a longer window than this outlast a restart. */
const briefWindowMs = 60_000;

/** The tables of a data folder. The caller must hold that folder's lock. */
export class SqliteTables implements Sqlite {
  readonly name = 'sqlite';
  readonly abandoned: Set<string>;
  onRollback?: () => void;
  private readonly states: States;
  private readonly files: DiskFiles;
  private readonly counters = new Counters();
  private readonly changedCounters = new Set<string>();
  private sweeper: NodeJS.Timeout;
  private scrubber?: NodeJS.Timeout;

  private constructor(
    private readonly database: Database,
    private readonly options: SqliteOptions,
  ) {
    this.states = new States(database);
    this.files = new DiskFiles(database, join(options.folder, 'files'));
    this.abandoned = new Set(this.states.waiting());
    const counters = database.all<Counter & { name: string }>('SELECT * FROM counters');
    for (const { name, ...counter } of counters) this.counters.windows.set(name, counter);
    database.hooks = {
      beforeCommit: () => this.flush(),
      rolledBack: (error) => this.recover(error),
    };
    this.sweeper = setTimeout(() => this.sweep(), sweepMs).unref();
  }

  static async open(options: SqliteOptions): Promise<SqliteTables> {
    const path = join(options.folder, databaseFile);
    await mkdir(join(options.folder, 'files'), { recursive: true, mode: 0o700 });
    // The library's own lock is a folder, which a killed relay leaves behind.
    await rm(`${path}.lock`, { recursive: true, force: true });
    return new SqliteTables(await Database.open(path), options);
  }

  find: Sqlite['find'] = (id) => this.states.find(id);
  create: Sqlite['create'] = (id) => this.states.create(id, Date.now() + this.options.expireMs);
  save: Sqlite['save'] = (state) => this.states.save(state);
  ownedBy: Sqlite['ownedBy'] = (user, most) => this.states.ownedBy(user, most);
  /** A full disk shows as a commit that fails. */
  makeRoom = (): boolean => true;

  erase(state: SqliteState): void {
    for (const table of ['messages', 'entries', 'streamText', 'botValues']) {
      this.database.write(`DELETE FROM ${table} WHERE conversation = ?`, state.key);
    }
    this.files.deleteAllOf(state.key);
    this.states.erase(state);
  }

  claimed({ key }: SqliteState, user: string, filesExpire: number): void {
    const sql = 'UPDATE conversations SET user = ?, review = ? WHERE key = ?';
    this.database.write(sql, user, filesExpire, key);
    this.database.write('UPDATE files SET expires = ? WHERE conversation = ?', filesExpire, key);
  }

  addMessage(state: SqliteState, id: string, message: string): void {
    const position = ++state.accepted;
    this.database.write(
      'INSERT INTO messages VALUES (?, ?, ?, ?)',
      state.key,
      position,
      id,
      message,
    );
    if (position <= storeLimits.ids) return;
    const sql = 'DELETE FROM messages WHERE conversation = ? AND position = ?';
    this.database.write(sql, state.key, position - storeLimits.ids);
  }

  removeMessage({ key, accepted, queue }: SqliteState): void {
    const sql = 'UPDATE messages SET body = NULL WHERE conversation = ? AND position = ?';
    this.database.write(sql, key, accepted - queue.length);
  }

  entries({ key }: SqliteState): Entry[] {
    return this.selectEntries('ORDER BY position', key).map(entryOf);
  }

  addEntry(state: SqliteState, { part, id, time, frame, secret }: Entry): void {
    const sql = 'INSERT INTO entries VALUES (?, ?, ?, ?, ?, ?, ?)';
    this.database.write(sql, state.key, ++state.logged, part, id, time, frame, !!secret);
  }

  dropOldest({ key, logged }: SqliteState): Entry | undefined {
    const [oldest] = this.selectEntries('AND position < ? ORDER BY position LIMIT 1', key, logged);
    if (oldest) this.deleteEntry(key, oldest.position);
    return oldest && entryOf(oldest);
  }

  addStreamText({ key }: SqliteState, id: string, text: string): void {
    this.database.writeLazily('INSERT INTO streamText VALUES (?, ?, ?)', key, id, text);
  }

  closeStream({ key }: SqliteState, id: string, text: string): boolean {
    this.database.write('DELETE FROM streamText WHERE conversation = ? AND id = ?', key, id);
    const condition = "AND id = ? AND part = 'delta' ORDER BY position DESC LIMIT 1";
    const [first] = this.selectEntries(condition, key, id);
    if (!first) return false;
    const sql = 'UPDATE entries SET frame = ? WHERE conversation = ? AND position = ?';
    this.database.write(sql, joinDeltas(first.frame, text), key, first.position);
    return true;
  }

  getValue({ key }: SqliteState, name: string): string | undefined {
    const sql = 'SELECT value FROM botValues WHERE conversation = ? AND name = ?';
    return this.database.all<{ value: string }>(sql, key, name)[0]?.value;
  }

  setValue({ key }: SqliteState, name: string, value: string | undefined): void {
    if (value === undefined) {
      this.database.write('DELETE FROM botValues WHERE conversation = ? AND name = ?', key, name);
    } else this.database.write('REPLACE INTO botValues VALUES (?, ?, ?)', key, name, value);
  }

  values({ key }: SqliteState): Record<string, string> {
    const sql = 'SELECT name, value FROM botValues WHERE conversation = ?';
    const rows = this.database.all<{ name: string; value: string }>(sql, key);
    return Object.fromEntries(rows.map(({ name, value }) => [name, value]));
  }

  putFile: Sqlite['putFile'] = (state, file, chunks) => this.files.put(file, state, chunks);
  getFile: Sqlite['getFile'] = (id) => this.files.get(id);
  readFile: Sqlite['readFile'] = (file, start, end) => this.files.read(file, start, end);
  filesOf: Sqlite['filesOf'] = ({ key }) => this.files.of(key);
  acquire: Sqlite['acquire'] = (name, most) => this.counters.acquire(name, most);
  committed: Sqlite['committed'] = (result) => this.database.committed(result);
  afterCommit: Sqlite['afterCommit'] = (task) => this.database.afterCommit(task);

  limit(name: string, most: number, windowMs: number, cost: number): number {
    const waitMs = this.counters.limit(name, most, windowMs, cost);
    if (waitMs || windowMs <= briefWindowMs) return waitMs;
    this.changedCounters.add(name);
    this.database.commitSoon();
    return 0;
  }

  async usage(): Promise<Usage> {
    const files = await this.files.usage();
    const [{ bytes = 0 } = {}] = this.database.all<{ bytes: number }>(
      'SELECT page_count * page_size AS bytes FROM pragma_page_count, pragma_page_size',
    );
    return { ...files, bytes: bytes + files.bytes };
  }

  /** Writes as many pages as a message does, and takes them back. */
  checkWritable(): Promise<void> {
    this.database.write('REPLACE INTO botValues VALUES (0, 0, hex(randomblob(10000)))');
    this.database.write('DELETE FROM botValues WHERE conversation = 0');
    return this.database.committed(undefined);
  }

  scrub(): void {
    this.scrubber ??= setTimeout(() => {
      this.scrubber = undefined;
      try {
        this.database.checkpoint();
      } catch (error) {
        this.options.log.error('store-failed', { cause: causeOf(error) });
      }
    }, scrubMs).unref();
  }

  /** Resolves once nothing that was deleted is left in the folder. */
  async purge(): Promise<void> {
    this.database.checkpoint();
    await this.files.settled();
  }

  /** Fills an empty folder with a copy that a relay can run from. */
  async copyTo(folder: string): Promise<void> {
    await this.database.copyTo(join(folder, databaseFile));
    await this.files.copyTo(join(folder, 'files'));
  }

  async close(): Promise<void> {
    clearTimeout(this.sweeper);
    clearTimeout(this.scrubber);
    this.database.close();
    await this.files.settled();
  }

  private selectEntries(rest: string, key: number, ...values: (string | number)[]): EntryRow[] {
    return this.database.all(
      `SELECT * FROM entries WHERE conversation = ? ${rest}`,
      key,
      ...values,
    );
  }

  private deleteEntry(key: number, position: number): void {
    this.database.write(
      'DELETE FROM entries WHERE conversation = ? AND position = ?',
      key,
      position,
    );
  }

  private flush(): void {
    this.states.flush();
    for (const name of this.changedCounters) {
      const { used = 0, ends = 0 } = this.counters.windows.get(name) ?? {};
      this.database.write('REPLACE INTO counters VALUES (?, ?, ?)', name, used, ends);
    }
    this.changedCounters.clear();
  }

  private recover(error: Error): void {
    this.options.log.error('store-failed', { cause: error.message });
    this.states.reset();
    this.onRollback?.();
    for (const id of this.states.waiting()) this.abandoned.add(id);
  }

  private sweep(): void {
    let more = false;
    try {
      more = this.sweepConversations();
      if (!more) this.sweepTheRest();
    } catch (error) {
      this.options.log.error('store-failed', { cause: causeOf(error) });
    }
    this.sweeper = setTimeout(() => this.sweep(), more ? 50 : sweepMs).unref();
  }

  /** Returns whether there may be more to delete. */
  private sweepConversations(): boolean {
    const now = Date.now();
    const sql = 'SELECT id FROM conversations WHERE review <= ? LIMIT ?';
    const due = this.database.all<{ id: string }>(sql, now, sweepStep);
    for (const state of due.flatMap(({ id }) => this.find(id) ?? [])) {
      if (isExpired(state)) this.erase(state);
      else {
        const review = Math.max(state.expires, now + sweepMs);
        this.database.write('UPDATE conversations SET review = ? WHERE key = ?', review, state.key);
      }
    }
    return due.length === sweepStep;
  }

  private sweepTheRest(): void {
    const now = Date.now();
    const secrets = this.database.all<EntryRow & { owner: string }>(
      `SELECT entries.*, conversations.id AS owner FROM entries
      JOIN conversations ON key = conversation WHERE secret AND time <= ?`,
      now - this.options.expireMs,
    );
    for (const row of secrets) {
      const state = this.find(row.owner);
      if (!state) continue;
      this.deleteEntry(state.key, row.position);
      state.logBytes -= sizeOf(entryOf(row));
      this.save(state);
    }
    this.database.write('DELETE FROM counters WHERE ends <= ?', now);
    this.counters.sweep();
    this.files.sweep();
    this.database.checkpoint();
    this.states.evict();
  }
}

function entryOf({ part, id, time, frame, secret }: EntryRow): Entry {
  return secret ? { part, id, time, frame, secret: true } : { part, id, time, frame };
}
