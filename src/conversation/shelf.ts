import { parseJson } from '../model/json.js';
import type { Records } from './deps.js';

/** A `blob:` URL dies with its page, so it is stored as no URL. */
export function serialise(value: unknown): string | null {
  return value === undefined
    ? null
    : JSON.stringify(value).replace(/"(url|preview|image|avatar)":"blob:[^"\\]*"/g, '"$1":""');
}

export interface Shelf<Item> {
  readonly items: Item[];
  /** Adds to `changes` the records that these ids affect, and no others. */
  save(changes: Records, added: string[], touched?: Iterable<string>): void;
}

/**
 * The newest `cap` items of a list, in numbered records. Items that arrive together share a record,
 * since a thousand writes cost far more than ten. A record past the cap goes whole, so that making
 * room rewrites nothing. `idOf` gives nothing for a damaged item.
 */
export function openShelf<Item>(
  records: Records,
  prefix: string,
  cap: number,
  idOf: (item: unknown) => string | undefined,
  find: (id: string) => Item | undefined,
): Shelf<Item> {
  const batches = new Map<string, Set<string>>();
  const homes = new Map<string, string>();
  const dirty = new Set<string>();
  const items: Item[] = [];
  const batchSize = Math.min(100, Math.ceil(cap / 10));
  let count = 0;

  function shelve(id: string, name: string): void {
    unshelve(id);
    homes.set(id, name);
    batches.set(name, (batches.get(name) ?? new Set<string>()).add(id));
  }

  function unshelve(id: string): void {
    const name = homes.get(id);
    if (!name) return;
    homes.delete(id);
    batches.get(name)?.delete(id);
    dirty.add(name);
  }

  const numbers = Object.keys(records)
    .filter((name) => name.startsWith(prefix))
    .map((name) => Number(name.slice(prefix.length)) || 0);
  for (count of numbers.sort((a, b) => a - b)) {
    const name = prefix + count;
    const batch = parseJson(records[name] ?? '');
    if (!Array.isArray(batch)) dirty.add(name);
    else {
      for (const item of batch) {
        const id = idOf(item);
        if (id === undefined) continue;
        shelve(id, name);
        items.push(item as Item);
      }
    }
  }

  return {
    items: items.slice(Math.max(items.length - cap, 0)),
    save(changes, added, touched = []) {
      added.slice(Math.max(added.length - cap, 0)).forEach((id, at) => {
        if (at % batchSize === 0) dirty.add(prefix + ++count);
        shelve(id, prefix + count);
      });
      for (const id of touched) {
        const name = homes.get(id);
        if (name) dirty.add(name);
        if (!find(id)) unshelve(id);
      }
      for (const [, ids] of batches) {
        if (homes.size - ids.size < cap) break;
        ids.forEach(unshelve);
      }
      if (!dirty.size) return;
      for (const name of dirty) {
        const batch = [...(batches.get(name) ?? [])].flatMap((id) => find(id) ?? []);
        changes[name] = batch.length ? serialise(batch) : null;
        if (!batch.length) batches.delete(name);
      }
      dirty.clear();
    },
  };
}
