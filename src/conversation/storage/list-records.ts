import { attempt } from '../../model/attempt.js';
import { isRecord, parseJson } from '../../model/json.js';

/**
 * The small records behind the list of conversations. They are in Web Storage, which can be written
 * as a page goes away and tells other tabs by itself. What it refuses is kept for this page.
 */
export class ListRecords {
  readonly #area?: Storage;
  readonly #prefix: string;
  readonly #lastSignOut: () => number;
  readonly #values = new Map<string, unknown>();
  #epoch: number;

  /** Without `area` the records live in memory. */
  constructor(area: Storage | undefined, prefix: string, lastSignOut: () => number) {
    this.#area = area;
    this.#prefix = prefix;
    this.#lastSignOut = lastSignOut;
    this.#epoch = lastSignOut();
  }

  /** Reads every record. Those from before the last sign-out are deleted, and their names returned. */
  load(): string[] {
    const keys = Object.keys(this.#area ?? {}).filter((key) => key.startsWith(this.#prefix));
    const outdated = keys.filter((key) => !this.reread(key) && this.#isOutdated(key));
    for (const key of outdated) this.#area?.removeItem(key);
    return outdated.map((key) => key.slice(this.#prefix.length));
  }

  /** Takes in what another tab did to a key. Returns whether that key is a record now, or was one. */
  reread(key: string): boolean {
    if (!key.startsWith(this.#prefix)) return false;
    const name = key.slice(this.#prefix.length);
    const stored = this.#stored(key);
    if (!stored || this.#isOutdated(key, stored)) return this.#values.delete(name);
    this.#values.set(name, stored.value);
    return true;
  }

  get(name: string): unknown {
    return this.#values.get(name);
  }

  /** The records whose names begin with `kind`, by the rest of the name. */
  ofKind(kind: string): [string, unknown][] {
    return [...this.#values].flatMap(([name, value]): [string, unknown][] =>
      name.startsWith(kind) ? [[name.slice(kind.length), value]] : [],
    );
  }

  /** Without a value the record is deleted. Returns whether anything changed. */
  set(name: string, value?: unknown): boolean {
    if (JSON.stringify(value) === JSON.stringify(this.#values.get(name))) return false;
    const key = this.#prefix + name;
    if (value === undefined) {
      this.#values.delete(name);
      this.#area?.removeItem(key);
    } else {
      this.#values.set(name, value);
      const json = JSON.stringify({ epoch: this.#epoch, value });
      // Another tab may have signed out a moment ago, and this one not have heard yet.
      if (this.#lastSignOut() <= this.#epoch) attempt(() => this.#area?.setItem(key, json));
    }
    return true;
  }

  /** Forgets the last visitor's records. What the next one has stored in another tab stays. */
  signedOut(): void {
    this.#epoch = this.#lastSignOut();
    for (const name of this.#values.keys()) {
      const key = this.#prefix + name;
      if (!this.#epoch || this.#isOutdated(key)) this.#area?.removeItem(key);
    }
    this.#values.clear();
  }

  #stored(key: string): Record<string, unknown> | undefined {
    const stored = parseJson(this.#area?.getItem(key) ?? '');
    return isRecord(stored) ? stored : undefined;
  }

  #isOutdated(key: string, stored = this.#stored(key)): boolean {
    return Number(stored?.epoch) < this.#epoch;
  }
}
