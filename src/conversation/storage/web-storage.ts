import { attempt } from '../../model/attempt.js';
import {
  EVERY_RECORD,
  LEASE,
  type Records,
  type RecordStorage,
  type SyncStorage,
} from './types.js';

/** The keys of a Web Storage area that begin with `prefix`. Even naming the area may throw. */
export function openWebStorage(area: () => Storage, prefix: string): SyncStorage {
  return {
    read() {
      const records: Records = {};
      // Blocked storage holds nothing.
      attempt(() => {
        for (const key of Object.keys(area())) {
          if (key.startsWith(prefix)) records[key.slice(prefix.length)] = area().getItem(key);
        }
      });
      return records;
    },
    write(changes) {
      for (const [name, json] of Object.entries(changes)) {
        // If it fails, the chat goes on from memory.
        attempt(() => {
          // Removed first: when storage is full, no record is safer than a stale one.
          area().removeItem(prefix + name);
          if (json !== null) area().setItem(prefix + name, json);
        });
      }
    },
  };
}

/** Records in storage that one tab has to itself, so that a write needs no transaction. */
export function asRecordStorage(storage: SyncStorage): RecordStorage {
  let holder: string | undefined;
  return {
    read: () => Promise.resolve(storage.read()),
    update(decide) {
      holder ??= storage.read()[LEASE] ?? undefined;
      const changes = decide(holder) ?? {};
      holder = changes[LEASE] ?? holder;
      if (EVERY_RECORD in changes) {
        for (const name in storage.read()) if (name !== LEASE) storage.write({ [name]: null });
      }
      return Promise.resolve(storage.write(changes));
    },
  };
}
