import { copyFile } from 'node:fs/promises';
import type { Database as Connection, JSValue, Statement } from 'node-sqlite3-wasm';
import { causeOf } from '../../../model/json.js';
import { ConfigError } from '../../config-keys.js';
import { applicationId, format, schema } from './schema.js';

/** How long a write that nobody waits for may stay uncommitted. */
const lazyCommitMs = 200;
/** A group ends early with this many callers. In larger ones, their objects outlive the young heap. */
const mostWaiting = 128;
const checkpointPages = 4000;

interface Group {
  readonly tasks: (() => void)[];
  readonly failures: ((error: Error) => void)[];
  /** Set once the group holds a write that must be committed before anyone is told of it. */
  immediate?: NodeJS.Immediate;
  lazy?: NodeJS.Timeout;
  error?: Error;
}

interface Hooks {
  /** The last chance to write into the group. */
  beforeCommit(): void;
  rolledBack(error: Error): void;
}

/**
 * SQLite with group commit: all the writes of one turn of the event loop share a transaction, and
 * so one wait for the disk. A write never throws. If one fails, its whole group does.
 */
export class Database {
  hooks?: Hooks;
  private readonly statements = new Map<string, Statement>();
  private group?: Group;
  private copies = 0;

  private constructor(
    private readonly connection: Connection,
    private readonly path: string,
  ) {}

  static async open(path: string): Promise<Database> {
    const { default: sqlite } = await import('node-sqlite3-wasm');
    const database = new Database(new sqlite.Database(path), path);
    try {
      database.prepareFile();
    } catch (error) {
      database.close();
      const damaged = /not a database|malformed/.test(causeOf(error));
      if (!damaged) throw error;
      throw new ConfigError('data', `${path} is damaged; restore a backup, or move it away`);
    }
    return database;
  }

  all<Row>(sql: string, ...values: JSValue[]): Row[] {
    try {
      return this.statement(sql).all(values) as Row[];
    } catch (error) {
      this.forgetStatements();
      throw error;
    }
  }

  /** Returns the rowid of an inserted row. */
  write(sql: string, ...values: JSValue[]): number {
    this.commitSoon();
    return this.writeLazily(sql, ...values);
  }

  /** For a write that a crash may lose. */
  writeLazily(sql: string, ...values: JSValue[]): number {
    const group = this.begin();
    try {
      if (!group.error) return Number(this.statement(sql).run(values).lastInsertRowid);
    } catch (error) {
      group.error = error as Error;
      this.commitSoon();
    }
    return 0;
  }

  commitSoon(): void {
    this.begin().immediate ??= setImmediate(() => this.commit());
  }

  afterCommit(task: () => void): void {
    if (this.group?.immediate) this.group.tasks.push(task);
    else task();
  }

  committed<Result>(result: Result): Promise<Result> {
    const { group } = this;
    if (!group?.immediate) return Promise.resolve(result);
    return new Promise((resolve, reject) => {
      group.tasks.push(() => resolve(result));
      if (group.failures.push(reject) === mostWaiting) queueMicrotask(() => this.commit());
    });
  }

  /** Empties the write-ahead log, which still holds the text of what was deleted. */
  checkpoint(): void {
    this.commit();
    if (!this.copies) this.connection.exec('PRAGMA wal_checkpoint(TRUNCATE)');
  }

  /** Copies the file while the relay goes on. Until that is done, new writes stay in the log. */
  async copyTo(target: string): Promise<void> {
    this.checkpoint();
    this.copies++;
    this.connection.exec('PRAGMA wal_autocheckpoint = 0');
    try {
      await copyFile(this.path, target);
    } finally {
      if (!--this.copies) this.connection.exec(`PRAGMA wal_autocheckpoint = ${checkpointPages}`);
    }
  }

  close(): void {
    this.commit();
    this.forgetStatements();
    if (this.connection.isOpen) this.connection.close();
  }

  private prepareFile(): void {
    const { connection, path } = this;
    // This build of SQLite has no shared memory, so it can only use a write-ahead log exclusively.
    connection.exec('PRAGMA locking_mode = EXCLUSIVE');
    const [{ version = 0, application = 0, tables = 0 } = {}] = this.all<Record<string, number>>(
      `SELECT user_version AS version, application_id AS application,
        (SELECT count(*) FROM sqlite_schema) AS tables
      FROM pragma_user_version, pragma_application_id`,
    );
    if (tables && application !== applicationId) {
      throw new ConfigError('data', `${path} is another program's database`);
    }
    if (version > format) {
      const problem = `${path} has format ${version}, and this release reads up to ${format}`;
      throw new ConfigError('data', `${problem}; upgrade, or name another folder`);
    }
    connection.exec(`PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;
      PRAGMA secure_delete = ON; PRAGMA temp_store = MEMORY; PRAGMA cache_size = -8000;
      PRAGMA wal_autocheckpoint = ${checkpointPages}`);
    // The version is written every time, which also proves that the file can be written.
    connection.exec(`BEGIN; ${tables ? '' : schema}
      PRAGMA application_id = ${applicationId}; PRAGMA user_version = ${format}; COMMIT`);
  }

  private begin(): Group {
    if (this.group) return this.group;
    const group: Group = (this.group = { tasks: [], failures: [] });
    group.lazy = setTimeout(() => this.commit(), lazyCommitMs).unref();
    this.writeLazily('BEGIN');
    return group;
  }

  private commit(): void {
    const { group } = this;
    if (!group) return;
    this.hooks?.beforeCommit();
    this.writeLazily('COMMIT');
    clearImmediate(group.immediate);
    clearTimeout(group.lazy);
    this.group = undefined;
    if (!group.error) return group.tasks.forEach((task) => task());
    const error = new Error(`SQLite failed: ${group.error.message}`);
    for (const fail of group.failures) fail(error);
    if (!this.connection.isOpen) return;
    this.forgetStatements();
    if (this.connection.inTransaction) this.connection.exec('ROLLBACK');
    this.hooks?.rolledBack(error);
  }

  private statement(sql: string): Statement {
    let statement = this.statements.get(sql);
    if (!statement) this.statements.set(sql, (statement = this.connection.prepare(sql)));
    return statement;
  }

  /** The library cannot run a statement again once it has failed. */
  private forgetStatements(): void {
    for (const statement of this.statements.values()) {
      try {
        statement.finalize();
      } catch {
        // It only repeats the statement's last error.
      }
    }
    this.statements.clear();
  }
}
