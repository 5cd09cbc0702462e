import { describe, expect, it } from 'vitest';
import { mime, text } from '../../support/lime-server.js';
import { examplesIn } from '../../support/manual.js';
import { sample } from '../../support/samples.js';
import { frameOf, press, read } from '../platforms/wire.js';

const of = (name: string, content: unknown, more = {}) =>
  read({ type: mime(name), content, ...more });
const shown = (title: string) => read(sample('lime', title));
const doc = (name: string, value: unknown) => ({ type: mime(name), value });
const words = (value: string) => ({ type: 'text/plain', value });
const kinds = ({ blocks }) => blocks.map(({ kind }) => kind);
const labels = ({ buttons }) => buttons.map(({ label }) => label);
async function sent(button) {
  const { type, content } = await press(button);
  return [type, content];
}

it('answers as the manual says', async () => {
  const [asked, answer] = examplesIn('lime', 'json').map((json) => JSON.parse(json));
  expect(await press(read(asked).buttons[1])).toMatchObject(answer);
});

it('takes no line of plain text for a microlanguage button', () => {
  expect(read(text('Pick\n* One')).messages).toEqual([
    { blocks: [{ kind: 'text', text: 'Pick\n* One' }] },
  ]);
});

it.each([
  [{ state: 'Composing', interval: '2000' }, [{ type: 'typing', on: true, ms: 2000 }]],
  [{ state: 'deleting', interval: 1e9 }, [{ type: 'typing', on: true, ms: 30_000 }]],
  [{ state: 'paused' }, [{ type: 'typing', on: false }]],
  [{ state: 'starting' }, []],
])('reads the chat state %j', (content, events) => {
  expect(of('chatstate', content)).toMatchObject({ events, problems: [] });
});

describe('a select', () => {
  it('answers with the value, else the order, else the text', async () => {
    expect(await Promise.all(shown('Select').buttons.map(sent))).toEqual([
      ['text/plain', 'Small'],
      ['text/plain', '2'],
      ['application/json', { pot: 24 }],
    ]);
  });

  it("takes an editor's leftovers, and sends an odd type back unchanged", async () => {
    const { buttons, problems } = of('select', {
      options: [
        { text: '<b>A</b>', order: '1', value: null, type: null, previewText: 'A', index: 0 },
        { text: 'B', type: 'plain/text', value: 0 },
        { text: 'C', type: 'application/json', value: '{"c":1}' },
      ],
    });
    expect([labels({ buttons }), problems]).toEqual([['A', 'B', 'C'], []]);
    expect(await Promise.all(buttons.map(sent))).toEqual([
      ['text/plain', '1'],
      ['plain/text', '0'],
      ['application/json', { c: 1 }],
    ]);
  });

  it('lasts as its scope says', () => {
    expect(shown('Select').buttons[0]).toMatchObject({ lasting: true, once: true });
    expect(shown('Quick replies').buttons[0].lasting).toBeUndefined();
    const { buttons, events } = shown('Persistent menu');
    expect([buttons, events[1].type, events[1].menu.buttons.length]).toEqual([[], 'menu', 3]);
  });
});

describe('a document select', () => {
  it('is a card whose options answer or open a link', async () => {
    const [card] = shown('Document select').blocks;
    expect(card).toMatchObject({ kind: 'card', title: 'Snake plant', media: { ratio: 4 / 3 } });
    expect(await sent(card.buttons[0])).toEqual(['application/json', { add: 'snake-plant' }]);
    expect(card.buttons[1].intent).toEqual({
      kind: 'open',
      url: 'media/care-guide.html',
      target: 'viewer',
    });
  });

  it('answers with the label when there is no value, and flattens a submenu', async () => {
    const submenu = doc('document-select', {
      header: words('Help'),
      options: [{ label: 'Returns' }],
    });
    const locate = doc('input', { validation: { rule: 'type', type: mime('location') } });
    const options = [{ order: 7, label: words('Hours') }, { label: submenu }, { label: locate }];
    const { buttons } = of('document-select', { header: words('Menu'), options });
    expect(labels({ buttons })).toEqual(['Hours', 'Help › Returns', '']);
    expect(await sent(buttons[0])).toEqual(['text/plain', 'Hours']);
    expect(buttons[2].intent.kind).toBe('location');
  });
});

describe('a collection', () => {
  it('of menus is one carousel', () => {
    expect(shown('Carousel').blocks).toMatchObject([{ kind: 'carousel', cards: { length: 3 } }]);
  });

  it('of containers keeps its order, nested too, and each message gets an id', () => {
    const { messages } = read({ ...sample('lime', 'Mixed collection'), id: 'c' });
    expect(messages.map((message) => [message.id, ...kinds(message)])).toEqual([
      ['c', 'image'],
      ['c#2', 'text'],
      ['c#3', 'text'],
    ]);
  });
});

it('reads a list as a header and rows', () => {
  const [{ header, sections }] = shown('List').blocks;
  expect(header.text).toBe('Easy plants for a first home');
  expect(sections[0].rows.map(({ title }) => title)).toEqual(['Snake plant', 'Golden pothos']);
});

it.each([
  [
    { type: 'image/png', previewUri: '/p', aspectRatio: '2:1' },
    { kind: 'image', preview: '/p', ratio: 2 },
  ],
  [{ type: 'image/gif', previewUri: '/still' }, { kind: 'image' }],
  [{ type: 'sticker/webp', title: '', text: '' }, { kind: 'image' }],
  [{ type: 'voice/mp3' }, { kind: 'audio' }],
  [
    { type: 'Video/MP4', previewUri: '/p' },
    { kind: 'video', preview: '/p' },
  ],
  [{ uri: '/a.JPG?v=2' }, { kind: 'image', url: '/a.JPG?v=2' }],
  [
    { type: 'text/csv', size: '12' },
    { kind: 'file', name: 'a', mime: 'text/csv', bytes: 12 },
  ],
])('reads the media link %j', (content, block) => {
  expect(of('media-link', { uri: '/a', ...content }).blocks).toEqual([{ url: '/a', ...block }]);
});

it.each([
  [undefined, 'tab'],
  ['blank', 'tab'],
  ['self', 'viewer'],
  ['selfCompact', 'viewer'],
  ['SelfTall', 'viewer'],
])('opens a web link with the target %s in a %s', (target, where) => {
  expect(of('web-link', { uri: '/a', target }).blocks[0].link.target).toBe(where);
});

it('calls and shares by a web link', () => {
  expect(shown('Call and share').buttons.map(({ intent }) => intent)).toEqual([
    { kind: 'call', number: '+442079460123' },
    { kind: 'share', url: 'https://fernhill.example' },
  ]);
  expect(of('web-link', { uri: 'share:', text: 'Ferns' }).buttons[0].intent).toEqual({
    kind: 'share',
    text: 'Ferns',
  });
});

describe('an input', () => {
  it.each([
    ['Text input', {}],
    ['Number input', { expects: 'number', error: 'Digits only, please.' }],
    ['Date input', { expects: 'date' }],
    ['Pattern input', { pattern: '^FH-\\d{5}$', error: 'It looks like FH-20418.' }],
    ['Secret input', { expects: 'secret' }],
  ])('%s sets the composer', (title, request) => {
    expect(shown(title).input).toEqual({ ...request, reply: { dialect: 'lime' } });
  });

  it('is answered in LIME, whatever the visitor gives', async () => {
    const { input, buttons } = shown('Location request');
    const answer = (utterance) => frameOf({ ...utterance, reply: input.reply });
    const content = { latitude: 1, longitude: 2 };
    const file = { url: '/a.png', name: 'a.png', mime: 'image/png', bytes: 9, width: 4, height: 3 };
    expect(buttons[0].intent).toEqual({ kind: 'location', reply: input.reply });
    expect(await answer({ kind: 'location', ...content })).toMatchObject({
      type: mime('location'),
      content,
    });
    expect(await answer({ kind: 'text', text: 'x', secret: true })).toMatchObject({
      type: mime('sensitive'),
      content: words('x'),
    });
    expect(await answer({ kind: 'file', file })).toMatchObject({
      type: mime('media-link'),
      content: { uri: '/a.png', type: 'image/png', size: 9, title: 'a.png', aspectRatio: '4:3' },
    });
  });
});

it('works out a missing line total of an invoice, and keeps a date that is not ISO', () => {
  const items = [{ description: 'Fern', quantity: '2', unit: '18' }];
  expect(of('invoice', { items, dueTo: 'next Friday' }).blocks).toMatchObject([
    { items: [{ amount: 36 }], facts: [{ label: { term: 'due' }, value: 'next Friday' }] },
  ]);
});

it.each([
  ['Location', { kind: 'location', latitude: 51.4787, title: 'Fernhill, 4 Kiln Lane' }],
  ['Copy and paste', { kind: 'copy', value: 'FERN10', label: 'Copy the code' }],
  ['Payment receipt', { kind: 'receipt', currency: 'GBP', total: 84, sums: [{ amount: 14 }] }],
  [
    'Contact',
    { kind: 'contact', phones: ['+44 20 7946 0123'], emails: ['hello@fernhill.example'] },
  ],
  ['Survey', { kind: 'rating', scale: 5, stars: true, reply: { dialect: 'lime' } }],
  ['Ticket', { kind: 'card', title: { term: 'ticket', name: '#482' } }],
  ['Deleted message', { kind: 'notice', label: { term: 'deleted' } }],
  ['External content', { kind: 'text', text: 'Sent from the till in our shop.' }],
])('reads %s as one block', (title, block) => {
  expect(shown(title).blocks).toMatchObject([block]);
});

it.each([
  [{ values: [127881] }, '🎉'],
  [{ values: [55357, 56399] }, '👏'],
  ['❤️', '❤️'],
  [undefined, undefined],
])('attaches the reaction %j', (emoji, read) => {
  expect(of('reaction', { emoji, inReactionTo: { id: 'm' } }).events).toEqual([
    { type: 'reaction', id: 'm', emoji: read, from: 'bot', fallback: read && expect.anything() },
  ]);
});

it("quotes a picture that carries its file's type", () => {
  const inReplyTo = {
    type: 'image/png',
    value: { type: 'image/png', uri: '/a' },
    direction: 'Sent',
  };
  expect(of('reply', { replied: words('Nice'), inReplyTo }).blocks).toEqual([
    { kind: 'quote', from: 'bot', image: '/a' },
    { kind: 'text', text: 'Nice' },
  ]);
});

describe('sensitive content', () => {
  it('is marked wherever it stands', () => {
    const items = [words('open'), doc('sensitive', words('secret'))];
    const { messages } = of('collection', { itemType: mime('container'), items });
    expect(messages.map(({ sensitive }) => sensitive)).toEqual([undefined, true]);
  });

  it.each([
    doc('select', { scope: 'persistent', text: 'hush', options: [{ text: 'hush' }] }),
    doc('input', {
      label: words('hush'),
      validation: { rule: 'regex', regex: 'hush', error: 'hush' },
    }),
    doc('redirect', { address: 'hush' }),
    doc('reaction', { emoji: 'hush', inReactionTo: { id: 'm' } }),
    { type: 'hush/hush', value: 'hush' },
  ])('stays out of problems and of all that is stored: %j', (content) => {
    const { events, problems } = of('sensitive', content);
    const kept = events.filter(({ message }) => !message?.sensitive);
    expect(JSON.stringify([kept, problems])).not.toContain('hush');
  });
});

it('hands a redirect to the page, and a resource to whoever has it', () => {
  expect(shown('Redirect').events.at(-1)).toEqual({ type: 'handoff', to: 'plant-doctor' });
  expect(shown('Resource').events.at(-1)).toEqual({
    type: 'resource',
    key: 'opening-hours',
    variables: { day: 'Sunday' },
  });
});

it('replaces a deleted message, although its id was seen before', () => {
  const { id, events } = read({ id: 'm', type: mime('deleted-content') });
  expect([id, events]).toMatchObject([undefined, [{ type: 'replace', id: 'm' }]]);
});

describe('metadata', () => {
  const withMetadata = (metadata) => read({ ...text('2'), metadata });

  it('hides a message, names its author or stands in for its content', () => {
    expect(withMetadata({ '#blip.hiddenMessage': 'True' })).toMatchObject({
      events: [],
      problems: [],
    });
    expect(withMetadata({ '#memberName': 'Rosa' }).messages[0].name).toBe('Rosa');
    expect(withMetadata({ '#blip.payload.text': 'Two' }).blocks[0].text).toBe('Two');
    const place = {
      '#blip.payload.type': mime('location'),
      '#blip.payload.content': '{"latitude":1,"longitude":2}',
    };
    expect(kinds(withMetadata(place))).toEqual(['location']);
  });
});

it.each([
  ['accepted', []],
  ['Received', [{ type: 'receipt', id: 'm', state: 'delivered' }]],
  ['consumed', [{ type: 'receipt', id: 'm', state: 'read' }]],
])('reads the notification %s', (event, events) => {
  expect(read({ id: 'm', event })).toMatchObject({ events, problems: [] });
});

it("gives a failed notification's reason", () => {
  const { events, problems } = read({
    id: 'm',
    event: 'failed',
    reason: { code: 42, description: 'No such bot' },
  });
  expect(events).toEqual([{ type: 'receipt', id: 'm', state: 'failed' }]);
  expect(problems).toEqual(['reason: message m failed: No such bot (LIME reason 42)']);
});
