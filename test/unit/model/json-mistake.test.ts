import { expect, it } from 'vitest';
import { readStarters } from '../../../src/model/starters.js';
import { readTriggers } from '../../../src/model/triggers.js';

it.each([
  ['```json\n["a"]\n```', 'a Markdown code fence'],
  ['// Ours\n["a"]', 'a comment'],
  ['["https://a.test, it’s",]', 'a comma after the last item'],
  ['[“a”]', 'curly quotes'],
  ["['a']", 'single quotes'],
  ['[{message: "a"}]', 'a key without quotes'],
  ['[{"after": NaN}]', 'NaN or Infinity'],
  ['["a",\u00A0"b"]', 'a no-break space'],
  ['["What', 'an unclosed quote'],
])('starters and triggers name the mistake in %j', (json, mistake) => {
  const complaints: string[] = [];
  for (const read of [readStarters, readTriggers]) read(json, (text) => complaints.push(text));
  expect(complaints).toEqual(Array(2).fill(expect.stringContaining(`, but it has ${mistake}`)));
});
