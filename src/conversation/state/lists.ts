/**
 * Where each key is in a list. An index is handed on to the list's edited copy, so that a lookup
 * stays quick in a long history. An older list that is asked again makes a new one.
 */
const indexes = new WeakMap<readonly unknown[], Map<string, number>>();

export const idOf = ({ id }: { readonly id: string }): string => id;

/** Edits a list by key. The list that it was given is copied on the first edit, never changed. */
export class ListEditor<Item> {
  readonly #keyOf: (item: Item) => string;
  #items: readonly Item[];
  #copy?: Item[];

  constructor(items: readonly Item[], keyOf: (item: Item) => string) {
    this.#items = items;
    this.#keyOf = keyOf;
  }

  get items(): readonly Item[] {
    return this.#items;
  }

  get(key: string): Item | undefined {
    const at = this.#index().get(key);
    return at === undefined ? undefined : this.#items[at];
  }

  /** Replaces the item with the same key, or else appends. */
  put(item: Item): void {
    const index = this.#index();
    if (!this.#copy) {
      indexes.delete(this.#items);
      this.#items = this.#copy = this.#items.slice();
      indexes.set(this.#copy, index);
    }
    const key = this.#keyOf(item);
    const at = index.get(key) ?? this.#copy.length;
    index.set(key, at);
    this.#copy[at] = item;
  }

  /** Of items with the same key, the last one takes the place of the first. */
  replaceAll(items: readonly Item[]): void {
    this.#items = this.#copy = [];
    for (const item of items) this.put(item);
  }

  remove(matches: (item: Item) => boolean): void {
    this.replaceAll(this.#items.filter((item) => !matches(item)));
  }

  #index(): Map<string, number> {
    let index = indexes.get(this.#items);
    if (!index) {
      index = new Map(this.#items.map((item, at) => [this.#keyOf(item), at]));
      indexes.set(this.#items, index);
    }
    return index;
  }
}

export interface ListChanges<Item> {
  /** Items that kept their place, as `[before, after]`. */
  readonly changed: [Item, Item][];
  /** Items at the end that are new, or were moved there. */
  readonly appended: readonly Item[];
  readonly removed: readonly string[];
  /** New items were put before the first one. They are not among `appended`. */
  readonly prepended: boolean;
}

/** Compares by identity, which is enough since an unchanged item stays the same object. */
export function compareLists<Item>(
  before: readonly Item[],
  after: readonly Item[],
  keyOf: (item: Item) => string,
): ListChanges<Item> {
  const changed: [Item, Item][] = [];
  let same = before === after ? before.length : 0;
  for (; same < before.length && same < after.length; same++) {
    const [was, is] = [before[same] as Item, after[same] as Item];
    if (was === is) continue;
    if (keyOf(was) !== keyOf(is)) break;
    changed.push([was, is]);
  }
  if (same === before.length) {
    return { changed, appended: after.slice(same), removed: [], prepended: false };
  }

  const left = new Map(before.slice(same).map((item, at) => [keyOf(item), { item, at }]));
  let next =
    same ||
    Math.max(
      after.findIndex((item) => left.has(keyOf(item))),
      0,
    );
  const prepended = next > same;
  for (let last = -1; next < after.length; next++) {
    const is = after[next] as Item;
    const was = left.get(keyOf(is));
    if (!was || was.at < last) break;
    last = was.at;
    left.delete(keyOf(is));
    if (was.item !== is) changed.push([was.item, is]);
  }
  return { changed, appended: after.slice(next), removed: [...left.keys()], prepended };
}

/** The fields of `after` that differ from `before`. */
export function changedFields<Fields extends object>(
  before: Partial<Fields>,
  after: Fields,
): Partial<Fields> {
  const changes: Partial<Fields> = {};
  for (const name in after) if (before[name] !== after[name]) changes[name] = after[name];
  return changes;
}

/** Sets or removes one key, and keeps only the `most` keys that were set last. */
export function withLatest<Value>(
  record: Readonly<Record<string, Value>>,
  key: string,
  value: Value | undefined,
  most: number,
): Record<string, Value> {
  const entries = Object.entries(record).filter(([other]) => other !== key);
  if (value !== undefined) entries.push([key, value]);
  return Object.fromEntries(entries.slice(-most));
}
