import type { Field } from '../../dialects/field.js';

/** One attempt at answering a question. */
export type Attempt = {
  /** Of the visitor's message that asked. */
  readonly id: string;
  /** Of the message that first asked this question. */
  readonly first: string;
  /** The attempt before it in the conversation. */
  parent: string | null;
};

/** What a visitor's message says about earlier ones. */
export interface Revision {
  /** Asks that question again. */
  readonly repeats?: string;
  /** Takes the place of that question, and of all that followed it. */
  readonly edits?: string;
  /** The visitor has gone to the version that ends with this message. */
  readonly shows?: string;
}

/** More than any message's or reply's id, so a value that is cut here still names no message. */
const mostIdChars = 160;

export function revisionIn(fields: Field): Revision {
  const [repeats, edits, shows] = ['repeats', 'edits', 'shows'].map((key) =>
    fields.get(key).text()?.slice(0, mostIdChars),
  );
  return { repeats, edits, shows };
}

/** The id of the message that the reply with this id answers. Any other id stays as it is. */
export const askedBy = (id: string): string => id.replace(/\.\d+$/, '');

/** A conversation with its other versions. The visitor sees the path that ends at `head`. */
export class Branches<Item extends Attempt> {
  readonly all: Map<string, Item>;
  head: string | null;

  /** The last item is the head. */
  constructor(items: readonly Item[] = []) {
    this.all = new Map(items.map((item) => [item.id, item]));
    this.head = items.at(-1)?.id ?? null;
  }

  /** Oldest first. */
  path(): Item[] {
    const path = new Set<Item>();
    let item = this.all.get(this.head ?? '');
    for (; item && !path.has(item); item = this.all.get(item.parent ?? '')) path.add(item);
    return [...path].reverse();
  }

  /** The attempts on show at the question that message `id` asked. */
  attemptsAt(id: string | undefined): Item[] {
    if (id === undefined) return [];
    const first = this.all.get(id)?.first ?? id;
    return this.path().filter((item) => item.first === first);
  }

  append(item: Item): void {
    item.parent = this.head;
    this.all.set(item.id, item);
    this.head = item.id;
  }

  /** Puts `item` where `old` is. What follows `old` then follows `item`. */
  replace(old: Item, item: Item): void {
    const next = this.path().find(({ parent }) => parent === old.id);
    item.parent = old.parent;
    this.all.set(item.id, item);
    if (next) next.parent = item.id;
    else if (this.head === old.id) this.head = item.id;
  }

  /** Goes back to before the question of message `id`. Returns whether that was on show. */
  rewind(id: string): boolean {
    const [attempt] = this.attemptsAt(id);
    if (attempt) this.head = attempt.parent;
    return !!attempt;
  }
}
