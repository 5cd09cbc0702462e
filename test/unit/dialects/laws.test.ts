import fc from 'fast-check';
import { expect, it } from 'vitest';
import { decodeAll } from '../../../src/dialects/all.js';
import { decodeLazily } from '../../../src/dialects/lazy.js';
import { isRecord } from '../../../src/model/json.js';
import { samples } from '../../support/samples.js';

/** Without the payload itself, which a browser keeps for the page's event. */
const decodeInBrowser = async (input, options) =>
  (await decodeLazily(input, options)).map((delivery) => ({ ...delivery, payload: undefined }));

/** The path of every value inside `value`. */
const placesIn = (value, path = []) =>
  Object.entries(typeof value === 'object' && value ? value : {}).flatMap(([key, inner]) => [
    [...path, key],
    ...placesIn(inner, [...path, key]),
  ]);

const at = (value, path) => path.reduce((inner, key) => inner[key], value);

function replaced(payload, path, value) {
  const copy = structuredClone(payload);
  at(copy, path.slice(0, -1))[path.at(-1)] = value;
  return copy;
}

/** `value` with `change` applied to each entry of each object in it. */
function rewritten(value, change) {
  if (Array.isArray(value)) return value.map((item) => rewritten(item, change));
  if (!isRecord(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => change(key, rewritten(inner, change))),
  );
}

const places = samples.flatMap(({ payload }) =>
  placesIn(payload).map((path) => ({ payload, path })),
);

function holdsUp(input) {
  const deliveries = decodeAll(input);
  const problems = deliveries.flatMap((delivery) => delivery.problems);
  // The safety net in decodePayload must never be what made it total.
  expect(problems.filter(({ message }) => message.startsWith('cannot be read ('))).toEqual([]);
  const events = deliveries.flatMap((delivery) => delivery.events);
  const blank = events.filter(
    ({ type, message }) => type === 'message' && !message.blocks.length && !message.buttons?.length,
  );
  expect(blank).toEqual([]);
}

it('decodes every sample to something, without a problem', () => {
  for (const { family, title, payload } of samples) {
    const deliveries = decodeAll(payload);
    expect(
      deliveries.flatMap(({ problems }) => problems),
      `${family}: ${title}`,
    ).toEqual([]);
    expect(
      deliveries.flatMap(({ events }) => events),
      `${family}: ${title}`,
    ).not.toEqual([]);
  }
});

it('decodes any JSON and any text', () => {
  const key = fc.constantFrom(...new Set(places.map(({ path }) => path.at(-1))), '__proto__');
  const shaped = fc.object({ key, maxDepth: 3 }).map((value) => JSON.stringify(value));
  const input = fc.oneof(fc.jsonValue(), fc.string({ unit: 'binary' }), shaped);
  fc.assert(fc.property(input, holdsUp), { seed: 1, numRuns: 500 });
});

it('decodes a sample with any one part swapped for junk, or for a part of another', () => {
  const place = fc.constantFrom(...places);
  const junk = fc.oneof(
    fc.constantFrom(undefined, null, '', ' ', -1, 1e308, true, [], {}, [null], [[]], '{"a":'),
    fc.constantFrom('constructor', '__proto__', 'toString', { toString: 1, valueOf: 1 }),
    place.map(({ payload, path }) => at(payload, path)),
  );
  fc.assert(
    fc.property(place, junk, ({ payload, path }, value) => holdsUp(replaced(payload, path, value))),
    { seed: 2, numRuns: 2000 },
  );
});

it.each([' JaVa\tScript:alert(1)', 'data:text/html,<script>alert(1)</script>'])(
  'lets %j into no URL, wherever it is put',
  (forbidden) => {
    const leaks = [];
    for (const { payload, path } of places) {
      if (typeof at(payload, path) !== 'string') continue;
      JSON.stringify(decodeAll(replaced(payload, path, forbidden)), (key, value) => {
        // A reply's value goes back to the bot unread.
        if (key === 'reply') return undefined;
        const isUrl = /^(url|preview|image|photo|logo|avatar)$/.test(key);
        const isTainted = isUrl && typeof value === 'string' && value.includes('alert');
        // Filled into a template, it may be no more than part of a path.
        if (isTainted && /^(javascript|data):/.test(new URL(value, 'http://shop.test').href)) {
          leaks.push({ key, path });
        }
        return value;
      });
    }
    expect(leaks).toEqual([]);
  },
);

it('decodes lazily to the same as all at once', async () => {
  const hidden = { type: 'text', text: 'x', attributes: { subtype: 'info' } };
  for (const payload of [...samples.map((sample) => sample.payload), hidden, { x: 1 }, 'Hi']) {
    const expected = decodeAll(payload).map((delivery) => ({ ...delivery, dialect: undefined }));
    expect(await decodeInBrowser(payload, {})).toEqual(expected);
  }
});

it('decodes JSON text with a byte order mark and CRLF as the object itself', () => {
  for (const { payload } of samples) {
    const text = `\uFEFF${JSON.stringify(payload, null, 2).replaceAll('\n', '\r\n')}\r\n`;
    expect(decodeAll(text)).toEqual(decodeAll(payload));
  }
});

it.each(
  Object.entries({
    'PascalCase keys': (key, value) => [key[0].toUpperCase() + key.slice(1), value],
    'upper-case keywords': (key, value) => [
      key,
      /^(type|target|subtype)$/.test(key) ? value.toUpperCase() : value,
    ],
    'numbers and flags as strings': (key, value) => [
      key,
      typeof value === 'object' ? value : String(value),
    ],
    'CRLF in text': (key, value) => [key, key === 'text' ? value.replaceAll('\n', '\r\n') : value],
    'objects as JSON strings': (key, value) => [
      key,
      /^(attributes|metadata|buttons|commands)$/.test(key) ? JSON.stringify(value) : value,
    ],
  }),
)('decodes Tiledesk payloads with %s as tidy ones', async (_name, change) => {
  for (const { payload } of samples.filter(({ family }) => family === 'tiledesk')) {
    expect(await decodeInBrowser(rewritten(payload, change), {})).toEqual(
      await decodeInBrowser(payload, {}),
    );
  }
});

it('decodes any short text lazily to the same as all at once', async () => {
  const unit = fc.constantFrom(...'a *\n\r\\\uFEFF`', '* b', 'tdImage:c', '\\agent', '\\n');
  const text = fc.string({ unit, maxLength: 6 });
  const id = fc.oneof(text, fc.constantFrom('m', 7, null));
  const type = fc.constantFrom('text', 'Text', 'html', '');
  const payload = fc.record({ id, type, text }, { requiredKeys: ['text'] });
  await fc.assert(
    fc.asyncProperty(
      payload,
      fc.option(fc.boolean(), { nil: undefined }),
      async (sent, microlanguage) => {
        const [lazily] = await decodeInBrowser(sent, { microlanguage });
        expect([{ ...lazily, dialect: 'tiledesk' }]).toEqual(decodeAll(sent, { microlanguage }));
      },
    ),
    { seed: 3, numRuns: 1500 },
  );
});
