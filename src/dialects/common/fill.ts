import type { Json, JsonObject } from '../../model/json.js';

const deepest = 32;
const placeholder = /\{\{([^{}]{1,200})\}\}/g;

/** `undefined` leaves the placeholder as written. `key` names the string that it stands in. */
export type LookUp = (name: string, key: string) => Json | undefined;

/** One pass, so that a value which itself holds `{{…}}` stays text. */
export function fillText(
  text: string,
  lookUp: (name: string) => Json | undefined,
  encode = (value: string): string => value,
): string {
  return text.replace(placeholder, (whole, name: string) => {
    const value = lookUp(name.trim());
    if (value === undefined) return whole;
    return encode(value && typeof value === 'object' ? JSON.stringify(value) : String(value ?? ''));
  });
}

/** Fills every string in a JSON value. A string that is one placeholder may become an object. */
export function fillTemplate(
  template: Json | undefined,
  lookUp: LookUp,
  key = '',
  depth = 0,
): Json | undefined {
  if (typeof template === 'string') {
    const name = /^\{\{([^{}]+)\}\}$/.exec(template)?.[1];
    const whole = name === undefined ? undefined : lookUp(name.trim(), key);
    if (whole && typeof whole === 'object') return whole;
    return fillText(template, (each) => lookUp(each, key));
  }
  if (!template || typeof template !== 'object') return template;
  if (depth > deepest) throw new Error(`nested more than ${deepest} deep`);
  const fill = (value: Json | undefined, name: string): Json | undefined =>
    fillTemplate(value, lookUp, name, depth + 1);
  return Array.isArray(template)
    ? (template as Json[]).map((item) => fill(item, key) ?? null)
    : Object.fromEntries(
        Object.entries(template as JsonObject).map(([name, value]) => [name, fill(value, name)]),
      );
}
