import vendor from '@tiledesk/tiledesk-chatbot-util';
import Ajv from 'ajv';
import { expect, it } from 'vitest';
import schema from '../../../schemas/tiledesk.json';
import { encodeLazily } from '../../../src/dialects/lazy.js';
import { limits } from '../../../src/model/limits.js';
import { codesIn, examplesIn, manualPage, rowsUnder } from '../../support/manual.js';
import { problemsOf, shown, withButtons } from './notation.js';

const [sent, ...payloads] = examplesIn('protocol', 'json').map((text) => JSON.parse(text));
const textsUnder = (heading: string) =>
  rowsUnder('microlanguage', heading).map(([cell]) => codesIn(cell!)[0]!);

it('sends what the protocol page shows', async () => {
  const { id, conversationId, text, attributes } = sent;
  const page = { url: attributes.sourcePage, title: attributes.sourceTitle, lang: attributes.lang };
  expect(
    await encodeLazily({
      id,
      conversationId,
      page,
      visitor: {},
      utterance: { kind: 'text', text },
    }),
  ).toEqual(sent);
});

it('shows each payload of the protocol page, which the schema accepts', () => {
  const fits = new Ajv({ allowUnionTypes: true, inlineRefs: false }).compile(schema);
  expect(payloads.length).toBeGreaterThan(5);
  for (const payload of payloads.flat()) {
    const outcome = [problemsOf(payload), shown(payload).length > 0, fits(payload)];
    expect(outcome, JSON.stringify(payload)).toEqual([[], true, true]);
  }
});

it('words a problem, and has the limits, that the protocol page gives', () => {
  expect(problemsOf(withButtons('Fine', { type: 'url', value: 'Lost' }))).toEqual(
    examplesIn('protocol', 'text'),
  );
  const { typingMs, replyMs, inputChars, files } = limits;
  const figures = manualPage('protocol')
    .split('## Limits')[1]!
    .match(/\d[\d,]*/g)!;
  expect(figures.map((figure) => Number(figure.replaceAll(',', '')))).toEqual([
    ...Object.values(limits).slice(0, Object.keys(limits).indexOf('typingMs')),
    ...[typingMs / 1000, replyMs / 1000, inputChars, files],
  ]);
});

it('reads the example of the microlanguage page', () => {
  expect(shown(examplesIn('microlanguage', 'text')[0])).toMatchObject([
    [
      { kind: 'image', width: 280, height: 210 },
      'The fern is back in stock.',
      ...[
        '[Add to basket !add-fern]',
        '[Care guide viewer https://shop.example/care]',
        '[No, thanks]',
      ],
    ],
  ]);
});

it.each(textsUnder('Tags'))(
  'takes the tag %s out of the text, and makes something of it',
  (line) => {
    const [text, ...made] = shown(`Hi\n${line}`)
      .flat()
      .sort((a, b) => +(b === 'Hi') - +(a === 'Hi'));
    expect([text, made.length, problemsOf(`Hi\n${line}`)]).toEqual(['Hi', 1, []]);
  },
);

/** Where the parsers differ on purpose: a text, what Tiledesk makes of it, and what Tessera does. */
const differences = [
  ['Bring:\n* a pot\nSee you!', 'A button', 'A list'],
  ['Run:\n~~~\n* a\n~~~', 'A button, taken out of the code', 'Code'],
  ['Above\n* * *', 'A button', 'A rule'],
  ['Hi\n*\nYes', 'A button, with the next line as its label', 'No button'],
  ['Hi\n* https://shop.example', 'A reply button', 'A link'],
  ['Hi\n* [Care](https://shop.example)', 'A reply button', 'A link'],
  ['Hi\n* tdIntent:buy', 'A button with no label', "The intent's name is the label"],
  ['Hi\n* Buy tdIntentNoEcho:buy now', '`now` joins the label', '`now` is part of the name'],
  [
    'Hi\ntdImage:https://a.example/1\ntdImage:https://a.example/2',
    'The second tag stays in the text',
    'Two images',
  ],
  ['Hi\ntdImage,h100 w50:https://a.example/1', 'The width is lost', 'Both sizes count'],
  [
    'Hi\ntdImage:https://a.example/?u=:https://b.example',
    'The URL is cut to its last part',
    'The whole URL',
  ],
  ['Hi\ntdImage:/fern.jpg', 'Text', "An image from the page's site"],
  ['Hi\nTDIMAGE:https://a.example/1', 'Text', 'An image'],
  ['Hi\ntdImages here:https://a.example/1', 'An image', 'Text'],
  ['One moment\n\\agent', 'Left for the server to remove', 'Removed'],
];

it.each(differences)('differs from the vendor on %j', (text) => {
  const { message } = vendor.TiledeskChatbotUtil.parseReply(text);
  expect(shown(text)).not.toEqual(shown(message, { microlanguage: false }));
});
