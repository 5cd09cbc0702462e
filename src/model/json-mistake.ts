import { parseJson } from './json.js';

/** The usual mistakes in JSON that was typed or pasted. The first that matches is named. */
const mistakes: readonly [RegExp, string][] = [
  [/^\s*(```|~~~)/, 'a Markdown code fence'],
  [/\/[/*]/, 'a comment'],
  [/[“”‘’]/, 'curly quotes'],
  [/'/, 'single quotes'],
  [/,\s*[\]}]/, 'a comma after the last item'],
  [/[{,]\s*\w+\s*:/, 'a key without quotes'],
  [/NaN|Infinity/, 'NaN or Infinity'],
  [/\u00A0/, 'a no-break space'],
];

/** The end of a complaint about an attribute that should hold JSON. Empty when no cause is known. */
export function jsonMistakeIn(given: unknown): string {
  if (typeof given !== 'string' || parseJson(given.trim()) !== undefined) return '';
  const outsideStrings = given.replace(/"(?:[^"\\]|\\.)*"/g, '""');
  // With a quote left open, the words of a text would pass for marks.
  if (outsideStrings.replaceAll('""', '').includes('"')) {
    return ', but it has an unclosed quote. In an attribute, write an apostrophe as &#39;';
  }
  const [, mistake] = mistakes.find(([pattern]) => pattern.test(outsideStrings)) ?? [];
  return mistake ? `, but it has ${mistake}` : '';
}
