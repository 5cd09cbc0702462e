import type { ListedConversation } from '../store.js';
import { emptyState, type ConversationState } from '../tables.js';
import type { Database } from './database.js';

export interface SqliteState extends ConversationState {
  readonly key: number;
  /** The positions of its last message and of its last entry. */
  accepted: number;
  logged: number;
}

/** As SQLite gives it: `null` for nothing, and 0 or 1 for a boolean. */
type Row<Shape> = {
  [Name in keyof Shape]-?: Shape[Name] extends string | number
    ? Shape[Name]
    : NonNullable<Shape[Name]> extends boolean
      ? number
      : NonNullable<Shape[Name]> | null;
};

/** Idle conversations that stay in memory. */
const mostCached = 10_000;

/** The rows of `conversations`. Those in use are kept in memory, and written once in each commit. */
export class States {
  private readonly cache = new Map<string, SqliteState>();
  private readonly changed = new Set<SqliteState>();
  private evictAt = mostCached;

  constructor(private readonly database: Database) {}

  find(id: string): SqliteState | undefined {
    return this.cache.get(id) ?? this.load(id);
  }

  create(id: string, review: number): SqliteState {
    const sql = 'INSERT INTO conversations (id, review) VALUES (?, ?)';
    const key = this.database.write(sql, id, review);
    return this.keep(Object.assign(emptyState(id), { key, accepted: 0, logged: 0 }));
  }

  save(state: SqliteState): void {
    this.changed.add(state);
    this.database.commitSoon();
  }

  erase(state: SqliteState): void {
    this.cache.delete(state.id);
    this.changed.delete(state);
    this.database.write('DELETE FROM conversations WHERE key = ?', state.key);
  }

  ownedBy(user: string, most: number): ListedConversation[] {
    this.flush();
    const rows = this.database.all<Row<ListedConversation>>(
      `SELECT id, changed AS time, title, preview, ended FROM conversations
      WHERE user = ? AND (expires > ? OR waiting) ORDER BY changed DESC LIMIT ?`,
      ...[user, Date.now(), most],
    );
    return rows.map(({ id, time, title, preview, ended }) => ({
      id,
      time,
      title: title ?? undefined,
      preview: preview ?? undefined,
      ended: !!ended,
    }));
  }

  /** The conversations that have messages waiting for the bot. */
  waiting(): string[] {
    const rows = this.database.all<{ id: string }>('SELECT id FROM conversations WHERE waiting');
    return rows.map(({ id }) => id);
  }

  flush(): void {
    for (const state of this.changed) {
      this.database.write(
        `UPDATE conversations SET expires = ?, changed = ?, accepted = ?, waiting = ?, stopped = ?,
          attempt = ?, progress = ?, logged = ?, logBytes = ?, dropped = ?, title = ?, preview = ?,
          ended = ?, removed = ? WHERE key = ?`,
        ...[state.expires, state.changed, state.accepted, state.queue.length, state.stopped],
        ...[state.attempt, state.progress ?? null, state.logged, state.logBytes],
        ...[state.dropped ?? null, state.title ?? null, state.preview ?? null],
        ...[state.ended, state.removed, state.key],
      );
    }
    this.changed.clear();
  }

  /** Forgets the conversations that have nothing under way. */
  evict(): void {
    for (const state of this.cache.values()) {
      if (!state.queue.length && !this.changed.has(state)) this.cache.delete(state.id);
    }
    this.evictAt = this.cache.size + mostCached;
  }

  /** After a rollback, only the file is right. */
  reset(): void {
    this.cache.clear();
    this.changed.clear();
  }

  private keep(state: SqliteState): SqliteState {
    if (this.cache.size >= this.evictAt) this.evict();
    this.cache.set(state.id, state);
    return state;
  }

  private load(id: string): SqliteState | undefined {
    const { database } = this;
    const [row] = database.all<Row<SqliteState>>('SELECT * FROM conversations WHERE id = ?', id);
    if (!row) return undefined;
    const { key, accepted, logged, expires, changed, stopped, attempt, logBytes } = row;
    const state = Object.assign(emptyState(id), { key, accepted, logged });
    Object.assign(state, { expires, changed, stopped, attempt, logBytes });
    for (const name of ['progress', 'dropped', 'user', 'title', 'preview'] as const) {
      state[name] = row[name] ?? undefined;
    }
    state.ended = !!row.ended;
    state.removed = !!row.removed;

    const messages = 'SELECT id, body FROM messages WHERE conversation = ? ORDER BY position';
    for (const message of database.all<{ id: string; body: string | null }>(messages, key)) {
      state.ids.add(message.id);
      if (message.body !== null) state.queue.push(message.body);
    }
    const streams = `SELECT id, group_concat(text, '' ORDER BY rowid) AS text FROM streamText
      WHERE conversation = ? GROUP BY id`;
    for (const { id: stream, text } of database.all<{ id: string; text: string }>(streams, key)) {
      state.streams.set(stream, { text, bytes: Buffer.byteLength(text) });
    }
    return this.keep(state);
  }
}
