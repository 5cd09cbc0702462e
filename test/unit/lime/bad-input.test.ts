import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { limits } from '../../../src/model/limits.js';
import { mime } from '../../support/lime-server.js';
import { samplesOf } from '../../support/samples.js';
import { press, read } from '../platforms/wire.js';

// The laws for every dialect, over these samples too, are in ../dialects/laws.test.ts.

const samples = ['lime', 'messenger', 'whatsapp'].flatMap(samplesOf);
const of = (name: string, content: unknown) => read({ type: mime(name), content });

/** What is shown. An answer goes back as the bot wrote it, so it may differ. */
const seen = (payload) =>
  JSON.stringify(read(payload), (key, value) => (/^(reply|variables)$/.test(key) ? 0 : value));

/** `value` with `change` applied to each entry of each object in it. */
function rewritten(value, change) {
  if (Array.isArray(value)) return value.map((item) => rewritten(item, change));
  if (typeof value !== 'object') return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => change(key, rewritten(inner, change))),
  );
}

const asJson = (keys: RegExp) => (key, value) => [
  key,
  keys.test(key) && typeof value === 'object' ? JSON.stringify(value) : value,
];
const keywords =
  /^(type|itemType|scope|state|target|rule|scale|direction|template_type|content_type|media_type|sender_action|webview_height_ratio)$/;

it.each(
  Object.entries({
    'content as a JSON string': asJson(/^content$/),
    'inner parts as JSON strings': asJson(
      /^(value|options|items|validation|metadata|header|label|inReplyTo|inReactionTo|emoji|elements|buttons)$/,
    ),
    'upper-case keywords': (key, value) => [key, keywords.test(key) ? value.toUpperCase() : value],
    'PascalCase keys': (key, value) => [key[0].toUpperCase() + key.slice(1), value],
    'numbers as strings': (key, value) => [key, typeof value === 'number' ? `${value}` : value],
    'CRLF in text': (key, value) => [key, value.replaceAll?.('\n', '\r\n') ?? value],
  }),
)('reads every sample with %s as the tidy one', (_, change) => {
  for (const { title, payload } of samples) {
    expect(seen(rewritten(payload, change)), title).toBe(seen(payload));
  }
});

it.each([
  [
    'select',
    { text: 'Pick', options: [{}, { text: 'B' }] },
    'content.options[0].text: missing',
    /Pick.*"B"/,
  ],
  ['select', { text: 'Pick', scope: 'forever' }, 'content.scope: not a known scope', /Pick/],
  ['select', 'Just words', 'content: expected an object', /Just words/],
  ['media-link', { type: 'image/png', text: 'Fern' }, 'content.uri: missing', /Fern/],
  [
    'media-link',
    { type: 'image/png', uri: '/a', aspectRatio: '0:0' },
    'content.aspectRatio: expected a ratio',
    /image/,
  ],
  [
    'web-link',
    { uri: 'javascript:go()', title: 'Fern' },
    'content.uri: not an allowed link URL',
    /Fern/,
  ],
  [
    'location',
    { latitude: 91, longitude: 0, text: 'Pole' },
    'content.latitude: not a number from -90 to 90',
    /Pole/,
  ],
  [
    'input',
    { label: 'Code?', validation: { rule: 'regex', regex: '(' } },
    'content.validation.regex: not a JavaScript',
    /Code/,
  ],
  ['copy-and-paste', { body: 'Use it' }, 'content.button.value: missing', /Use it/],
  [
    'reaction',
    { emoji: { values: [-1] }, inReactionTo: { id: 'm' } },
    'content.emoji.values[0]: not a Unicode',
    /^\[\]$/,
  ],
  ['collection', { items: [] }, 'content: has nothing to show', /^\[\]$/],
  ['select', undefined, 'content: missing', /^\[\]$/],
  ['hologram', { title: 'A fern' }, 'type: unknown content type "hologram"', /A fern/],
])('names the fault in a %s of %j, and shows the rest', (name, content, problem, rest) => {
  const { events, problems } = of(name, content);
  expect(problems).toEqual([expect.stringContaining(problem)]);
  expect(JSON.stringify(events)).toMatch(rest);
});

describe('nesting', () => {
  const wrappers = {
    container: (inner) => inner,
    sensitive: (inner) => inner,
    collection: (inner) => ({ itemType: mime('container'), items: [inner] }),
    reply: (inner) => ({ replied: inner }),
    list: (inner) => ({ header: inner }),
    tuple: (inner) => ({ item1: inner }),
    input: (inner) => ({ label: inner }),
    'document-select': (inner) => ({ header: inner }),
  };
  function nested(names: string[]) {
    const { type, value } = names.reduce(
      (inner, name) => ({ type: mime(name), value: wrappers[name](inner) }),
      { type: 'text/plain', value: 'core' },
    );
    return read({ type, content: value });
  }

  it('shows the core up to the limit, and names the limit past it', () => {
    const names = fc.array(fc.constantFrom(...Object.keys(wrappers)), {
      maxLength: 2 * limits.nesting,
      size: 'max',
    });
    fc.assert(
      fc.property(names, (names) => {
        const { messages, problems } = nested(names);
        const within = names.length <= limits.nesting;
        expect(messages.map(({ blocks, sensitive }) => [blocks[0].text, !!sensitive])).toEqual(
          within ? [['core', names.includes('sensitive')]] : [],
        );
        expect(problems).toEqual(
          within ? [] : [expect.stringContaining('nested more than 8 deep')],
        );
      }),
      { seed: 3, numRuns: 300 },
    );
  });

  it('refuses 100,000 levels without a walk to the bottom', () => {
    expect(nested(Array(100_000).fill('container')).problems).toEqual([
      expect.stringContaining('nested more than'),
    ]);
  });
});

it('states the limits of options and of messages', () => {
  const many = (length: number, item: unknown) => Array(length).fill(item);
  const menu = of('select', { options: many(51, { text: 'A' }) });
  expect([menu.buttons.length, menu.problems]).toEqual([
    50,
    [expect.stringContaining('more than 50')],
  ]);
  const items = many(3, { itemType: 'text/plain', items: many(50, 'a') });
  const { messages, problems } = of('collection', { itemType: mime('collection'), items });
  expect([messages.length, problems]).toEqual([
    100,
    [expect.stringContaining('more than 100 messages')],
  ]);
});

it("sends any option's value back as it came", async () => {
  const value = fc
    .dictionary(fc.string(), fc.jsonValue({ maxDepth: 3 }))
    .map((json) => JSON.parse(JSON.stringify(json)));
  await fc.assert(
    fc.asyncProperty(value, async (value) => {
      const type = 'application/x-pot+json';
      const frame = await press(of('select', { options: [{ text: 'A', type, value }] }).buttons[0]);
      expect([frame.type, frame.content]).toEqual([type, value]);
    }),
    { seed: 4, numRuns: 100 },
  );
});
