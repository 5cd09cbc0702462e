import { jsonMistakeIn } from './json-mistake.js';
import { isRecord, parseJson } from './json.js';
import { limits } from './limits.js';

/** A suggested first message. */
export interface Starter {
  readonly label: string;
  readonly text: string;
}

export const MOST_STARTERS = 20;

const wordsIn = (value: unknown): string =>
  typeof value === 'string' || typeof value === 'number' ? `${value}`.trim() : '';

/** Either of `label` and `text` stands in for the other. */
function readStarter(item: unknown): Starter | undefined {
  if (!isRecord(item)) return readStarter({ text: item });
  const field = (name: string): string =>
    wordsIn(Object.entries(item).find(([key]) => key.toLowerCase() === name)?.[1]);
  const text = field('text') || field('label');
  return text && text.length <= limits.inputChars
    ? { label: field('label') || text, text }
    : undefined;
}

/** `given` is an array, or its JSON. What cannot be read is named, and the rest still shows. */
export function readStarters(given: unknown, complain: (message: string) => void): Starter[] {
  const items = typeof given === 'string' ? parseJson(given.trim() || '[]') : (given ?? []);
  if (!Array.isArray(items)) {
    complain(
      `starters is ignored; expected a JSON array such as ["Track my order"]${jsonMistakeIn(given)}`,
    );
    return [];
  }
  if (items.length > MOST_STARTERS)
    complain(`starters has ${items.length} entries; the first ${MOST_STARTERS} are shown`);
  return items.slice(0, MOST_STARTERS).flatMap((item, at) => {
    const starter = readStarter(item);
    const expected = `text of up to ${limits.inputChars} characters, or {"label","text"}`;
    if (!starter) complain(`starters[${at}] is ignored; expected ${expected}`);
    return starter ?? [];
  });
}
