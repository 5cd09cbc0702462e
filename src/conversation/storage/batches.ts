import { parseJson } from '../../model/json.js';
import type { Records } from './types.js';

/** A `blob:` URL dies with its page, so it is stored as no URL. */
export function serialise(value: unknown): string | null {
  return value === undefined
    ? null
    : JSON.stringify(value).replace(/"(url|preview|image|avatar)":"blob:[^"\\]*"/g, '"$1":""');
}

/**
 * The newest `cap` items of a list, in numbered records. Items that arrive together share a record,
 * since a thousand writes cost far more than ten. A record past the cap is deleted whole, so that
 * making room rewrites nothing.
 */
export class RecordBatches<Item> {
  readonly #prefix: string;
  readonly #cap: number;
  readonly #idOf: (item: Item) => string;
  /** The items in each record, oldest record first. */
  readonly #batches = new Map<string, Map<string, Item>>();
  readonly #recordOf = new Map<string, string>();
  readonly #changed = new Set<string>();
  #lastNumber = 0;

  constructor(prefix: string, cap: number, idOf: (item: Item) => string) {
    this.#prefix = prefix;
    this.#cap = cap;
    this.#idOf = idOf;
  }

  /** Reads the stored items, leaving out damaged ones. */
  load(records: Records, isItem: (item: unknown) => item is Item): Item[] {
    const numbers = Object.keys(records)
      .filter((name) => name.startsWith(this.#prefix))
      .map((name) => Number(name.slice(this.#prefix.length)) || 0);
    for (const number of numbers.sort((a, b) => a - b)) {
      const name = this.#prefix + number;
      const batch = parseJson(records[name] ?? '');
      this.#lastNumber = number;
      if (!Array.isArray(batch)) this.#changed.add(name);
      else for (const item of batch.filter(isItem)) this.#place(item, name);
    }
    return this.#newest([...this.#batches.values()].flatMap((batch) => [...batch.values()]));
  }

  append(items: readonly Item[]): void {
    const batchSize = Math.min(100, Math.ceil(this.#cap / 10));
    this.#newest(items).forEach((item, at) => {
      if (at % batchSize === 0) this.#changed.add(this.#prefix + ++this.#lastNumber);
      this.#place(item, this.#prefix + this.#lastNumber);
    });
  }

  /** Does nothing for an item that is not stored. */
  replace(item: Item): void {
    const id = this.#idOf(item);
    const name = this.#recordOf.get(id);
    if (!name) return;
    this.#batches.get(name)?.set(id, item);
    this.#changed.add(name);
  }

  remove(id: string): void {
    const name = this.#recordOf.get(id);
    if (!name) return;
    this.#recordOf.delete(id);
    this.#batches.get(name)?.delete(id);
    this.#changed.add(name);
  }

  /** The records that have changed since the last call. */
  takeChanges(): Records {
    for (const batch of this.#batches.values()) {
      if (this.#recordOf.size - batch.size < this.#cap) break;
      for (const id of batch.keys()) this.remove(id);
    }
    const changes: Records = {};
    for (const name of this.#changed) {
      const batch = this.#batches.get(name);
      changes[name] = batch?.size ? serialise([...batch.values()]) : null;
      if (!batch?.size) this.#batches.delete(name);
    }
    this.#changed.clear();
    return changes;
  }

  #newest(items: readonly Item[]): Item[] {
    return items.slice(Math.max(items.length - this.#cap, 0));
  }

  #place(item: Item, name: string): void {
    const id = this.#idOf(item);
    this.remove(id);
    this.#recordOf.set(id, name);
    this.#batches.set(name, (this.#batches.get(name) ?? new Map<string, Item>()).set(id, item));
  }
}
