import { expect, it } from 'vitest';
import { matchesAddress, readTriggers } from '../../../src/model/triggers.js';

function read(given: unknown) {
  const complaints = [];
  return { triggers: readTriggers(given, (message) => complaints.push(message)), complaints };
}

it.each(
  [
    '[{"url":"/cart*","after":120,"message":"Stuck?"}]',
    '\ufeff {"URL":" /cart* ","After":"120","Message":"Stuck?"}\r\n',
    [[{ url: ['/cart*'], after: '2 min', every: null, message: { text: 'Stuck?' } }]],
  ].map((given) => [given].flat()),
)('reads the triggers %j', (given) => {
  const trigger = { id: '/cart*', urls: ['/cart*'], afterMs: 120_000, message: { text: 'Stuck?' } };
  expect(read(given)).toEqual({ triggers: [trigger], complaints: [] });
});

it.each([
  [{ message: 'Hi', delay: 5 }, '"delay" is none of'],
  [{ message: 'Hi', after: -1 }, '"after" must be'],
  [{ message: 'Hi', every: '500ms' }, '"every" must be'],
  [{ message: 'Hi', url: 7 }, '"url" must be'],
  [{ message: ' ' }, 'it has no "message"'],
  ['Hi', 'it must be an object'],
])('names what is wrong in %j, and keeps the others', (item, why) => {
  const { triggers, complaints } = read([{ message: 'Fine' }, item]);
  expect(triggers).toHaveLength(1);
  expect(complaints).toEqual([expect.stringContaining(`triggers[1] is ignored; ${why}`)]);
});

it('names text that is not JSON', () => {
  expect(read("[{message:'Hi'}]").complaints).toEqual([expect.stringContaining('a JSON array')]);
});

it.each([
  ['/checkout*', '/checkout/pay?step=2', true],
  ['/checkout*', '/help?from=/checkout', false],
  ['/checkout', '/Checkout/?utm=1#top', true],
  ['checkout/', '/checkout', true],
  ['/checkout', '/checkout/pay', false],
  ['/', '/', true],
  ['/', '/a', false],
  ['/shop/*', '/shop/', true],
  ['/shop/*', '/shopping', false],
  ['/café/*', '/caf%C3%A9/100%', true],
  ['*?*utm=mail*', '/a?x=1&utm=mail', true],
  ['/#/cart', '/#/cart', true],
  ['/#/cart', '/#/', false],
  ['https://shop.test/a*', '/about', true],
  ['https://shop.test', '/', true],
  ['*.other.test/*', '/a', false],
  ['shop.test/a', '/a', true],
])('the pattern %s at %s: %s', (pattern, path, matches) => {
  expect(matchesAddress(pattern, `https://shop.test${path}`)).toBe(matches);
});
