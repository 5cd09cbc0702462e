import { expect, it } from 'vitest';
import { en } from '../../../src/ui/strings/en.js';
import ar from '../../../src/ui/strings/locales/ar.js';
import { translator } from '../../../src/ui/strings/translate.js';
import { transcriptOf } from '../../../src/ui/transcript/transcript.js';
import { everyBlock, plants } from '../../support/every-block.js';

const time = new Date(2027, 2, 4, 9, 5).getTime();
const reply = { kind: 'reply', reply: { dialect: 'any' } };
const text = (text: string) => ({ kind: 'text', text });

async function transcript(sent: object[], strings = en, locale = 'en-GB') {
  const messages = sent.map((each, at) => ({
    id: `${at}`,
    from: 'bot',
    time,
    blocks: [],
    ...each,
  }));
  const context = { t: translator(strings, locale), locale, find: (id) => messages[id] };
  return (await transcriptOf(messages, context, 'Fernhill')).replaceAll(location.origin, '~');
}

/** The lines under the heading of one message from the bot. */
async function body(...blocks: object[]) {
  const lines = (await transcript([{ blocks }])).split('\n');
  return lines.slice(1, -1).map((line) => line.slice(2).replaceAll('\u00a0', ' '));
}

it('writes Markdown as it reads, with the addresses of its links', async () => {
  const markdown = [
    '## Hello, Ann\\_Marie &amp; **co**',
    'See the [guide](/care?a=1&b=2), <https://shop.test/> or [us](mailto:a@shop.test).',
    '4. Water\n5. Wait\n   - a week',
    '| Pot | £ |\n|-|-|\n| Clay | 4 |',
    '```\na_*b*\n```',
    '> [Not this](javascript:alert(1))',
  ];
  expect((await body(text(markdown.join('\n\n')))).filter(Boolean)).toEqual([
    'Hello, Ann_Marie & co',
    'See the guide (~/care?a=1&b=2), https://shop.test/ or us (a@shop.test).',
    '4. Water',
    '5. Wait',
    '  • a week',
    'Pot | £',
    'Clay | 4',
    'a_*b*',
    '> Not this',
  ]);
});

it('leaves out a model’s reasoning, which the log folds away', async () => {
  expect(await body(text('<think>They have a cat.</think>Take the fern.'))).toEqual([
    'Take the fern.',
  ]);
});

it('writes HTML as it reads', async () => {
  const html = `<style>p{color:red}</style><p>Tea &amp;\n cake</p><ul><li>One<li>Two</ul>
    <button onclick="window.open('/book')">Book</button>`;
  expect(await body({ kind: 'html', html })).toEqual([
    'Tea & cake',
    '• One',
    '• Two',
    'Book (~/book)',
  ]);
});

it('has a contact’s phone and email, and a receipt’s prices', async () => {
  expect(await body(everyBlock.contact[0], everyBlock.receipt[0])).toEqual([
    'Ana Ferreira',
    'Address: 4 Kiln Lane, Richmond',
    'Phone: +44 20 7946 0123',
    'Email: ana@fernhill.example',
    '',
    'Receipt',
    'FH-20418',
    'Monstera: €34.00',
    '  24 cm pot',
    '2 × Boston fern: €36.00',
    'Shipping: €4.50',
    'Spring offer: -€5.00',
    'Total: €69.50',
    'Payment method: Visa 4242',
    'Paid: 1 Mar 2027, 14:05',
  ]);
});

it('keeps cards apart, each with its buttons', async () => {
  const cards = (await body({ kind: 'carousel', cards: plants })).join('\n').split('\n\n');
  expect(cards.map((card) => card.split('\n')[0])).toEqual(plants.map(({ title }) => title));
  expect(cards[0]).toMatch(/\n\[Add to basket\] \[.* \(https:\/\/fernhill\.example\/care\)\]$/);
});

it('names a picture once, and leaves out an address that holds the file itself', async () => {
  const picture = { kind: 'image', url: '/a.png', alt: 'a.png', name: 'a.png' };
  const inline = { kind: 'image', url: 'data:image/png,abc' };
  expect(await body(picture, inline)).toEqual(['a.png (~/a.png)', 'Image']);
});

it('has words for every kind of block that shows any', async () => {
  const blocks = Object.values(everyBlock)
    .flat()
    .filter(({ kind }) => kind !== 'step');
  for (const block of blocks) {
    const written = (await body(block)).join('\n');
    expect(written, block.kind).toMatch(/\w/);
    expect(written, block.kind).not.toMatch(/undefined|\[object|\*\*|\]\(/);
  }
});

it('tells who said what, a silent choice, a quote and a failure, and no secret', async () => {
  const buttons = ['Yes', 'No'].map((label) => ({ label, intent: reply }));
  const written = await transcript([
    { blocks: [text('Wrap it?')], buttons, answered: 'Yes' },
    { from: 'visitor', blocks: [text('Yes')], reactions: { bot: '👍' } },
    { name: 'Rosa', blocks: [text('A card?')], buttons, answered: 'Yes' },
    { from: 'system', blocks: [{ kind: 'notice', label: { term: 'left', name: 'Rosa' } }] },
    { blocks: [text('Code 4821')], sensitive: true },
    { blocks: ['0', '4'].map((messageId) => ({ kind: 'quote', messageId })), fault: 'cut' },
    { from: 'visitor', blocks: [text('*a_b*')], status: 'failed' },
  ]);
  expect(written.replaceAll('4 Mar 2027, 09:05', '@').split('\n\n')).toEqual([
    '@ Fernhill\n  Wrap it?\n  [Yes] [No]',
    '@ You\n  Yes\n  👍',
    '@ Rosa\n  A card?\n  [Yes] [No]\n  Chosen: Yes',
    '@\n  Rosa left',
    '@ Fernhill\n  ••••••',
    '@ Fernhill\n  > Wrap it?\n  > ••••••\n  (The reply was cut short.)',
    '@ You (Not sent.)\n  *a_b*\n',
  ]);
});

it('isolates a value beside Arabic', async () => {
  const written = await transcript([{ blocks: everyBlock.contact }], ar, 'ar');
  expect(written).toContain('الهاتف: \u2068+44 20 7946 0123\u2069');
});
