import { expect, it } from 'vitest';
import type { Records } from '../../../src/conversation/deps.js';
import { openShelf } from '../../../src/conversation/shelf.js';

const ids = (from: number, count: number) =>
  Array.from({ length: count }, (_, n) => `m${from + n}`);
const open = (records: Records, cap: number) => openShelf(records, 's:', cap, String, String);

it.each([2, 50, 1000])('at a cap of %i, one more item writes that item alone', (cap) => {
  const records: Records = {};
  const shelf = open({}, cap);
  shelf.save(records, ids(0, cap * 2));
  for (let n = cap * 2; n < cap * 2 + 250; n++) {
    const changes: Records = {};
    shelf.save(changes, [`m${n}`]);
    expect(Object.values(changes).filter(Boolean)).toEqual([`["m${n}"]`]);
    Object.assign(records, changes);
    const stored = Object.values(records).flatMap((json) => JSON.parse(json ?? '[]'));
    expect(stored.length).toBeLessThan(cap * 1.1);
  }
  expect(open(records, cap).items).toEqual(ids(cap + 250, cap));
});
