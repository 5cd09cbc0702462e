import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

/** The field checks: host page, typing, text, scrolling, connection, files and accessibility. */
const rows = { H: 20, T: 7, M: 14, S: 6, C: 12, F: 5, A: 7 };

it('has a browser test for every field check', () => {
  const sources = readdirSync('test/e2e', { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.spec.ts'))
    .map((name) => readFileSync(`test/e2e/${name}`, 'utf8'));
  // A title begins with the ids of the rows that it covers.
  const starts = sources.join().match(/(?<=\btest\(\s*['"`])([A-Z]\d+\b,? ?)+/g) ?? [];
  const titled = starts.join().split(/\W+/);
  const ids = Object.entries(rows).flatMap(([letter, count]) =>
    Array.from({ length: count }, (_, at) => `${letter}${at + 1}`),
  );
  expect(ids.filter((id) => !titled.includes(id))).toEqual([]);
});
