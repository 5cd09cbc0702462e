import { storeLimits, type Entry } from './store.js';

export const sizeOf = (entry: Entry): number =>
  Buffer.byteLength(entry.frame) + storeLimits.entryBytes;

/** A whole message under a stream's id ends it too. */
export const endsStream = ({ part }: Entry): boolean => part === 'done' || part === 'whole';

/**
 * Text as it stands inside a JSON string. In this form the halves of an emoji that two deltas split
 * survive any store, and can be joined without parsing.
 */
export const escapeText = (text = ''): string => JSON.stringify(text).slice(1, -1);

/** A stream's first delta, with the escaped text of the later ones added. */
export function joinDeltas(frame: string, rest: string): string {
  const first = JSON.parse(frame) as { delta?: string | number };
  return JSON.stringify({ ...first, delta: `${first.delta ?? ''}${JSON.parse(`"${rest}"`)}` });
}

/** Adds `rest` to the stream `id` in this list, unless its first delta has been deleted for room. */
export function extendStream(entries: Entry[], id: string, rest: string): boolean {
  const at = rest ? entries.findLastIndex((each) => each.part === 'delta' && each.id === id) : -1;
  const first = entries[at];
  if (first) entries[at] = { ...first, frame: joinDeltas(first.frame, rest) };
  return first !== undefined;
}
