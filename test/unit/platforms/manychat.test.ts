import { describe, expect, it } from 'vitest';
import { frameOf, press, read } from './wire.js';

const block = (content, version = 'v2') => ({ version, content });
const text = (words, ...buttons) => ({ type: 'text', text: words, buttons });
const node = (caption) => ({ type: 'node', caption, target: caption });
const buttonOf = (button) => read(block({ messages: [text('Hi', button)] })).buttons[0];
const times = (count, item) => Array.from({ length: count }, () => item);

describe('ManyChat messages', () => {
  it('shows each on its own, with the quick replies under the last', () => {
    const { id, messages } = read({
      id: 'p',
      ...block({ messages: [text('One'), text('Two', node('A'))], quick_replies: [node('B')] }),
    });
    expect(id).toBe('p');
    expect(messages.map((m) => [m.id, m.blocks[0].text, m.buttons?.map((b) => b.label)])).toEqual([
      ['p', 'One', undefined],
      ['p#2', 'Two', ['A', 'B']],
    ]);
  });

  it('reads media, and names a file by its URL', () => {
    const messages = ['image', 'video', 'audio', 'file'].map((type) => ({
      type,
      url: '/a%20b.x?v=1',
    }));
    expect(read(block({ messages })).blocks).toEqual([
      { kind: 'image', url: '/a%20b.x?v=1' },
      { kind: 'video', url: '/a%20b.x?v=1' },
      { kind: 'audio', url: '/a%20b.x?v=1' },
      { kind: 'file', url: '/a%20b.x?v=1', name: 'a b.x' },
    ]);
  });

  const element = { title: 'Fern', subtitle: '€19', image_url: '/f.png', action_url: '/fern' };

  it('makes a carousel of cards, whose share buttons pass on their card', () => {
    const elements = times(2, { ...element, buttons: [{ type: 'share' }] });
    const [{ cards }] = read(
      block({ messages: [{ type: 'cards', image_aspect_ratio: 'square', elements }] }),
    ).blocks;
    expect(cards[1]).toEqual({
      kind: 'card',
      title: 'Fern',
      text: '€19',
      media: { kind: 'image', url: '/f.png', ratio: 1 },
      link: { kind: 'open', url: '/fern', target: 'tab' },
      buttons: [
        { label: '', intent: { kind: 'share', text: 'Fern', url: '/fern' }, lasting: true },
      ],
    });
  });

  it.each([
    ['large', 'Fern', 2],
    [undefined, 'Fern', 2],
    ['compact', undefined, 3],
  ])('gives a list of style %s the cover %s', (top_element_style, cover, rows) => {
    const list = { type: 'list', top_element_style, elements: times(3, element) };
    const [{ header, sections }] = read(block({ messages: [list] })).blocks;
    expect([header?.title, sections[0].rows.length]).toEqual([cover, rows]);
  });

  it('reports each count limit, and still shows everything', () => {
    const { problems, messages, buttons } = read(
      block({
        messages: [...times(10, text('Hi')), { type: 'list', elements: [element] }],
        quick_replies: times(12, node('A')),
        actions: times(6, { action: 'add_tag', tag_name: 'a' }),
      }),
    );
    expect(problems).toEqual([
      'content.messages: ManyChat takes at most 10 but there are 11',
      'content.messages[10].elements: ManyChat takes 2 to 4 but there are 1',
      'content.quick_replies: ManyChat takes at most 11 but there are 12',
      'content.actions: ManyChat takes at most 5 but there are 6',
    ]);
    expect([messages.length, buttons.length]).toEqual([11, 12]);
  });

  it('leaves out only what is broken, and says where it is', () => {
    const bad = [{ type: 'url', url: 'javascript:1' }, { type: 'node', caption: 'A' }, node('B')];
    const { problems, buttons } = read(block({ messages: [text('Hi', ...bad), { type: 'gif' }] }));
    expect(buttons.map((button) => button.label)).toEqual(['B']);
    expect(problems.map((problem) => problem.split(':')[0])).toEqual([
      'content.messages[0].buttons[0].url',
      'content.messages[0].buttons[1].target',
      'content.messages[1].type',
    ]);
  });

  it('puts tags and fields in the visitor’s data', () => {
    const actions = [
      { action: 'add_tag', tag_name: 'vip' },
      { action: 'remove_tag', tag_name: 'new' },
      { action: 'set_field_value', field_name: 'paid', value: false },
      { action: 'unset_field_value', field_name: 'room' },
    ];
    const data = { 'tag:vip': true, 'tag:new': false, paid: false, room: null };
    expect(read(block({ actions })).events).toEqual([{ type: 'profile', visitor: { data } }]);
  });
});

describe('ManyChat buttons', () => {
  it('opens a link in a tab, a web view in the panel, and calls a number', () => {
    const url = { type: 'url', caption: 'Go', url: '/a' };
    expect(buttonOf(url).intent).toEqual({ kind: 'open', url: '/a', target: 'tab' });
    expect(buttonOf({ ...url, webview_size: 'compact' }).intent.target).toBe('viewer');
    expect(buttonOf({ type: 'call', phone: '+1 5' }).intent).toEqual({
      kind: 'call',
      number: '+1 5',
    });
  });

  it.each([
    { type: 'node', target: 'Menu' },
    { type: 'flow', target: 'content1' },
    { type: 'content', target: 'content1' },
    { type: 'buy', product: { label: 'Fern', cost: 1900 }, success_target: 'Thanks' },
    { type: 'url', url: '/a', actions: [{ action: 'add_tag', tag_name: 'read' }] },
    { type: 'dynamic_block_callback', url: '/b', method: 'post', payload: { plant: 7 } },
  ])('answers a $type button with its particulars, and never its headers', async (button) => {
    const pressed = buttonOf({ ...button, caption: 'Go', headers: { key: 'secret' } });
    expect(JSON.stringify(pressed)).not.toContain('secret');
    const frame = { id: 'm1', conversationId: 'c1', version: 'v2', text: 'Go', ...button };
    expect(await press(pressed)).toEqual(frame);
  });

  it('fills the next typed text into an external message callback', async () => {
    const payload = { who: '{{user_id}}', said: '<{{last_input_text}}>', other: '{{kept}}' };
    const { input } = read(block({ external_message_callback: { url: '/next', payload } }));
    expect(
      await frameOf({ kind: 'text', text: '"{{user_id}}"', reply: input.reply }),
    ).toMatchObject({
      type: 'external_message_callback',
      url: '/next',
      payload: { who: 'c1', said: '<"{{user_id}}">', other: '{{kept}}' },
    });
  });
});

describe('AbsolutChat', () => {
  it('answers in its own version, and reports what only ManyChat has', async () => {
    const flow = { type: 'flow', caption: 'Go', target: 'f' };
    const { dialect, buttons, problems } = read(block({ quick_replies: [flow] }, 'v1'));
    expect(dialect).toBe('absolutchat');
    expect(await press(buttons[0])).toMatchObject({ version: 'v1', target: 'f' });
    expect(problems).toEqual([
      'content.quick_replies[0].type: AbsolutChat has no such type, though it works here',
    ]);
  });

  it('says that goto needs the relay', () => {
    expect(read(block({ goto: 'Welcome' }, 'v1')).problems).toEqual([
      'content.goto: only the relay can follow it',
    ]);
  });
});
