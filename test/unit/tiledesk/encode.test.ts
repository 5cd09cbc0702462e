import { expect, it } from 'vitest';
import { encodeLazily } from '../../../src/dialects/lazy.js';
import { encode } from '../../../src/dialects/tiledesk/encode.js';
import { messagesOf, shown, withButtons } from './notation.js';

const outgoing = (utterance, rest = {}) => ({
  id: 'i',
  conversationId: 'c',
  visitor: {},
  utterance,
  ...rest,
});
const sent = (utterance, rest?) => encode(outgoing(utterance, rest));
const replyOf = (button) => messagesOf(withButtons(button))[0].buttons[0].intent.reply;
const file = { url: 'https://shop.test/f', name: 'a.pdf', mime: 'application/pdf', bytes: 3 };

it('sends a typed message as the contract prints it', async () => {
  expect(JSON.stringify(await encodeLazily(outgoing({ kind: 'text', text: 'Hi' })))).toBe(
    '{"id":"i","conversationId":"c","type":"text","text":"Hi","attributes":{}}',
  );
});

it.each([
  [{ kind: 'start' }, 'start', { subtype: 'info' }],
  [{ kind: 'start', values: { a: 1 } }, 'start', { subtype: 'info', preChatForm: { a: 1 } }],
  [{ kind: 'text', text: 'x', hidden: true }, 'x', { subtype: 'info' }],
  [{ kind: 'form', text: 'a: 1', values: { a: 1 } }, 'a: 1', { form: { a: 1 } }],
  [{ kind: 'payload', payload: 'x' }, 'x', {}],
  [{ kind: 'text', text: 'x', reply: { dialect: 'other', value: 'v' } }, 'x', {}],
  [
    { kind: 'location', latitude: 1, longitude: 2 },
    '1,2',
    { location: { latitude: 1, longitude: 2 } },
  ],
])('sends %j', (utterance, text, attributes) => {
  expect(sent(utterance)).toStrictEqual({ type: 'text', text, attributes });
});

it('answers a text button with its label, and an action button with its action', () => {
  expect(sent({ kind: 'choice', text: 'Yes', reply: replyOf('Yes') })).toMatchObject({
    text: 'Yes',
    metadata: { button: true },
  });
  const reply = replyOf({ type: 'action', value: 'Buy', action: 'buy' });
  expect(sent({ kind: 'choice', text: 'Buy', reply, hidden: true })).toStrictEqual({
    type: 'text',
    text: 'Buy',
    attributes: { action: 'buy', subtype: 'info' },
  });
});

it('says who the visitor is and where', () => {
  const visitor = { id: 'u', name: 'Jo', email: 'jo@shop.test', data: { plan: 'gold' } };
  const page = { url: 'https://shop.test/', title: 'Shop', lang: 'it' };
  expect(sent({ kind: 'text', text: 'Hi' }, { visitor, page })).toStrictEqual({
    type: 'text',
    text: 'Hi',
    senderFullname: 'Jo',
    attributes: {
      userFullname: 'Jo',
      userEmail: 'jo@shop.test',
      requester_id: 'u',
      payload: { plan: 'gold' },
      sourcePage: 'https://shop.test/',
      sourceTitle: 'Shop',
      lang: 'it',
    },
  });
});

it.each([
  ['image/png', 'image', 'Look'],
  ['image/svg+xml', 'file', '[a.pdf](https://shop.test/f)\nLook'],
  ['audio/ogg', 'file', 'Look'],
])('sends %s as %s', (mime, type, text) => {
  expect(sent({ kind: 'file', file: { ...file, mime }, text: 'Look' })).toMatchObject({
    type,
    text,
    metadata: { name: 'a.pdf', src: file.url, type: mime, size: 3 },
  });
});

it.each([file.url, 'https://shop.test/a (1).pdf'])('reads its own file %s back', (url) => {
  const odd = { ...file, url, name: 'a](https://evil.test) [.pdf' };
  const frame = sent({ kind: 'file', file: odd, text: 'Look' });
  expect(frame.text).toContain('[a\\](https://evil.test) \\[.pdf](https://shop.test/');
  expect(shown(frame)).toEqual([[{ kind: 'file', ...odd }, 'Look']]);
});

it("sends the page's own payload as it is, but for the ids", async () => {
  const utterance = { kind: 'payload', payload: { id: 'mine', x: 1 } };
  expect(await encodeLazily(outgoing(utterance))).toEqual({ id: 'i', conversationId: 'c', x: 1 });
});

it.each([
  { kind: 'start', values: { a: 1 } },
  { kind: 'choice', text: 'Yes' },
  { kind: 'file', file, text: 'Here' },
  { kind: 'location', latitude: 1, longitude: 2 },
  { kind: 'form', text: 'a: 1', values: { a: 1 } },
  { kind: 'payload', payload: [1] },
])('sends a $kind the same, whichever code it has to fetch', async (utterance) => {
  const frame = await encodeLazily(outgoing(utterance));
  expect(frame).toEqual({ id: 'i', conversationId: 'c', ...sent(utterance) });
});
