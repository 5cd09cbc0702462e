import { expect, it } from 'vitest';
import { decode } from '../../../src/dialects/protocol.js';
import { parseHours } from '../../../src/model/hours/parse.js';
import { codesIn, exampleUnder, sectionOf } from '../../support/manual.js';

const hours = sectionOf('presence', 'Hours');
const formsOf = (kind: string) =>
  codesIn(hours.split('\n').find((line) => line.startsWith(`- **${kind}**`)));

it.each([
  /data-hours="(.*)"/.exec(hours)[1],
  ...formsOf('Days').map((days) => `${days} 9-17`),
  ...formsOf('Times'),
  ...formsOf('Dates').map((dates) => `daily 9-17; ${dates}`),
])('reads the hours %j, as the manual says', (text) => {
  expect(parseHours(text).week.flat()).not.toEqual([]);
});

it('reads the manual’s presence frame', () => {
  expect(decode(exampleUnder('presence', 'What a backend can send', 'json'))).toMatchObject({
    events: [{ type: 'presence', presence: { state: 'away', text: 'At lunch' } }],
    problems: [],
  });
});
