import { escapeText, extendStream, sizeOf } from '../entries.js';
import type { Entry, Log, NewEntry } from '../store.js';

/** What the script `read` returns. Entries of the first release have only `entry` and `size`. */
export type StoredLog = [
  items: [position: string, fields: string[]][],
  text: string[],
  secrets: string[],
  state: [position: string | null, dropped: string | null],
];

/** The arguments of the Lua function `append`. A secret's frame is kept apart, and expires sooner. */
export function argumentsOf(entry: NewEntry): string[] {
  const { part, id, time, frame, secret, text, summary } = entry;
  const whole = JSON.stringify({ part, id, time, frame, secret });
  const stored = secret ? JSON.stringify({ part, id, time, frame: '', secret }) : whole;
  return [
    ...[part, escapeText(id), stored, secret ? whole : '', String(sizeOf(entry)), escapeText(text)],
    ...[summary?.title ?? '', summary?.preview ?? '', summary ? String(!!summary.ended) : ''],
  ];
}

/** Compares two stream ids, which are `<milliseconds>-<count>`. */
export function isLater(position: string, other: string): boolean {
  const [time = 0, count = 0] = position.split('-').map(Number);
  const [otherTime = 0, otherCount = 0] = other.split('-').map(Number);
  return time === otherTime ? count > otherCount : time > otherTime;
}

/** Redis gives a hash as one flat list. */
export function pairsOf(flat: readonly string[]): [name: string, value: string][] {
  return flat.flatMap((name, at) =>
    at % 2 ? [] : [[name, flat[at + 1] ?? ''] as [string, string]],
  );
}

const unescapeText = (text: string): string => JSON.parse(`"${text}"`) as string;

/** The log, and the position of the last thing in it. Secrets from before `oldest` are left out. */
export function parseLog(stored: StoredLog, oldest: number): Log & { position: string } {
  const [items, text, secretPairs, [written, dropped]] = stored;
  const secrets = new Map(pairsOf(secretPairs));
  const entries: Entry[] = [];
  for (const [position, fields] of items) {
    const { entry: json = '', rest = '' } = Object.fromEntries(pairsOf(fields));
    const entry = JSON.parse(secrets.get(position) ?? json) as Entry;
    extendStream(entries, entry.id, rest);
    if (!entry.secret || (entry.frame && entry.time > oldest)) entries.push(entry);
  }
  const open = new Map<string, string>();
  for (const item of text) {
    const [id = '', piece = ''] = item.split('\n');
    open.set(id, (open.get(id) ?? '') + piece);
  }
  for (const [id, rest] of open) extendStream(entries, unescapeText(id), rest);
  const last = items.at(-1)?.[0] ?? '0-0';
  return {
    entries,
    dropped: dropped === null ? undefined : unescapeText(dropped),
    position: written !== null && isLater(written, last) ? written : last,
  };
}
