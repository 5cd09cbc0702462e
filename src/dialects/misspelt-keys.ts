// No dialect lists its keys. The known ones are those that it looked for while it read the payload.
import type { Problem } from '../model/fault.js';
import { limits } from '../model/limits.js';
import { isNear } from '../model/near.js';
import { watched, type Field, type Lookup } from './field.js';

const ignored = 'not a known key';

export const isMisspeltKey = ({ message }: Problem): boolean => message.startsWith(ignored);

/** Keys that bots use for themselves, though they are one letter from a known one. */
const ownKeys = new Set(['chatid', 'context', 'events', 'messageid', 'messages', 'received']);

/** An object with more keys than this is a table of data, and is not searched for typos. */
const mostKeys = 500;

const letters = (key: string): string => key.toLowerCase().replace(/[-_ ]/g, '');

/** Whether the decoder complained of this key, or of the object that lacks it. */
const wasMissed = (object: Field, key: string): boolean =>
  object.problems.some(({ path }) => path === object.path || path === object.get(key).path);

/** One typo leaves the first letter or the last. This spares most pairs the full comparison. */
const sharesAnEnd = (one: string, other: string): boolean =>
  one[0]?.toLowerCase() === other[0] || one.at(-1)?.toLowerCase() === other.at(-1);

/** `quick_replys` and `quick_reply` are more than one letter from `quick_replies`. */
const isWrongPlural = (key: string, known: string): boolean =>
  known.endsWith('_replies') && letters(key).replace(/ys?$/, 'ies') === letters(known);

function isTypo(key: string, known: string, object: Field): boolean {
  if (isWrongPlural(key, known)) return true;
  if (Math.abs(key.length - known.length) > 2 || !sharesAnEnd(key, known)) return false;
  const [written, meant] = [letters(key), letters(known)];
  if (meant.length < 3 || ownKeys.has(written) || !isNear(written, meant)) return false;
  // One other letter in a short key usually makes another word, as `next` from `text`.
  const isOtherWord =
    meant.length < 5 &&
    written.length === meant.length &&
    [...written].some((letter) => !meant.includes(letter));
  return !isOtherWord || wasMissed(object, known);
}

/** Each object that was read, with the keys of it that nothing looked for. */
function unreadKeys(lookups: readonly Lookup[]): [object: Field, keys: string[]][] {
  const objects = new Map<string, { object: Field; asked: string[] }>();
  for (const { object, keys } of lookups) {
    if (!object.keys.length || object.keys.length > mostKeys) continue;
    const known = objects.get(object.path);
    if (known) known.asked.push(...keys);
    else objects.set(object.path, { object, asked: [...keys] });
  }
  return Array.from(objects.values(), ({ object, asked }) => {
    const isAsked = (key: string): boolean =>
      asked.includes(key) ||
      asked.some((each) => each.length === key.length && each.toLowerCase() === key.toLowerCase());
    return [object, object.keys.filter((key) => !isAsked(key))];
  });
}

/** The lookups that missed a key, under the path of their object and of its two nearest parents. */
function missesByPath(lookups: readonly Lookup[]): Map<string, Lookup[]> {
  const misses = new Map<string, Lookup[]>();
  for (const lookup of lookups.filter(({ missed }) => missed)) {
    let { path } = lookup.object;
    for (let level = 0; level < 3; level++) {
      if (!misses.get(path)?.push(lookup)) misses.set(path, [lookup]);
      // An item of a list is an object in its own right.
      if (!path || path.endsWith(']')) break;
      path = path.slice(0, Math.max(0, path.lastIndexOf('.')));
    }
  }
  return misses;
}

/** What to tell the author of an unread key, if it explains why this lookup missed. */
function adviceFor(object: Field, key: string, miss: Lookup): string | undefined {
  const missing = miss.missed < miss.keys.length ? miss.keys.slice(0, miss.missed) : miss.keys;
  if (miss.object.path === object.path) {
    const meant = missing.find((known) => isTypo(key, known, object));
    return meant && `${ignored}, so it is ignored; did you mean ${meant}?`;
  }
  const isMisplaced =
    missing.includes(key) &&
    (typeof object.get(key).value === 'object' || wasMissed(miss.object, key));
  return isMisplaced
    ? `${ignored} here, so it is ignored; it belongs in ${miss.object.path}`
    : undefined;
}

/** Reports each unread key that is one letter from a missing one, or stands a level or two too high. */
export function reportMisspeltKeys(lookups: readonly Lookup[]): void {
  let misses: Map<string, Lookup[]> | undefined;
  for (const [object, keys] of unreadKeys(lookups)) {
    for (const key of keys) {
      if (object.problems.length >= limits.problems) return;
      for (const miss of (misses ??= missesByPath(lookups)).get(object.path) ?? []) {
        const advice = adviceFor(object, key, miss);
        if (!advice) continue;
        const field = object.get(key);
        const isEmpty = Array.isArray(field.value) ? !field.value.length : !field.present;
        if (!isEmpty) field.report(advice);
        break;
      }
    }
  }
}

/** Runs `read`, and returns its result with every key that it looked for in the payload. */
export function watchLookups<Result>(payload: Field, read: () => Result): [Result, Lookup[]] {
  const lookups: Lookup[] = [];
  watched.set(payload.problems, lookups);
  const result = read();
  watched.delete(payload.problems);
  return [result, lookups];
}

/** Runs a decoder on a payload, and reports the keys that it missed because of a typo. */
export function checkingKeys<Result>(payload: Field, decode: () => Result): Result {
  const [result, lookups] = watchLookups(payload, decode);
  reportMisspeltKeys(lookups);
  return result;
}
