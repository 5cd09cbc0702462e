import vendor from '@tiledesk/tiledesk-chatbot-util';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { limits } from '../../../src/model/limits.js';
import { messagesOf, problemsOf, shown, withButtons } from './notation.js';

const url = 'https://shop.test/a';
const image = { kind: 'image', url };
const player = { kind: 'frame', url: 'https://www.youtube.com/embed/a_B-1', ratio: 16 / 9 };

describe('buttons', () => {
  it.each([
    ['Yes', 'Yes'],
    ['Under < 5', 'Under < 5'],
    [`Go ${url}`, `Go tab ${url}`],
    [`Go < ${url}`, `Go page ${url}`],
    [`Go >  ${url}`, `Go viewer ${url}`],
    [url, `${url} tab ${url}`],
    [`[Go](${url})`, `Go tab ${url}`],
    ['Buy tdIntent:buy{"n": 1}', 'Buy !buy{"n": 1}'],
    ['Buy tdIntentNoEcho:buy now', 'Buy !!buy now'],
    ['Buy tdAction:buy now', 'Buy  now !!buy'],
    ['Buy tdActionShowEcho:buy', 'Buy !buy'],
    ['tdIntent:buy', 'buy !buy'],
  ])('reads * %s', (line, button) => {
    expect(shown(`Well?\n* ${line}`)).toEqual([['Well?', `[${button}]`]]);
  });

  it.each([
    'Care:\n* Light\n* Water\nThat is all.',
    'Care:\n* Light\n  * bright\n* Water',
    'Care:\n*Light*\n  * Water',
    'Above\n* * *',
    'Above\n*\nBelow',
    'Code:\n```\n* a\n\\agent\ntdImage:a.png\n```',
    'Code:\n````\n```\n* a',
    'Code:\n~~~\n\\split\n~~~',
    'It is in C:\\agents\n\\agents too',
    `tdImages here:${url}`,
    'tdImage: is the tag for pictures',
  ])('leaves %j as it is', (text) => {
    expect([shown(text), problemsOf(text)]).toEqual([[[text]], []]);
  });

  it('takes the last run, with tags after it, and intents from any run', () => {
    expect(shown(`* A\n* B tdIntent:b\nWell?\n* C\n\n* D\ntdImage:${url}\n\\agent`)).toEqual([
      [image, '* A\n\nWell?', '[B !b]', '[C]', '[D]'],
      { type: 'handoff' },
    ]);
  });

  it('reads tags again after a fence closes', () => {
    expect(shown('```\n* a\n```\n* B')).toEqual([['```\n* a\n```', '[B]']]);
  });

  it('stops at the limits', () => {
    expect(messagesOf('* A\n'.repeat(50_000))[0].buttons).toHaveLength(limits.buttons);
    expect(messagesOf('A\n\\split\n'.repeat(20_000))).toHaveLength(limits.items);
    expect(shown('\\agent\n'.repeat(50_000))).toEqual([{ type: 'handoff' }]);
  });
});

describe('media', () => {
  it.each([
    [`tdImage:${url} `, image],
    [`TDIMAGE: ${url}`, image],
    [`tdImage,h90 w120:${url}`, { ...image, width: 120, height: 90 }],
    [`tdImage:${url}?from=x:http://b`, { ...image, url: `${url}?from=x:http://b` }],
    [`\\image:${url}`, { ...image, width: 200, height: 200 }],
    [`\\image:120-90:${url}`, { ...image, width: 120, height: 90 }],
    [`tdFrame,h90:${url}`, { kind: 'frame', url, height: 90 }],
    [`tdVideo:${url}.MP4?x=1`, { kind: 'video', url: `${url}.MP4?x=1` }],
    [`tdVideo:${url}`, { kind: 'frame', url }],
    ['tdVideo:https://www.youtube.com/watch?v=a_B-1', player],
    ['tdVideo:https://m.youtube.com/watch?app=x&v=a_B-1', player],
    ['tdVideo:https://youtube.com/shorts/a_B-1', player],
    ['tdVideo:https://youtu.be/a_B-1?t=42', { ...player, url: `${player.url}?start=42` }],
  ])('reads %s', (line, block) => {
    expect(shown(`Look\n${line}`)).toEqual([[block, 'Look']]);
  });

  it('keeps every tag, in order', () => {
    expect(shown(`tdFrame:${url}\ntdImage:${url}\ntdImage:${url}`)).toEqual([
      [{ kind: 'frame', url }, image, image],
    ]);
  });

  it('refuses a forbidden URL', () => {
    expect(shown('Look\ntdFrame:javascript:alert(1)')).toEqual([['Look']]);
    expect(problemsOf('tdFrame:javascript:alert(1)')).toEqual([
      'text: not an allowed frame URL, so a tag is left out',
    ]);
  });
});

describe('directives', () => {
  it.each([
    ['Bye\n\\agent', 'handoff'],
    ['Bye \\agent', 'handoff'],
    ['Bye\n\\_tdagent', 'handoff'],
    ['Bye\n\\close', 'end'],
    ['Bye\n\\_tdclose', 'end'],
  ])('%j ends in %s', (text, type) => {
    expect(shown(text)).toEqual([['Bye'], { type }]);
  });

  it.each(['\\webhook', `\\webhook:${url}`, '\\_tddepartment Sales'])('removes %s', (line) => {
    expect(shown(`Hi\n${line}`)).toEqual([['Hi']]);
    expect(problemsOf(`Hi\n${line}`)).toEqual([expect.stringContaining('only a Tiledesk server')]);
  });

  it('splits, each part with its own buttons', () => {
    expect(shown('A\n* a\n\\split\nB\n\\split:20\nC')).toEqual([
      ['A', '[a]'],
      { type: 'wait', ms: 1000 },
      ['B'],
      { type: 'wait', ms: 20 },
      ['C'],
    ]);
  });

  it('splits at blank lines when asked', () => {
    expect(shown({ text: 'A\n\n\nB', attributes: { splits: true } })).toEqual([
      ['A'],
      { type: 'wait', ms: 500 },
      ['B'],
    ]);
  });
});

describe('the switch', () => {
  const text = '* A\nWell?\n* B';
  const none = [[text]];
  const every = [['Well?', '[A]', '[B]']];

  it.each([
    [undefined, false, none],
    [undefined, true, every],
    [false, true, none],
    [true, false, every],
    [undefined, undefined, [['* A\nWell?', '[B]']]],
  ])('is %s for the message and %s for the element', (own, microlanguage, expected) => {
    expect(shown({ text, attributes: { microlanguage: own } }, { microlanguage })).toEqual(
      expected,
    );
  });

  it('is off for a message with buttons of its own, or parsed by a server', () => {
    expect(shown({ ...withButtons('C'), text })).toEqual([[text, '[C]']]);
    expect(shown({ text, attributes: { _raw_message: text } })).toEqual(none);
  });
});

describe("beside the vendor's parser", () => {
  const { TiledeskChatbotUtil: parser } = vendor;
  const word = fc.stringMatching(/^[A-Za-zé0-9?!'€,.]{1,8}$/);
  const words = fc.array(word, { minLength: 1, maxLength: 4 }).map((all) => all.join(' '));
  const name = fc.stringMatching(/^[A-Za-z0-9_-]{1,10}$/);
  const link = fc
    .tuple(fc.constantFrom('http', 'https'), name, fc.constantFrom('', '.mp4', '?a=1&b=2', '#c'))
    .map(([scheme, path, rest]) => `${scheme}://shop.test/${path}${rest}`);
  const joined = (...parts) =>
    fc
      .tuple(...parts.map((part) => (Array.isArray(part) ? fc.constantFrom(...part) : part)))
      .map((all) => all.join(''));
  const actions = [' tdAction:', ' tdActionShowEcho:', ' tdIntent:', ' tdIntentNoEcho:'];
  const button = joined(
    ['* ', '*  ', '*\t'],
    words,
    fc.oneof(fc.constant(''), joined([' ', ' < ', ' > '], link), joined(actions, name)),
  );
  const sizes = ['', ',w120', ',h90', ',w120 h90'];
  const media = fc.oneof(
    joined(['tdImage', 'tdFrame', 'tdVideo'], sizes, [':'], link),
    joined(['\\image:', '\\image:120-90:'], link),
    joined(['tdVideo:https://www.youtube.com/watch?v='], name),
  );
  const prose = fc.oneof(words, fc.constant(''), joined(['*', 'a * '], words));
  const textOf = (lines) =>
    fc
      .tuple(words, lines, fc.option(media), fc.nat())
      .map(([first, rest, tag, at]) =>
        [first, ...(tag ? rest.toSpliced(at % (rest.length + 1), 0, tag) : rest)].join('\n'),
      );

  // The vendor's output is a payload, so both sides can be compared as the visitor sees them.
  function agrees(text, microlanguage) {
    const { message } = parser.parseReply(text);
    expect(shown(text, { microlanguage })).toEqual(shown(message, { microlanguage: false }));
  }

  it('agrees wherever the buttons are, with microlanguage on', () => {
    const texts = textOf(fc.array(fc.oneof(prose, button), { maxLength: 8 }));
    fc.assert(
      fc.property(texts, (text) => agrees(text, true)),
      { seed: 1, numRuns: 600 },
    );
  });

  it('agrees by default when the buttons come last', () => {
    const lines = fc
      .tuple(fc.array(prose, { maxLength: 3 }), fc.array(button, { maxLength: 4 }))
      .map((both) => both.flat());
    fc.assert(
      fc.property(textOf(lines), (text) => agrees(text, undefined)),
      { seed: 2, numRuns: 400 },
    );
  });

  it('splits at the same places, with the same pauses', () => {
    const split = joined(['\n\\split', '\n\\split:0', '\n\\split:250'], ['\n'], words);
    const texts = joined(
      words,
      fc.array(split, { maxLength: 4 }).map((all) => all.join('')),
    );
    fc.assert(
      fc.property(texts, (text) => {
        expect(shown(text)).toEqual(shown({ attributes: { commands: parser.findSplits(text) } }));
      }),
      { seed: 3, numRuns: 100 },
    );
  });
});
