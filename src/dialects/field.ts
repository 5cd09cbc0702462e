import type { Problem } from '../model/fault.js';
import { isRecord, parseJson } from '../model/json.js';
import { limits } from '../model/limits.js';
import { safeUrl, type UrlUse } from '../model/url.js';

/** One call of `get`. */
export interface Lookup {
  readonly object: Field;
  readonly keys: readonly string[];
  /** How many of the keys, from the first, were absent. */
  missed: number;
}

/** The lookups of each payload that is being watched. All its fields share one list of problems. */
export const watched = new WeakMap<Problem[], Lookup[]>();

/**
 * A place in a payload. It reads what people really send (numbers as strings, any letter case,
 * `null` or `""` for nothing) and files a problem under its JSON path for the rest. Never throws.
 */
export class Field {
  private ownKeys: readonly string[] | undefined = undefined;

  constructor(
    readonly value: unknown,
    readonly problems: Problem[] = [],
    readonly path = '',
  ) {}

  get present(): boolean {
    return this.value !== undefined && this.value !== null && this.value !== '';
  }

  /** The keys of an object, as written. Anything else has none. */
  get keys(): readonly string[] {
    return (this.ownKeys ??= isRecord(this.value) ? Object.keys(this.value) : []);
  }

  /** Returns `undefined`, so that a decoder can report and give up in one statement. */
  report(message: string): undefined {
    const { path, problems } = this;
    const isKnown = (known: Problem): boolean => known.path === path && known.message === message;
    if (problems.length < limits.problems && !problems.some(isKnown)) {
      problems.push({ path, message });
    }
  }

  /** The first of these keys that is present, in any letter case; else the first, as absent. */
  get(...keys: [string, ...string[]]): Field {
    const { value } = this;
    const lookup = { object: this, keys, missed: keys.length };
    watched.get(this.problems)?.push(lookup);
    if (!isRecord(value)) return this.child(keys[0]);
    // Every dialect asks every payload for keys that it lacks, so a miss has to be cheap.
    let empty: unknown;
    for (const key of keys) {
      let found: string | undefined;
      for (const own of this.keys) {
        if (own.length !== key.length) continue;
        if (own === key || (!found && own.toLowerCase() === key.toLowerCase())) found = own;
      }
      if (found === undefined) continue;
      const field = this.child(found, value[found]);
      if (field.present) {
        lookup.missed = keys.indexOf(key);
        return field;
      }
      if (key === keys[0]) empty = field.value;
    }
    return this.child(keys[0], empty);
  }

  /** The same place, with an object or array that was sent as a JSON string read as JSON. */
  parsed(): Field {
    const json = typeof this.value === 'string' ? parseJson(this.value) : undefined;
    return json && typeof json === 'object' ? new Field(json, this.problems, this.path) : this;
  }

  /** Like `parsed`, and reports anything present that is not an object. */
  object(): Field {
    const field = this.parsed();
    if (field.present && !isRecord(field.value)) this.mistyped('an object');
    return field;
  }

  /** Text without a byte order mark, with line ends as `\n`. */
  text(): string | undefined {
    const { value } = this;
    if (!this.present) return undefined;
    if (typeof value === 'number' || typeof value === 'boolean') return String(value);
    if (typeof value !== 'string') return this.mistyped('text');
    if (value.length > limits.textChars) {
      this.report(`longer than ${limits.textChars} characters, so the rest is left out`);
    }
    const text = value.slice(value[0] === '\uFEFF' ? 1 : 0, limits.textChars);
    return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
  }

  /** Text to compare with a keyword: trimmed, in lower case. */
  word(): string | undefined {
    return this.text()?.trim().toLowerCase();
  }

  number(): number | undefined {
    const { value } = this;
    if (!this.present) return undefined;
    const number = typeof value === 'string' && value.trim() ? Number(value) : value;
    return Number.isFinite(number) ? (number as number) : this.mistyped('a number');
  }

  flag(): boolean | undefined {
    const word = this.word();
    if (word === undefined) return undefined;
    return /^(true|false|1|0)$/.test(word) ? /^[t1]/.test(word) : this.mistyped('true or false');
  }

  /** The first `most` items. A lone object counts as a list of one. */
  items(most: number = limits.items): Field[] {
    if (!this.present) return [];
    const field = this.parsed();
    if (isRecord(field.value)) return [field];
    if (!Array.isArray(field.value)) return this.mistyped('a list') ?? [];
    if (field.value.length > most) this.report(`more than ${most} items, so the rest are left out`);
    return field.value
      .slice(0, most)
      .map((item: unknown, at) => new Field(item, this.problems, `${this.path}[${at}]`));
  }

  /** With `lost`, such as "this button", the URL is required and the problem says what it costs. */
  url(use: UrlUse, lost?: string): string | undefined {
    const outcome = `so ${lost ?? 'it'} is left out`;
    if (!this.present) return lost ? this.report(`missing, ${outcome}`) : undefined;
    const url = typeof this.value === 'string' ? safeUrl(this.value, use) : undefined;
    return url ?? this.report(`not an allowed ${use} URL, ${outcome}`);
  }

  private child(key: string, value?: unknown): Field {
    return new Field(value, this.problems, this.path ? `${this.path}.${key}` : key);
  }

  // Names the type and never the value, which may be sensitive.
  private mistyped(expected: string): undefined {
    const found = Array.isArray(this.value) ? 'list' : typeof this.value;
    return this.report(`expected ${expected} but found this ${found}, so it is ignored`);
  }
}
