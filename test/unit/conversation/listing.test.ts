import { expect, it } from 'vitest';
import type { Clock } from '../../../src/conversation/clock.js';
import { Catalogue } from '../../../src/conversation/list/catalogue.js';
import { takeListing } from '../../../src/conversation/list/deletion.js';
import { ListRecords } from '../../../src/conversation/storage/list-records.js';

it('names the stored conversations that the server has stopped listing', () => {
  const catalogue = new Catalogue(new ListRecords(undefined, '', () => 0), {} as Clock);
  const listed = (...ids: string[]) => ids.map((id) => ({ id, time: 1 }));
  const rows = listed('kept', 'gone', 'never listed').map((it) => ({
    ...it,
    unread: 0,
    slot: it.id,
  }));
  expect(takeListing(listed('kept', 'gone', 'not stored'), catalogue, rows)).toEqual([]);
  expect(takeListing(listed('kept'), catalogue, rows)).toEqual(['gone']);
  expect(takeListing(listed('kept'), catalogue, rows)).toEqual([]);
});
