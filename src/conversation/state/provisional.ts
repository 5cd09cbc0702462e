// While a dialect's code cannot load, the visitor still gets the words of what has arrived.
import { isRecord } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import { textOf, type Message } from '../../model/message.js';
import { isSensitiveArrival } from './secrets.js';
import type { Undecoded } from './types.js';

/** The keys under which the dialects keep what a reader sees. */
const WORD_KEYS = [
  'text',
  'content',
  'body',
  'title',
  'subtitle',
  'description',
  'caption',
  'name',
];

function wordsIn(value: unknown, isWords: boolean, depth = 0): string[] {
  if (typeof value === 'string') return isWords ? [value] : [];
  if (depth > 2 * limits.nesting) return [];
  if (Array.isArray(value)) return value.flatMap((item) => wordsIn(item, isWords, depth + 1));
  if (!isRecord(value)) return [];
  return Object.entries(value).flatMap(([key, inner]) =>
    wordsIn(inner, WORD_KEYS.includes(key), depth + 1),
  );
}

/** The text that an item adds to a stream, if it is a piece of one. */
function pieceOf(item: Undecoded): string | undefined {
  if ('payload' in item) {
    const { payload } = item;
    return isRecord(payload) && typeof payload.delta === 'string' ? payload.delta : undefined;
  }
  const events = item.deliveries.flatMap(({ events }) => events);
  return (
    events.flatMap((event) => (event.type === 'delta' ? event.text : [])).join('') || undefined
  );
}

/** One text for each message. */
function wordsOf(item: Undecoded): string[] {
  if ('payload' in item) return [item.payload].flat().map((one) => wordsIn(one, true).join('\n'));
  const events = item.deliveries.flatMap(({ events }) => events);
  return events.flatMap((event) => (event.type === 'message' ? textOf(event.message) : []));
}

export function provisionalMessages(items: readonly Undecoded[], time: number): Message[] {
  const texts: string[] = [];
  let streaming = false;
  for (const item of items.filter((each) => !isSensitiveArrival(each))) {
    const piece = pieceOf(item);
    if (piece === undefined) texts.push(...wordsOf(item));
    else texts.push((streaming ? texts.pop() : '') + piece);
    streaming = piece !== undefined;
  }
  return texts
    .filter((text) => text.trim())
    .map((text, at) => ({
      id: `provisional-${at}`,
      from: 'bot',
      time,
      blocks: [{ kind: 'text', text: text.slice(0, limits.textChars), literal: true }],
    }));
}
