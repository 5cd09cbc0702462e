import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { decodeAll } from '../../../src/dialects/all.js';
import { decodeLazily } from '../../../src/dialects/lazy.js';
import { inspect } from '../../../src/dialects/source/inspect.js';

const select = 'application/vnd.lime.select+json';
const attachment = { type: 'template', buttons: [{ type: 'text', value: 'Yes' }] };
const named = ([{ problems = [] }]) =>
  problems.flatMap(({ path, message }) => {
    const [, advice] = /^not a known key.*; (.*)/.exec(message) ?? [];
    return advice ? `${path}: ${advice}` : [];
  });

it.each([
  [
    { type: select, content: { text: 'A', optons: ['B'] } },
    'content.optons: did you mean options?',
  ],
  [{ type: select, content: { text: 'A' }, options: ['B'] }, 'options: it belongs in content'],
  [
    { text: 'A', attributes: { attachement: attachment } },
    'attributes.attachement: did you mean attachment?',
  ],
  [
    { text: 'A', attributes: { attachment: { butons: ['B'] } } },
    'attributes.attachment.butons: did you mean buttons?',
  ],
  [{ text: 'A', attachment }, 'attachment: it belongs in attributes'],
  [
    { text: 'A', attributes: { buttons: ['B'] } },
    'attributes.buttons: it belongs in attributes.attachment',
  ],
  [{ type: 'image', src: '/a.png' }, 'src: it belongs in metadata'],
  [{ text: 'A', quick_replys: ['B'] }, 'quick_replys: did you mean quick_replies?'],
  [
    { message: { text: 'A', quickReply: ['B'] } },
    'message.quickReply: did you mean quick_replies?',
  ],
  [{ txet: 'A', buttons: ['B'] }, 'txet: did you mean text?'],
  [{ text: 'A', quickReplies: [{ title: 'B' }] }, 'quickReplies: did you mean quick_replies?'],
  [
    { chat_id: 1, text: 'A', reply_markup: { inline_keybord: [[{ text: 'B' }]] } },
    'reply_markup.inline_keybord: did you mean inline_keyboard?',
  ],
  [
    { type: 'application/vnd.lime.web-link+json', content: { url: 'https://a.test' } },
    'content.url: did you mean uri?',
  ],
])('names the key in %j, in Node and in a browser alike', async (payload, advice) => {
  expect(named(decodeAll(payload))).toEqual([advice]);
  expect(named(await decodeLazily(payload, {}))).toEqual([advice]);
});

it.each([
  { buttons: ['A'], next: 'menu', tone: 'warm', zone: 1 },
  { text: 'A', context: { step: 2 }, events: [], messageId: 'm1', chatId: 'c1', received: true },
  { text: 'A', messages: [{ role: 'user' }], payload: { a: 1 }, subtype: 'promo' },
  { text: 'A', butons: null, attachments: [] },
])('takes the other keys of %j for the bot’s own', (payload) => {
  expect(decodeAll(payload)[0].problems).toEqual([]);
});

it('leaves the keys of an owner’s own type alone', () => {
  expect(decodeAll({ type: 'poll', txet: 'A' }, { customTypes: ['poll'] })[0].problems).toEqual([]);
});

it('marks the key, and not its value', () => {
  const text = '{"text":"A","butons":["B"]}';
  const [{ from, to }] = inspect(text).problems;
  expect(text.slice(from, to)).toBe('"butons"');
});

/** Copies of a value, each with one letter of one key doubled. */
function* misspellings(value) {
  if (typeof value !== 'object' || !value) return;
  for (const [key, inner] of Object.entries(value)) {
    // The bot names its own variables, and a quoted message was checked when it came.
    if (['variables', 'inReplyTo'].includes(key)) continue;
    const withEntry = (name, entry) =>
      Array.isArray(value)
        ? value.with(Number(key), entry)
        : Object.fromEntries(
            Object.entries(value).map((each) => (each[0] === key ? [name, entry] : each)),
          );
    if (!Array.isArray(value) && key.length > 2)
      yield { key, payload: withEntry(key + key.at(-1), inner) };
    for (const each of misspellings(inner))
      yield { ...each, payload: withEntry(key, each.payload) };
  }
}

it.each(readdirSync('demo/samples'))('no typo changes a sample of %s without a problem', (file) => {
  const shown = (deliveries) =>
    JSON.stringify(
      deliveries.map(({ events }) => events),
      (key, value) =>
        // These are sent back or handed to the page as they came, whatever their keys.
        ['reply', 'data'].includes(key) ? undefined : value,
    );
  const silent = new Set();
  for (const sample of JSON.parse(readFileSync(`demo/samples/${file}`, 'utf8'))) {
    const before = shown(decodeAll(sample.payload));
    for (const { key, payload } of misspellings(sample.payload)) {
      const after = decodeAll(payload);
      const isReported = after.some(({ problems }) => problems.length);
      if (!isReported && shown(after) !== before) silent.add(`${sample.title}: ${key}`);
    }
  }
  expect([...silent]).toEqual([]);
});
