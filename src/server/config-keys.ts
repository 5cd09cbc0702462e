import * as z from 'zod';
import { isRecord, parseJson, type JsonObject } from '../model/json.js';

/** The keys of one part of the configuration. A key is required unless it is optional or has a default. */
export type Keys = Readonly<Record<string, z.ZodType>>;

export type SettingsOf<Declared extends Keys> = {
  readonly [Name in keyof Declared]: z.output<Declared[Name]>;
};

interface KeyNotes {
  /** A few words for `--help`, and for the error when the key is missing. */
  readonly about: string;
  readonly kind: 'value' | 'secret' | 'switch' | 'list' | 'url' | 'origins';
}

/** A wrong configuration. The message begins with the key, and never shows its value. */
export class ConfigError extends Error {
  override readonly name = 'ConfigError';

  constructor(
    readonly key: string,
    problem: string,
  ) {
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

// A flag or a variable gives text, and YAML turns `123` into a number, so each type takes both.
const asText = (value: unknown): unknown =>
  typeof value === 'string' || Number.isFinite(value) ? String(value).trim() : value;
const asNumber = (value: unknown): unknown =>
  typeof value === 'string' && value.trim() ? Number(value) : value;
const asObject = (value: unknown): unknown =>
  typeof value === 'string' ? (parseJson(value) ?? value) : value;
const asList = (value: unknown): unknown[] =>
  [value]
    .flat()
    .map(asText)
    .flatMap((item) => (typeof item === 'string' ? item.split(',').map(asText) : [item]))
    .filter((item) => item !== '');

const httpUrl = (error: string): z.ZodType<URL, string> =>
  z
    .string(error)
    .refine((text) => /^https?:\/\//i.test(text) && URL.canParse(text), error)
    .transform((text) => new URL(text));

function toHeaders(value: unknown): Record<string, string> | undefined {
  const object = asObject(value);
  if (!isRecord(object) || Object.values(object).some((item) => typeof item === 'object')) return;
  try {
    return Object.fromEntries(new Headers(object as HeadersInit));
  } catch {
    return undefined;
  }
}

const notes = z.registry<KeyNotes>();

function define<Value>(
  about: string,
  kind: KeyNotes['kind'],
  convert: (value: unknown) => unknown,
  schema: z.ZodType<Value>,
): z.ZodType<Value> {
  const defined = z.preprocess(convert, schema);
  notes.add(defined, { about, kind });
  return defined;
}

/** The types that a key may have. Add zod's `.optional()` or `.default()` to the result. */
export const key = {
  text: (about: string) => define(about, 'value', asText, z.string('expected text')),
  /** Has no flag, and is never printed. */
  secret: (about: string) => define(about, 'secret', asText, z.string('expected text')),
  oneOf(about: string, words: readonly string[]) {
    const find = (value: unknown): unknown =>
      words.find((word) => spellingOf(word) === spellingOf(String(asText(value))));
    return define(about, 'value', find, z.string(`expected one of ${words.join(', ')}`));
  },
  url(about: string) {
    const url = httpUrl('expected a URL that begins with http:// or https://');
    return define(
      about,
      'url',
      asText,
      url.transform(({ href }) => href),
    );
  },
  number(about: string, least = -Infinity, most = Infinity) {
    const upTo = most < Infinity ? ` to ${most}` : '';
    const error = `expected a number${least > -Infinity ? ` from ${least}${upTo}` : ''}`;
    const number = z.number(error).min(least, error).max(most, error);
    return define(about, 'value', asNumber, number);
  },
  switch(about: string) {
    const words = z.stringbool({ error: 'expected true or false' });
    return define(about, 'switch', (value) => String(asText(value)), words);
  },
  /** An array, or text with commas. */
  list: (about: string) =>
    define(about, 'list', asList, z.array(z.string('expected a list of words')).readonly()),
  /** Such as `https://shop.example`. `https://*.shop.example` is every subdomain. */
  origins(about: string) {
    const error = 'expected a list of origins such as https://shop.example';
    const origin = z.union([z.literal('*'), httpUrl(error).transform((url) => url.origin)], error);
    return define(about, 'origins', asList, z.array(origin).readonly());
  },
  /** The names come out in lower case. */
  headers(about: string) {
    const error = 'expected an object of header names and values';
    return define(about, 'value', toHeaders, z.record(z.string(), z.string(), error));
  },
  object: (about: string) =>
    define(about, 'value', asObject, z.custom<JsonObject>(isRecord, 'expected an object')),
};

export function describeKey(schema: z.ZodType): KeyNotes & { required: boolean; default: unknown } {
  const optional = schema instanceof z.ZodOptional || schema instanceof z.ZodDefault;
  const found = notes.get(optional ? schema.unwrap() : schema) ?? { about: '', kind: 'value' };
  return { ...found, required: !optional, default: optional ? schema.parse(undefined) : undefined };
}

/** Checks `given` against the declared keys. `prefix`, such as `bot.`, is for the errors. */
export function readKeys<Declared extends Keys>(
  keys: Declared,
  given: Readonly<Record<string, unknown>>,
  prefix = '',
): SettingsOf<Declared> {
  const names = Object.keys(keys);
  const values: Record<string, unknown> = {};
  for (const [spelling, value] of Object.entries(given)) {
    if (value === undefined) continue;
    const name = names.find((known) => spellingOf(known) === spellingOf(spelling));
    if (!name) {
      throw new ConfigError(prefix + spelling, `not a key; the keys are ${names.join(', ')}`);
    }
    if (value !== null && value !== '') values[name] = value;
  }
  const { data, error } = z.object(keys).safeParse(values);
  const [issue] = error?.issues ?? [];
  if (!issue) return data as SettingsOf<Declared>;
  const name = String(issue.path[0]);
  const path = prefix + name;
  if (name in values) throw new ConfigError(path, issue.message);
  const { about, kind } = describeKey(keys[name] as z.ZodType);
  const remedy = kind === 'secret' ? `set ${variableOf(path)}` : `give --${flagOf(path)}`;
  throw new ConfigError(path, `missing (${about}); ${remedy} or set this key`);
}
