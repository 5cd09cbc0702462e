import { isRecord, parseJson, type JsonObject } from '../model/json.js';

/** What each type of key yields. Each also reads text, as a flag or a variable gives it. */
interface Values {
  text: string;
  /** Has no flag, and is never printed. */
  secret: string;
  /** Absolute, `http:` or `https:`. */
  url: string;
  number: number;
  flag: boolean;
  /** An array, or text with commas. */
  list: readonly string[];
  /** A list of origins such as `https://shop.example`. `https://*.shop.example` is every subdomain. */
  origins: readonly string[];
  /** Header names, in lower case, and their values. */
  headers: Readonly<Record<string, string>>;
  object: JsonObject;
}

/** One key of the configuration. */
export type Key = {
  [Type in keyof Values]: {
    readonly type: Type;
    /** A few words for `--help` and for the error when it is missing. */
    readonly about: string;
    readonly required?: true;
    readonly default?: Values[Type];
    /** The words that a `text` may be. */
    readonly oneOf?: readonly string[];
    /** The bounds of a `number`. */
    readonly range?: readonly [least: number, most: number];
  };
}[keyof Values];

export type Keys = Readonly<Record<string, Key>>;

export type SettingsOf<Declared extends Keys> = {
  readonly [Name in keyof Declared]:
    | Values[Declared[Name]['type']]
    | (Declared[Name] extends { required: true } | { default: unknown } ? never : undefined);
};

/** A wrong configuration. The message begins with the key, and never shows its value. */
export class ConfigError extends Error {
  override readonly name = 'ConfigError';

  constructor(key: string, problem: string) {
    super(`${key}: ${problem}`);
  }
}

/** `bot.apiKey` gives `bot-api-key`. */
export function flagOf(path: string): string {
  return path.replace(/\.|(?=[A-Z])/g, '-').toLowerCase();
}

/** `bot.apiKey` gives `TESSERA_BOT_API_KEY`. */
export function variableOf(path: string): string {
  return `TESSERA_${flagOf(path).replaceAll('-', '_').toUpperCase()}`;
}

/** The same for `apiKey`, `api_key` and `API-KEY`. */
export function spellingOf(name: string): string {
  return name.replace(/[-_]/g, '').toLowerCase();
}

function readText(value: unknown): string | undefined {
  return typeof value === 'string' || typeof value === 'number' ? String(value).trim() : undefined;
}

function readList(value: unknown): string[] | undefined {
  const items = (Array.isArray(value) ? value : [value]).map(readText);
  if (!items.every((item) => item !== undefined)) return undefined;
  return items.flatMap((item) => item.split(',').map((part) => part.trim())).filter(Boolean);
}

function readUrl(value: unknown): URL | undefined {
  const text = readText(value) ?? '';
  return /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
}

function readObject(value: unknown): JsonObject | undefined {
  const object = typeof value === 'string' ? parseJson(value) : value;
  return isRecord(object) ? (object as JsonObject) : undefined;
}

const types: {
  [Type in keyof Values]: [expected: string, read: (value: unknown) => Values[Type] | undefined];
} = {
  text: ['text', readText],
  secret: ['text', readText],
  url: ['a URL that begins with http:// or https://', (value) => readUrl(value)?.href],
  number: [
    'a number',
    (value) => (Number.isFinite(Number(readText(value) || NaN)) ? Number(value) : undefined),
  ],
  flag: [
    'true or false',
    (value) => {
      const word = typeof value === 'boolean' ? String(value) : (readText(value) ?? '');
      if (/^(true|yes|on|1)$/i.test(word)) return true;
      return /^(false|no|off|0)$/i.test(word) ? false : undefined;
    },
  ],
  list: ['a list of words', readList],
  origins: [
    'a list of origins such as https://shop.example',
    (value) => {
      const origins = readList(value)?.map((item) => (item === '*' ? item : readUrl(item)?.origin));
      return origins?.every((origin) => origin !== undefined) ? origins : undefined;
    },
  ],
  headers: [
    'an object of header names and values',
    (value) => {
      const headers = readObject(value);
      try {
        const flat = headers && Object.values(headers).every((item) => typeof item !== 'object');
        return flat ? Object.fromEntries(new Headers(headers as HeadersInit)) : undefined;
      } catch {
        return undefined;
      }
    },
  ],
  object: ['an object', readObject],
};

function readKey(path: string, key: Key, value: unknown): unknown {
  if (value === undefined || value === null || value === '') {
    if (!key.required) return key.default;
    const remedy = key.type === 'secret' ? `set ${variableOf(path)}` : `give --${flagOf(path)}`;
    throw new ConfigError(path, `missing (${key.about}); ${remedy} or set this key`);
  }
  const [expected, read] = types[key.type];
  const result = read(value);
  if (result === undefined) throw new ConfigError(path, `expected ${expected}`);
  if (key.range && (Number(result) < key.range[0] || Number(result) > key.range[1])) {
    throw new ConfigError(path, `expected a number from ${key.range.join(' to ')}`);
  }
  if (!key.oneOf || typeof result !== 'string') return result;
  const word = key.oneOf.find((choice) => spellingOf(choice) === spellingOf(result));
  if (word === undefined) throw new ConfigError(path, `expected one of ${key.oneOf.join(', ')}`);
  return word;
}

/** Checks `given` against the declared keys. `prefix`, such as `bot.`, is for the errors. */
export function readKeys<Declared extends Keys>(
  keys: Declared,
  given: Readonly<Record<string, unknown>>,
  prefix = '',
): SettingsOf<Declared> {
  const names = Object.keys(keys);
  const values = new Map<string, unknown>();
  for (const [spelling, value] of Object.entries(given)) {
    if (value === undefined) continue;
    const name = names.find((known) => spellingOf(known) === spellingOf(spelling));
    if (!name) {
      throw new ConfigError(prefix + spelling, `not a key; the keys are ${names.join(', ')}`);
    }
    values.set(name, value);
  }
  return Object.fromEntries(
    Object.entries(keys).map(([name, key]) => [
      name,
      readKey(prefix + name, key, values.get(name)),
    ]),
  ) as SettingsOf<Declared>;
}
