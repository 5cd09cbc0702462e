import { expect, it } from 'vitest';
import { RecordBatches } from '../../../src/conversation/storage/batches.js';

const ids = (from: number, count: number) =>
  Array.from({ length: count }, (_, n) => `m${from + n}`);
const open = (cap: number) => new RecordBatches<string>('s:', cap, String);

it.each([2, 50, 1000])('at a cap of %i, one more item writes that item alone', (cap) => {
  const batches = open(cap);
  batches.append(ids(0, cap * 2));
  const records = batches.takeChanges();
  for (let n = cap * 2; n < cap * 2 + 250; n++) {
    batches.append([`m${n}`]);
    const changes = batches.takeChanges();
    expect(Object.values(changes).filter(Boolean)).toEqual([`["m${n}"]`]);
    Object.assign(records, changes);
    const stored = Object.values(records).flatMap((json) => JSON.parse(json ?? '[]'));
    expect(stored.length).toBeLessThan(cap * 1.1);
  }
  expect(open(cap).load(records, (item) => typeof item === 'string')).toEqual(ids(cap + 250, cap));
});
