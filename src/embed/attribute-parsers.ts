import { isRecord, parseJson } from '../model/json.js';
import { isOff } from './is-off.js';

/** What the owner gave for one attribute or property. */
export interface Input {
  /** The attribute's name. */
  readonly name: string;
  /** `undefined` when it is not set. */
  readonly value: unknown;
  /** The value, trimmed, if it is text and not blank. */
  readonly text: string | undefined;
  /** Tells the owner that the value is ignored, and what would fit. */
  readonly refuse: (expected: string) => undefined;
}

/**
 * `Property` is the public type of the element's property, and `Value` what the widget reads.
 * The manifest takes `Property` from a parser's type argument, or else from its default.
 */
export interface Parser<Property, Value> {
  (input: Input): Value;
  /** Never set: it only carries the type. */
  readonly property?: Property;
}

export type Switch = 'on' | 'off' | boolean | null;

export function text<Property = string | null>(): Parser<Property, string | undefined> {
  return (input) => input.text;
}

/** Text that `parse` must make sense of. */
export function parsed<Property = string | null, Value = string>(
  expected: string,
  parse: (text: string) => Value | undefined,
): Parser<Property, Value | undefined> {
  return ({ text, refuse }) => (text ? (parse(text) ?? refuse(expected)) : undefined);
}

/** One of some words, in any letter case. */
export function oneOf<const Word extends string, Default extends Word | undefined = undefined>(
  words: readonly Word[],
  byDefault?: Default,
): Parser<Word | null, Word | Default> {
  const read = parsed(words.join(', '), (text) =>
    words.find((word) => word === text.toLowerCase()),
  );
  return (input) => read(input) ?? (byDefault as Default);
}

/** A number above 0. */
export function number<Property = string | number | null>(
  byDefault: number,
): Parser<Property, number> {
  const read = parsed('a number above 0', (text) => (Number(text) > 0 ? Number(text) : undefined));
  return (input) => read(input) ?? byDefault;
}

/** On or off, or `undefined` when it is not set. A bare attribute is on. */
export function toggle<Property = Switch>(): Parser<Property, boolean | undefined> {
  return ({ name, value, text = 'on', refuse }) => {
    if (value === undefined) return undefined;
    if (value === false || isOff(text)) return false;
    return /^(on|true|yes|1)$/i.test(text) || text === name || refuse('on, off');
  };
}

/** An object or array in the property, or its JSON in the attribute. */
export function json<Property = string | object | null>(): Parser<Property, unknown> {
  return ({ value, text, refuse }) => {
    if (typeof value !== 'string') return value;
    if (!text) return undefined;
    const data = parseJson(text);
    return typeof data === 'object' ? data : refuse('a JSON object');
  };
}

/** As `json`, but always an object. */
export function record<Property>(): Parser<Property, Record<string, unknown>> {
  return (input) => {
    const data = json()(input);
    return isRecord(data) ? data : {};
  };
}

/** A `toggle` that also takes JSON, for the details of what it turns on. */
export function toggleOrJson<Property>(): Parser<Property, unknown> {
  return (input) =>
    typeof input.value === 'object' || /^[[{]/.test(input.text ?? '')
      ? json()(input)
      : toggle()(input);
}

/** Words with spaces or commas between them, or an array in the property. */
export function list<Property = string | string[] | null>(): Parser<
  Property,
  string[] | undefined
> {
  return ({ value, text = '' }) =>
    value === undefined
      ? undefined
      : ((Array.isArray(value) ? value.join() : text).match(/[^\s,]+/g) ?? []);
}

/** The value as it was given, for its user to check. */
export function unparsed<Property>(): Parser<Property, unknown> {
  return ({ value }) => value;
}

/** Marks a setting that holds a function or a secret, so that no attribute is documented for it. */
export function propertyOnly<Property, Value>(
  parser: Parser<Property, Value>,
): Parser<Property, Value> {
  return parser;
}
