import fc from 'fast-check';
import { Lexer } from 'marked';
import { describe, expect, it } from 'vitest';
import { toMarkdown } from '../../../src/dialects/common/spans.js';
import { frameOf, press, read } from './wire.js';

const send = (message) => read({ chat_id: 1, ...message });
const shown = (text, parse_mode) => send({ text, parse_mode }).blocks[0].text;

describe('Telegram text', () => {
  it('is literal without a parse mode', () => {
    expect(send({ text: '*a* <b>' }).blocks).toEqual([
      { kind: 'text', text: '*a* <b>', literal: true },
    ]);
  });

  it.each([
    ['HTML', '<strong>a<em>b</em></strong> 2*3 &lt;i&gt;', '<b>a</b><i><b>b</b></i> 2\\*3 \\<i>'],
    ['html', '<a href="/a?b=1&amp;c">x <b>y</b></a>', '[x <b>y</b>](</a?b=1&c>)'],
    ['HTML', '<a href="javascript:alert(1)">x</a><img src=x>', 'x\\<img src=x>'],
    ['HTML', 'a<pre><code class="language-js">```\n</code></pre>b', 'a\n\n````js\n```\n````\n\nb'],
    ['HTML', '<blockquote>a\nb</blockquote><tg-spoiler>c</tg-spoiler>', '> a\n> b\n\nc'],
    ['HTML', '<b>1. a\n\n# b</b>\n- c\n2. d', '<b>1. a</b>\n\n<b># b</b>\n\\- c\n2\\. d'],
    [
      'HTML',
      '<b>a</b> https://s.test/_a_.',
      '<b>a</b> [https://s.test/\\_a\\_](<https://s.test/_a_>).',
    ],
    [
      'MarkdownV2',
      '*a* _b_ __c__ ~d~ ||e|| 1\\.5\\*',
      '<b>a</b> <i>b</i> <u>c</u> <s>d</s> e 1.5\\*',
    ],
    ['MarkdownV2', '[a](/b\\)c) `\\`*`', '[a](</b)c>) `` `* ``'],
    ['MarkdownV2', '**>a\n>b||\nc', '> a\n> b\n\nc'],
    ['MarkdownV2', '```py\nx = 1\n```', '```py\nx = 1\n```'],
    ['MarkdownV2', '*a* ![👍](tg://emoji?id=1)', '<b>a</b> 👍'],
    ['Markdown', '*a_b* _c_ ~d~ [e_f](/g) \\_', '<b>a_b</b> <i>c</i> \\~d\\~ [e_f](</g>) \\_'],
  ])('turns %s %j into Markdown', (mode, text, markdown) => {
    expect(shown(text, mode)).toBe(markdown);
  });

  it('shows an unclosed mark as written, and reports it', () => {
    const { blocks, problems } = send({ text: '2*3', parse_mode: 'MarkdownV2' });
    expect(blocks).toEqual([{ kind: 'text', text: '2*3', literal: true }]);
    expect(problems).toEqual(['text: has a mark that is never closed, so it shows as written']);
  });

  it('counts entities in UTF-16 units of the text as sent, and lets them overlap', () => {
    const entities = [
      { type: 'bold', offset: 4, length: 2 },
      { type: 'italic', offset: '5', length: 99 },
      { type: 'hashtag', offset: 0, length: 1 },
    ];
    expect(send({ text: '🌿\r\nabc', entities }).blocks[0].text).toBe(
      '🌿\n<b>a</b><i><b>b</b></i><i>c</i>',
    );
  });

  it('keeps any text as written, whatever is formatted', () => {
    const pieces = [...'ab1 \n*_~`[]()<>!#-+=.|\\&:', '&lt;', '<b>', 'http://a.b/', '    ', '```'];
    const text = fc.array(fc.constantFrom(...pieces), { maxLength: 25 }).map((all) => all.join(''));
    const span = fc.record({
      style: fc.constantFrom('b', 'i', 'u', 's', 'code', 'pre', 'link', 'quote'),
      start: fc.nat(30),
      end: fc.nat(30),
      detail: fc.constant('/to'),
    });
    const words = (tokens) =>
      tokens
        .map((token) => {
          if (token.type === 'html') return /^<\/?[bius]>$/.test(token.raw) ? '' : '⚠';
          const allowed = /^(paragraph|text|escape|space|br|link|code|codespan|blockquote)$/;
          if (!allowed.test(token.type)) return '⚠';
          return token.tokens ? words(token.tokens) : (token.text ?? '');
        })
        .join('');
    const bare = (all) => all.replace(/\s/g, '');
    fc.assert(
      fc.property(text, fc.array(span, { maxLength: 4 }), (text, spans) => {
        const markdown = toMarkdown({ text, spans });
        expect(bare(words(new Lexer({ gfm: true }).lex(markdown))), markdown).toBe(bare(text));
      }),
      { seed: 6, numRuns: Number(process.env.RUNS ?? 500) },
    );
  });
});

describe('Telegram messages', () => {
  it.each([
    [{ photo: '/a.png' }, { kind: 'image', url: '/a.png' }],
    [{ animation: '/a.gif' }, { kind: 'image', url: '/a.gif' }],
    [
      { video: '/a.mp4', thumbnail: '/t.png' },
      { kind: 'video', url: '/a.mp4', preview: '/t.png' },
    ],
    [{ voice: '/a.ogg' }, { kind: 'audio', url: '/a.ogg' }],
    [{ document: '/a.pdf' }, { kind: 'file', url: '/a.pdf', name: 'a.pdf' }],
    [{ media: [{ type: 'photo', media: '/a.png' }] }, { kind: 'image', url: '/a.png' }],
    [
      { latitude: 0, longitude: '2.5', title: 'Shop', address: 'Lane' },
      { kind: 'location', latitude: 0, longitude: 2.5, title: 'Shop', text: 'Lane' },
    ],
    [
      { phone_number: '+1', first_name: 'Ivy' },
      { kind: 'contact', name: 'Ivy', phones: ['+1'], emails: [] },
    ],
  ])('reads %j', (message, block) => {
    expect(send(message)).toMatchObject({ blocks: [block], problems: [] });
  });

  it('keeps the caption of a photo that only Telegram could fetch', () => {
    expect(send({ photo: 'AgAC_x-1', caption: 'Fern' })).toMatchObject({
      blocks: [{ text: 'Fern' }],
      problems: ['photo: only Telegram can open a file id or an upload, so send a URL'],
    });
  });

  it('types, acknowledges a query, and refuses other methods', () => {
    expect(send({ action: 'typing' }).events).toEqual([{ type: 'typing', on: true, ms: 5000 }]);
    expect(read({ callback_query_id: 'q', text: 'Saved' }).blocks).toEqual([
      { kind: 'notice', label: 'Saved' },
    ]);
    expect(send({ method: 'deleteMessage' })).toMatchObject({
      events: [],
      problems: [expect.stringMatching(/^method/)],
    });
  });

  it('leaves a Tiledesk message that has a chat_id to Tiledesk', () => {
    expect(send({ text: 'Hi', attributes: {} }).dialect).toBe('tiledesk');
  });
});

describe('Telegram keyboards', () => {
  it('answers an inline button with a callback query, from markup sent as a string', async () => {
    const reply_markup = JSON.stringify({ inline_keyboard: [[{ text: 'A', callback_data: 'a' }]] });
    const [button] = send({ id: 'p', text: 'Hi', reply_markup }).buttons;
    expect(button.lasting).toBe(true);
    expect((await press(button)).callback_query).toMatchObject({
      id: 'm1',
      data: 'a',
      from: { id: 'c1' },
      message: { message_id: 'p', chat: { id: 'c1' } },
    });
  });

  it('opens, copies and shares, and reports a button that needs Telegram', () => {
    const keys = [
      { url: '/a' },
      { web_app: { url: '/b' } },
      { login_url: { url: '/c' } },
      { copy_text: { text: 'd' } },
      { switch_inline_query: 'e' },
      { pay: true },
    ];
    const inline_keyboard = [keys.map((key) => ({ text: 'A', ...key }))];
    const { buttons, problems } = send({ text: 'Hi', reply_markup: { inline_keyboard } });
    expect(buttons.map((button) => Object.values(button.intent).join(' '))).toEqual([
      'open /a tab',
      'open /b viewer',
      'open /c tab',
      'copy d',
      'share e',
    ]);
    expect(problems).toEqual([expect.stringMatching(/^reply_markup.inline_keyboard\[0]\[5]: /)]);
  });

  it('keeps a keyboard in the menu until it is removed', () => {
    const menu = (reply_markup) => send({ text: 'Hi', reply_markup }).events[1].menu.buttons;
    expect(menu({ keyboard: [['A']] })).toMatchObject([{ label: 'A', lasting: true }]);
    expect(menu({ keyboard: [['A']], one_time_keyboard: true })).toEqual([]);
    expect(menu({ remove_keyboard: true })).toEqual([]);
  });

  it('sends a key’s text, the location or the contact as a message', async () => {
    const keyboard = [
      ['A', { text: 'B', request_location: true }, { text: 'C', request_contact: true }],
    ];
    const { buttons, blocks } = send({ text: 'Hi', reply_markup: { keyboard } });
    expect((await press(buttons[0])).message.text).toBe('A');
    const place = { latitude: 1, longitude: 2 };
    const located = await frameOf({ ...buttons[1].intent, ...place });
    expect(located.message.location).toEqual(place);
    const told = await frameOf({ kind: 'form', values: { phone: '+1' }, reply: blocks[1].reply });
    expect(told.message.contact.phone_number).toBe('+1');
  });

  it('marks the answer to a forced reply', async () => {
    const reply_markup = { force_reply: true, input_field_placeholder: 'Name' };
    const { input } = send({ id: 'p', text: 'Who?', reply_markup });
    expect(input.placeholder).toBe('Name');
    expect(
      (await frameOf({ kind: 'text', text: 'Ivy', reply: input.reply })).message,
    ).toMatchObject({
      text: 'Ivy',
      reply_to_message: { message_id: 'p' },
    });
  });
});
