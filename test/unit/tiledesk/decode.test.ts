import { describe, expect, it } from 'vitest';
import { decodeAll } from '../../../src/dialects/all.js';
import { decodeLazily } from '../../../src/dialects/lazy.js';
import { limits } from '../../../src/model/limits.js';
import { messagesOf, problemsOf, shown, withButtons } from './notation.js';

const site = 'https://shop.test/a';
const part = (message) => ({ type: 'message', message });
const commands = (...list) => ({ text: 'Outer', attributes: { commands: list } });

describe('text', () => {
  it('carries the id, sender and time', () => {
    const payload = { id: 7, text: 'Hi', senderFullname: 'Ivy', timestamp: 1_800_000_000_000 };
    expect(messagesOf(payload)).toEqual([
      { id: '7', name: 'Ivy', time: 1_800_000_000_000, blocks: [{ kind: 'text', text: 'Hi' }] },
    ]);
    expect(messagesOf({ message_id: 'm', text: 'Hi', sender_fullname: 'Ivy' })).toMatchObject([
      { id: 'm', name: 'Ivy' },
    ]);
  });

  it('does not take seconds for a day in 1970', () => {
    expect(messagesOf({ text: 'Hi', timestamp: 1_800_000_000 })[0].time).toBeUndefined();
  });

  it.each([
    ['One\\nTwo', 'One\nTwo'],
    ['Open C:\\new\\notes or \\\\nas\\news', 'Open C:\\new\\notes or \\\\nas\\news'],
    ['Print `a\\nb`', 'Print `a\\nb`'],
    ['Real\nand \\n written', 'Real\nand \\n written'],
  ])('reads the written line break in %j as %j', (text, expected) => {
    expect(shown({ text })).toEqual([[expected]]);
  });

  it.each([{ x: 1 }, {}, { type: 'text', text: ' ' }])('gives %j a problem, no bubble', (body) => {
    expect(shown(body)).toEqual([]);
    expect(problemsOf(body)).toEqual([expect.stringMatching(/^payload: has no text/)]);
  });

  it('shows the text of an unknown type', () => {
    expect(shown({ type: 'poll', text: 'Vote' })).toEqual([['Vote']]);
    expect(problemsOf({ type: 'poll', text: 'Vote' })).toEqual([expect.stringMatching(/^type: /)]);
  });
});

describe('buttons', () => {
  it.each([
    [{ type: 'text', value: 'Yes' }, 'Yes'],
    ['Yes', 'Yes'],
    [{ type: 'url', value: 'Go', link: site }, `Go tab ${site}`],
    [{ type: 'url', value: 'Go', link: site, target: 'external' }, `Go tab ${site}`],
    [{ type: 'url', value: 'Go', link: site, target: 'parent' }, `Go page ${site}`],
    [{ type: 'url', value: 'Go', link: site, target: 'self' }, `Go viewer ${site}`],
    [{ type: 'url', value: 'Go', link: 'tel:1', target: 'self' }, 'Go tab tel:1'],
    [{ type: 'action', value: 'Buy', action: 'b', show_echo: true }, 'Buy !b'],
    [{ type: 'action', value: 'Buy', action: 'b', show_reply: true }, 'Buy !b'],
    [{ type: 'action', value: 'Buy', action: 'b', show_echo: 'False' }, 'Buy !!b'],
    [{ type: 'action', value: 'Buy', action: 'b' }, 'Buy !!b'],
    [{ type: 'action', value: 'Buy', action: '', show_echo: true }, 'Buy'],
    [{ value: 'Go', link: site }, `Go tab ${site}`],
  ])('reads %j', (button, line) => {
    expect(shown(withButtons(button))).toEqual([['Pick', `[${line}]`]]);
    expect(problemsOf(withButtons(button))).toEqual([]);
  });

  it.each([
    [{ type: 'url', value: 'Go' }, 'link: missing'],
    [{ type: 'url', value: 'Go', link: 'javascript:alert(1)' }, 'link: not an allowed link URL'],
    [{ type: 'text' }, 'value: missing'],
    [{ type: 'dial', value: 'Go' }, 'type: not text, url or action'],
  ])('leaves out %j and keeps the rest', (button, problem) => {
    expect(shown(withButtons('Yes', button))).toEqual([['Pick', '[Yes]']]);
    expect(problemsOf(withButtons('Yes', button))).toEqual([
      `attributes.attachment.buttons[1].${problem}, so this button is left out`,
    ]);
  });

  it('keeps an action button that has no action, and names the lack', () => {
    const payload = withButtons({ type: 'action', value: 'Go', show_echo: true });
    expect(shown(payload)).toEqual([['Pick', '[Go]']]);
    expect(problemsOf(payload)).toEqual([
      'attributes.attachment.buttons[0].action: missing, so this button sends only its label',
    ]);
  });

  it('stops at the limit', () => {
    const payload = withButtons(...Array(limits.buttons + 1).fill('Yes'));
    expect(messagesOf(payload)[0].buttons).toHaveLength(limits.buttons);
    expect(problemsOf(payload)).toHaveLength(1);
  });
});

describe('media', () => {
  it.each([
    ['image', { width: '120px', height: 90 }, { kind: 'image', width: 120, height: 90 }],
    ['frame', { width: '100%', height: '230' }, { kind: 'frame', height: 230 }],
    ['frame', { type: 'video' }, { kind: 'frame' }],
    ['frame', { type: 'video/mp4' }, { kind: 'video' }],
    ['video', { poster: 'p.jpg' }, { kind: 'video', preview: 'p.jpg' }],
    ['tts', {}, { kind: 'audio' }],
    ['audio', {}, { kind: 'audio' }],
    ['file', { type: 'audio/ogg', name: 'Hum' }, { kind: 'audio', title: 'Hum' }],
    [
      'file',
      { type: 'text/csv', size: 9 },
      { kind: 'file', name: 'a', mime: 'text/csv', bytes: 9 },
    ],
  ])('reads %s with %j, above its text', (type, metadata, block) => {
    const payload = { type, text: 'Look', metadata: { src: site, ...metadata } };
    expect(shown(payload)).toEqual([[{ url: site, ...block }, 'Look']]);
    expect(problemsOf(payload)).toEqual([]);
  });

  it('keeps the text when the source is missing', () => {
    const payload = { type: 'image', text: 'Look', metadata: '' };
    expect(shown(payload)).toEqual([['Look']]);
    expect(problemsOf(payload)).toEqual(['metadata.src: missing, so the image is left out']);
  });

  it('passes HTML on untouched by microlanguage', () => {
    const html = '<style>\n* { margin: 0 }';
    expect(shown({ type: 'html', text: html })).toEqual([[{ kind: 'html', html }]]);
  });

  it('redirects', () => {
    expect(shown({ type: 'redirect', metadata: { src: site, target: 'parent' } })).toEqual([
      { type: 'navigate', url: site, target: 'page' },
    ]);
    expect(shown({ type: 'redirect', metadata: { src: 'javascript:1' } })).toEqual([]);
  });

  it('makes a carousel of a gallery', () => {
    const gallery = [{ preview: { src: '' }, title: 'A', description: 'a', buttons: ['Buy'] }, {}];
    const payload = { type: 'gallery', attributes: { attachment: { gallery } } };
    expect(shown(payload)).toMatchObject([
      [
        {
          kind: 'carousel',
          cards: [{ title: 'A', text: 'a', buttons: [{ label: 'Buy', lasting: true }] }],
        },
      ],
    ]);
    expect(problemsOf(payload)).toEqual([expect.stringContaining('gallery[1]: empty')]);
  });

  it('previews bare URLs and described pages', () => {
    const rows = (payload) => shown({ type: 'url_preview', ...payload })[0][0].sections[0].rows;
    expect(rows({ text: `${site}, https://www.b.test/` })).toMatchObject([
      { title: 'shop.test/a', link: { url: site } },
      { title: 'b.test/' },
    ]);
    const page = { source_name: site, source_file_name: 'A', source_description: 'About' };
    const text = JSON.stringify([{ ...page, source_image: 'a.png' }]);
    expect(rows({ text })).toMatchObject([{ title: 'A', text: 'About', media: { url: 'a.png' } }]);
    expect(
      rows({ text, metadata: { displayFields: { image: false, description: false } } }),
    ).toMatchObject([{ text: undefined, media: undefined }]);
  });
});

describe('attributes', () => {
  it('locks the input after the message', () => {
    const attributes = { disableInputMessage: true, inputMessagePlaceholder: 'Press one' };
    expect(shown({ text: 'Well?', attributes })).toEqual([
      ['Well?'],
      { type: 'input', input: { locked: true, placeholder: 'Press one' } },
    ]);
  });

  it('updates only what is named of the profile, from a hidden message too', () => {
    const attributes = { subtype: 'info', updateUserEmail: 'a@shop.test' };
    expect(shown({ text: 'x', attributes })).toStrictEqual([
      { type: 'profile', visitor: { email: 'a@shop.test' } },
    ]);
  });

  it.each(['info', 'info/support', 'private'])('hides %s', (subtype) => {
    const payload = { type: 'image', text: 'x', attributes: { subtype } };
    expect([shown(payload), problemsOf(payload)]).toEqual([[], []]);
  });

  it('tells that a person joined or the chat closed, but not that a bot joined', () => {
    const news = (key, member_id?) => ({
      text: 'x',
      attributes: {
        subtype: 'info',
        messagelabel: { key, parameters: { member_id, firstname: 'Rosa' } },
      },
    });
    expect(shown(news('MEMBER_JOINED_GROUP', 'r'))).toEqual([
      [{ kind: 'notice', label: { term: 'joined', name: 'Rosa' } }],
      { type: 'agent', name: 'Rosa' },
    ]);
    expect(shown(news('MEMBER_JOINED_GROUP', 'bot_1'))).toEqual([]);
    expect(shown(news('MEMBER_JOINED_GROUP', 'Rosa'))).toEqual([]);
    expect(shown(news('CHAT_CLOSED'))).toEqual([{ type: 'end' }]);
  });
});

describe('commands', () => {
  it('replace the outer message, in order, with derived ids and the sender', () => {
    const payload = {
      id: 'm',
      senderFullname: 'Ivy',
      ...commands(
        part({ text: 'A' }),
        { type: 'wait', time: '500' },
        { type: 'message', text: 'B' },
      ),
    };
    expect(shown(payload)).toEqual([['A'], { type: 'wait', ms: 500 }, ['B']]);
    expect(messagesOf(payload).map(({ id, name }) => `${id} ${name}`)).toEqual([
      'm Ivy',
      'm#2 Ivy',
    ]);
  });

  it('inherit attributes, their own winning, and buttons only at the end', () => {
    const own = part({ text: 'B\n* b', attributes: { microlanguage: true } });
    const list = [part({ text: 'A\n* a' }), own, part({ text: 'C' })];
    const attributes = { ...withButtons('Yes').attributes, microlanguage: false, commands: list };
    expect(shown({ attributes: { ...attributes, updateUserFullname: 'Jo' } })).toEqual([
      { type: 'profile', visitor: { name: 'Jo' } },
      ['A\n* a'],
      ['B', '[b]'],
      ['C', '[Yes]'],
    ]);
  });

  it('keep the good ones among bad ones', () => {
    const payload = commands({ type: 'jump' }, { type: 'wait' }, part(), part({ text: 'A' }));
    expect(shown(payload)).toEqual([['A']]);
    expect(problemsOf(payload).map((line) => line.split(':')[0])).toEqual([
      'attributes.commands[0].type',
      'attributes.commands[1].time',
      'attributes.commands[2].message',
    ]);
  });

  it('cut a long wait short', () => {
    const payload = commands({ type: 'wait', time: 1e9 });
    expect(shown(payload)).toEqual([{ type: 'wait', ms: limits.waitMs }]);
    expect(problemsOf(payload)).toHaveLength(1);
  });

  it('nest to the limit and no further', () => {
    const nest = (depth) => (depth ? commands(part(nest(depth - 1))) : { text: 'Core' });
    expect(shown(nest(limits.nesting))).toEqual([['Core']]);
    expect(problemsOf(nest(limits.nesting + 1))).toEqual([expect.stringContaining('nested over')]);
  });
});

describe('forms', () => {
  const form = (...fields) => ({ type: 'form', attributes: { form: { fields } } });
  const fieldsOf = (field, lang?) => shown(form(field), { lang })[0][0].fields;

  it('reads the shape of a pre-chat form', () => {
    const field = { name: 'userEmail', label: 'LABEL_FIELD_EMAIL', mandatory: true, regex: '/@/' };
    expect(fieldsOf({ ...field, errorLabel: 'LABEL_ERROR_FIELD_EMAIL' })).toEqual([
      { name: 'userEmail', type: 'text', label: { term: 'email' }, required: true, pattern: '@' },
    ]);
  });

  it.each([
    ['it-CH', 'Vaso'],
    ['pt-br', 'Vaso BR'],
    ['de', 'Pot'],
  ])('labels in %s', (lang, label) => {
    const field = { name: 'pot', label: { it: 'Vaso', 'pt-BR': 'Vaso BR', default: 'Pot' } };
    expect(fieldsOf(field, lang)[0].label).toBe(label);
  });

  it('reads options as words or pairs', () => {
    const field = { name: 'n', type: 'select', options: ['A', { label: 'B', value: 2 }] };
    expect(fieldsOf(field)[0].options).toEqual([
      { label: 'A', value: 'A' },
      { label: 'B', value: '2' },
    ]);
  });

  it('names what is wrong with each field', () => {
    const fields = [{ name: 'a', regex: '(' }, { name: 'a' }, {}, { name: 'b', type: 'select' }];
    expect(shown(form(...fields))[0][0].fields).toEqual([{ name: 'a', type: 'text', label: 'a' }]);
    expect(problemsOf(form(...fields)).map((line) => line.replace(/^.*?s\[|,.*/g, ''))).toEqual([
      '0].regex: not a regular expression',
      '1].name: already used',
      '2].name: missing',
      '3].options: missing',
    ]);
  });
});

describe('the plain wire', () => {
  it('streams, and counts the id as seen only at the end', () => {
    const frames = [
      { id: 'm', delta: ' a\r' },
      { id: 'm', delta: '' },
      { id: 'm', delta: '\n* b', done: true, buttons: ['More'] },
    ];
    expect(decodeAll(frames)).toMatchObject([
      { id: undefined, events: [{ type: 'delta', id: 'm', text: ' a' }], problems: [] },
      { id: undefined, events: [], problems: [] },
      { id: 'm', events: [{ text: '\n* b' }, { type: 'done', buttons: [{ label: 'More' }] }] },
    ]);
  });

  it('lets the last frame give the whole text, or say that the reply was cut', () => {
    expect(shown({ id: 'm', done: true, text: 'All', error: true })).toEqual([
      { type: 'replace', id: 'm', blocks: [{ kind: 'text', text: 'All' }] },
      { type: 'done', id: 'm', fault: 'cut' },
    ]);
  });

  it('puts the sources of the last frame under its text, in Node and in a browser alike', async () => {
    const sources = [site, { Title: ' Care ', URL: site }, { title: 'A book' }, 'javascript:go()'];
    const payload = { id: 'm', done: true, text: 'All', sources };
    const block = {
      kind: 'sources',
      id: 'sources',
      sources: [{ title: site, url: site }, { title: 'Care', url: site }, { title: 'A book' }],
    };
    for (const [delivery] of [decodeAll(payload), await decodeLazily(payload, {})]) {
      expect(delivery).toMatchObject({
        id: 'm',
        events: [{ type: 'replace' }, { type: 'block', id: 'm', block }, { type: 'done' }],
        problems: [{ path: 'sources[3]' }],
      });
    }
  });

  it('wants an id on a delta', () => {
    expect(problemsOf({ delta: 'a' })).toEqual(['id: missing, so this delta is left out']);
  });

  it('reads typing, and nothing of other control frames', () => {
    expect(shown({ control: 'typing', on: false })).toEqual([{ type: 'typing', on: false }]);
    expect(decodeAll({ control: 'ack', id: 'm' })).toEqual([
      { dialect: 'tiledesk', events: [], problems: [] },
    ]);
  });
});

describe('a misspelt key', () => {
  it.each([
    [{ butons: ['Yes'] }, ['butons', 'buttons']],
    [{ Atrtibutes: { disableInputMessage: true } }, ['Atrtibutes', 'attributes']],
    [{ button: ['Yes'], buttons: ['No'] }],
    [{ Buttons: ['Yes'], sender_fullname: 'Ivy', next: 1, test: true }],
  ])('in %j is named as %j, in Node and in a browser alike', async (keys, [path, meant] = []) => {
    const payload = { text: 'Hi', ...keys };
    const message = `not a known key, so it is ignored; did you mean ${meant}?`;
    for (const [{ problems = [] }] of [decodeAll(payload), await decodeLazily(payload, {})]) {
      expect(problems).toEqual(path ? [{ path, message }] : []);
    }
  });
});
