import { LEASE, type Disk, type Notes, type Records } from './deps.js';

/** The format of what is stored. A database of a later format is left alone. */
export const FORMAT = 1;
const STORE = 'records';
const HANG_MS = 5000;

/** The keys of a Web Storage area that begin with `prefix`. Even naming the area may throw. */
export function openNotes(area: () => Storage, prefix: string): Notes {
  return {
    read() {
      const records: Records = {};
      try {
        for (const key of Object.keys(area())) {
          if (key.startsWith(prefix)) records[key.slice(prefix.length)] = area().getItem(key);
        }
      } catch {
        // Blocked storage holds nothing.
      }
      return records;
    },
    write(changes) {
      for (const [name, json] of Object.entries(changes)) {
        try {
          // Removed first: when storage is full, no record is safer than a stale one.
          area().removeItem(prefix + name);
          if (json !== null) area().setItem(prefix + name, json);
        } catch {
          // The chat goes on from memory.
        }
      }
    },
  };
}

/** Storage that one tab has to itself. */
export function diskOfNotes(notes: Notes): Disk {
  let holder: string | undefined;
  return {
    read: () => Promise.resolve(notes.read()),
    update(decide) {
      holder ??= notes.read()[LEASE] ?? undefined;
      const changes = decide(holder) ?? {};
      holder = changes[LEASE] ?? holder;
      return Promise.resolve(notes.write(changes));
    },
  };
}

export function openDatabase(name: string): Disk & { close(): void } {
  let database: IDBDatabase | undefined;
  let hanging = false;

  function close(): void {
    database?.close();
    database = undefined;
  }

  /** Starts at once when the database is open, which matters as a page goes away. */
  function transact(mode: IDBTransactionMode, use: (store: IDBObjectStore) => void): Promise<void> {
    let timer: ReturnType<typeof setTimeout>;
    return new Promise<void>((resolve, reject) => {
      const end = (error?: Error | null): void => {
        hanging = false;
        if (error === undefined) resolve();
        else reject(error ?? new Error('Aborted'));
      };
      const run = (open: IDBDatabase): void => {
        try {
          const transaction = open.transaction(STORE, mode);
          transaction.oncomplete = () => end();
          transaction.onabort = () => end(transaction.error);
          use(transaction.objectStore(STORE));
        } catch (error) {
          close();
          end(error as Error);
        }
      };
      if (hanging) throw new Error('Hanging');
      timer = setTimeout(() => {
        end(null);
        hanging = true;
      }, HANG_MS);
      if (database) return run(database);
      const request = indexedDB.open(name, FORMAT);
      request.onupgradeneeded = () => request.result.createObjectStore(STORE);
      request.onerror = () => end(request.error);
      request.onsuccess = () => {
        close();
        database = request.result;
        database.onversionchange = close;
        run(database);
      };
    }).finally(() => clearTimeout(timer));
  }

  return {
    close,
    async read() {
      const records: Records = {};
      await transact('readonly', (store) => {
        const names = store.getAllKeys();
        const values = store.getAll();
        values.onsuccess = () =>
          (names.result as string[]).forEach(
            (name, at) => (records[name] = String(values.result[at])),
          );
      });
      return records;
    },
    update: (decide) =>
      transact('readwrite', (store) => {
        const lease = store.get(LEASE);
        lease.onsuccess = () => {
          try {
            const changes = decide(lease.result as string | undefined) ?? {};
            for (const [name, json] of Object.entries(changes)) {
              if (json === null) store.delete(name);
              else store.put(json, name);
            }
          } catch {
            store.transaction.abort();
          }
        };
      }),
  };
}
