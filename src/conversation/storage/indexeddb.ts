import { EVERY_RECORD, FORMAT, LEASE, type Records, type RecordStorage } from './types.js';

const STORE = 'records';

/** One connection to a database, opened on first use and again after it was closed. */
export class Database {
  readonly #name: string;
  #open?: IDBDatabase;
  #opening?: Promise<IDBDatabase>;

  constructor(name: string) {
    this.#name = name;
  }

  /** Starts at once when the database is open, which matters as a page goes away. */
  async transact(mode: IDBTransactionMode, use: (store: IDBObjectStore) => void): Promise<void> {
    const database = this.#open ?? (await (this.#opening ??= this.#connect()));
    try {
      await new Promise((resolve, reject) => {
        const transaction = database.transaction(STORE, mode);
        transaction.oncomplete = resolve;
        transaction.onabort = () => reject(transaction.error ?? new Error('Aborted'));
        use(transaction.objectStore(STORE));
      });
    } catch (error) {
      // The browser may have dropped the connection, so the next try makes a new one.
      if (this.#open === database) this.close();
      throw error;
    }
  }

  close(): void {
    this.#open?.close();
    this.#open = undefined;
  }

  #connect(): Promise<IDBDatabase> {
    return new Promise<IDBDatabase>((resolve, reject) => {
      const request = indexedDB.open(this.#name, FORMAT);
      request.onupgradeneeded = () => request.result.createObjectStore(STORE);
      request.onerror = () => reject(request.error ?? new Error('Cannot open'));
      request.onsuccess = () => {
        const database = (this.#open = request.result);
        // A sign-out deletes the database, and waits until every tab has let go of it.
        database.onversionchange = () => this.close();
        resolve(database);
      };
    }).finally(() => (this.#opening = undefined));
  }
}

/**
 * One conversation's records. The first conversation has no prefix, and every other prefix begins
 * with `~`, which sorts after every record name. So each is a range of keys, and is read alone.
 */
export function recordsIn(database: Database, prefix = ''): RecordStorage {
  const range = (): IDBKeyRange => IDBKeyRange.bound(prefix, `${prefix}~`, false, true);

  function write(store: IDBObjectStore, changes: Records, holder?: string): void {
    if (EVERY_RECORD in changes) {
      store.delete(range());
      if (holder) store.put(holder, prefix + LEASE);
    }
    for (const [name, json] of Object.entries(changes)) {
      if (json === null) store.delete(prefix + name);
      else store.put(json, prefix + name);
    }
  }

  return {
    async read() {
      const records: Records = {};
      await database.transact('readonly', (store) => {
        const names = store.getAllKeys(range());
        const values = store.getAll(range());
        values.onsuccess = () =>
          (names.result as string[]).forEach(
            (name, at) => (records[name.slice(prefix.length)] = String(values.result[at])),
          );
      });
      return records;
    },
    update: (decide) =>
      database.transact('readwrite', (store) => {
        const lease = store.get(prefix + LEASE);
        lease.onsuccess = () => {
          const holder = lease.result as string | undefined;
          try {
            write(store, decide(holder) ?? {}, holder);
            // Otherwise a page that now gets busy would hold up every other tab's storage.
            store.transaction.commit?.();
          } catch {
            store.transaction.abort();
          }
        };
      }),
    files: {
      async read(name) {
        let request: IDBRequest<unknown> | undefined;
        await database.transact('readonly', (store) => (request = store.get(prefix + name)));
        return [request?.result].flat().filter((file) => file instanceof File);
      },
      write: (name, files) =>
        database.transact('readwrite', (store) =>
          files.length ? store.put(files, prefix + name) : store.delete(prefix + name),
        ),
    },
  };
}
