import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createChatServer } from '../../../../src/server/index.js';
import { blockKey, startManyChatBot } from '../../../support/platforms/manychat.js';
import { standIn } from '../../../support/platforms/stand-in.js';
import { startRelay } from '../../../support/relay.js';
import { samplesOf } from '../../../support/samples.js';
import { choice, read } from '../wire.js';
import { causeIn, failure, problemsIn, using, visit } from './visitor.js';

const block = (content, version = 'v2') => ({ version, content });
const says = (text, ...buttons) => ({ messages: [{ type: 'text', text, buttons }] });

async function setUp({ type = 'manychat', handler = undefined, ...keys } = {}) {
  const bot = await using(startManyChatBot(type === 'manychat' ? 'v2' : 'v1'));
  const url = `${bot.url}/dynamic`;
  const relay = await startRelay({
    bot: { type, url, headers: { 'x-key': blockKey }, ...keys },
    handler,
  });
  const page = { url: 'https://shop.test/', title: 'Shop', lang: 'de' };
  const ivy = await visit(relay.url, { visitor: { name: 'Ivy van Moss' }, page });
  /** Has the bot answer its next call with this content. */
  const next = (content) => {
    bot.intercept = () => ((bot.intercept = undefined), block(content));
  };
  const offer = async (...buttons) => (next(says('Pick', ...buttons)), await ivy.type('?')).buttons;
  return { bot, relay, ivy, next, offer, last: () => bot.calls.at(-1) };
}

describe.each([
  ['manychat', { key: expect.stringMatching(/^user:\d+$/), profile_pic: null }],
  ['absolutchat', { user_ns: expect.stringMatching(/^f\d+$/), image: null }],
])('%s through the relay', (type, ownKeys) => {
  it('takes an order, and keeps its tag and field for that visitor alone', async () => {
    const { bot, relay, ivy, last } = await setUp({ type });
    const welcome = await ivy.start();
    expect([welcome.dialect, welcome.text]).toEqual([type, 'Welcome to Fernhill, Ivy.']);
    const { id } = last().json;
    expect(Number.isSafeInteger(id)).toBe(true);
    expect(last().json).toMatchObject({
      ...ownKeys,
      last_name: 'van Moss',
      locale: 'de_DE',
      language: 'German',
      last_input_text: null,
    });

    expect((await ivy.press(welcome.buttons[0])).text).toBe('Where shall the fern go?');
    const address = '"1" Elm {{user_id}}';
    expect((await ivy.type(address)).text).toBe(`On its way to ${address}.`);
    expect(last().json).toEqual({ id: String(id), address });

    await ivy.type('Thanks');
    expect(last()).toMatchObject({
      path: '/dynamic',
      json: { id, last_input_text: 'Thanks', tags: [{ name: 'buyer' }] },
    });
    expect(last().json.custom_fields).toEqual({ plant: 'fern' });
    for (const secret of [bot.url, blockKey, '/order', 'buyer']) {
      expect(JSON.stringify(ivy.all)).not.toContain(secret);
    }

    const other = await visit(relay.url, { visitor: { data: { plant: 'oak' } } });
    await other.start();
    expect(last().json.id).not.toBe(id);
    expect([last().json.tags, last().json.custom_fields]).toEqual([[], {}]);
    expect(last().json.visitor_data).toEqual({ plant: 'oak' });
  });

  it('shows every sample as the plain wire does', async () => {
    const { ivy, next } = await setUp({ type });
    const visible = ({ messages }) =>
      JSON.stringify(messages, (key, value) => (/^(id|reply)$/.test(key) ? undefined : value));
    for (const { title, payload } of samplesOf(type)) {
      next(payload.content);
      expect(visible(await ivy.type('?')), title).toBe(visible(read(payload)));
    }
  });
});

describe('callbacks', () => {
  it('keeps their particulars from the browser, however they are spelt or nested', async () => {
    const { ivy, next } = await setUp();
    const call = { Caption: 'Go', URL: 'https://bot.test/secret', Headers: { key: 'secret' } };
    const button = { ...call, Type: 'Dynamic_Block_Callback', payload: { key: 'secret' } };
    next({
      Messages: [
        { type: 'cards', elements: [{ title: 'A', buttons: JSON.stringify([button]) }] },
        { type: 'text', text: 'B', Buttons: button, note: 'secret' },
        { type: 'text', text: 'C', buttons: [{ ...button, Type: 'callback' }] },
        button,
      ],
      quick_replies: [JSON.stringify(button)],
      External_Message_Callback: call,
    });
    const { buttons, blocks, frame } = await ivy.type('?');
    expect([buttons.length, blocks[0].buttons.length]).toEqual([2, 1]);
    expect(JSON.stringify(frame)).not.toContain('secret');
  });

  it('calls another origin only when it is listed, and without the entry’s headers', async () => {
    const other = await using(standIn(() => block(says('Elsewhere'))));
    const button = { type: 'dynamic_block_callback', caption: 'Go', url: `${other.url}/a` };
    const unlisted = await setUp();
    expect(await unlisted.ivy.press((await unlisted.offer(button))[0])).toMatchObject(failure);
    expect(causeIn(unlisted.relay)).toBe(`${other.url} is not a listed origin.`);
    expect(other.calls).toEqual([]);

    const listed = await setUp({ origins: [other.url] });
    expect((await listed.ivy.press((await listed.offer(button))[0])).text).toBe('Elsewhere');
    expect(other.calls[0].headers).not.toHaveProperty('x-key');
  });

  it('believes nothing of a press but a ref that this visitor was given', async () => {
    const { bot, relay, ivy, last } = await setUp();
    const { ref } = (await ivy.start()).buttons[0].intent.reply.value;
    const forged = { version: 'v2', type: 'dynamic_block_callback', url: `${bot.url}/address` };
    const other = await visit(relay.url);
    for (const frame of [forged, { ...forged, ref }]) {
      await other.say(frame);
      expect(await other.hear()).toMatchObject(failure);
    }
    expect(bot.calls).toHaveLength(1);
    await ivy.say({ ...forged, ref, payload: { plant: 'oak' } });
    await ivy.hear();
    expect(last()).toMatchObject({ path: '/order', json: { plant: 'fern' } });
  });

  it.each([
    ['a/b?c=d&e#f\nž', '/find/a%2Fb%3Fc%3Dd%26e%23f%0A%C5%BE/x', 'a/b?c=d&e#f%0A%C5%BE'],
    ['..', '/find/%252E%252E/x', '..'],
  ])('keeps %j text in a URL, a header and a GET’s query', async (typed, path, header) => {
    const { bot, ivy, next, last } = await setUp();
    const said = '{{last_input_text}}';
    const url = `${bot.url}/find/${said}/x?q=${said}`;
    const payload = { again: said, who: '{{First_Name}}' };
    const callback = { url, method: 'GET', headers: { said }, payload };
    next({ ...says('Ask'), external_message_callback: callback });
    await ivy.start();
    await ivy.type(typed);
    expect(last()).toMatchObject({ method: 'GET', path, text: '' });
    expect(last().query).toEqual({ q: typed, again: typed, who: 'Ivy' });
    expect(last().headers.said).toBe(header);
  });

  it.each([
    [600, 590, '/address'],
    ['600', 601, '/dynamic'],
    [undefined, 86_000, '/address'],
    [200_000, 86_401, '/dynamic'],
  ])('with a time-out of %j s, sends text after %i s to %s', async (timeout, later, path) => {
    const bot = await using(standIn(() => block(says('Hi'))));
    const relay = await startRelay({
      bot: { type: 'manychat', url: `${bot.url}/dynamic` },
      expireSeconds: 1e6,
    });
    const ivy = await visit(relay.url);
    const callback = { url: `${bot.url}/address`, timeout };
    bot.intercept = () => block({ ...says('Ask'), external_message_callback: callback });
    await ivy.start();
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + later * 1000 });
    onTestFinished(() => vi.useRealTimers());
    await ivy.type('Elm');
    expect(bot.calls[1].path).toBe(path);
  });

  it('keeps waiting for the text when the call fails', async () => {
    const { bot, ivy } = await setUp();
    await ivy.press((await ivy.start()).buttons[0]);
    bot.intercept = () => 500;
    expect(await ivy.type('Elm')).toMatchObject(failure);
    bot.intercept = undefined;
    expect((await ivy.type('Elm')).text).toBe('On its way to Elm.');
  });

  it('keeps waiting when the answer’s goto fails, and for a callback that the answer sets', async () => {
    const { bot, ivy, next } = await setUp();
    await ivy.press((await ivy.start()).buttons[0]);
    next({ goto: 'Lost' });
    expect(await ivy.type('Elm')).toMatchObject(failure);
    next({ ...says('Number?'), external_message_callback: { url: `${bot.url}/number` } });
    await ivy.type('Elm');
    next(says('Thanks'));
    await ivy.type('7');
    await ivy.type('Bye');
    const paths = bot.calls.slice(2).map(({ path }) => path);
    expect(paths).toEqual(['/address', '/address', '/number', '/dynamic']);
  });

  it('forgets the oldest buttons past a thousand, but not one that is offered again', async () => {
    const { ivy, next, offer } = await setUp({ handler: ({ target }) => target });
    const node = (target) => ({ type: 'node', caption: 'Go', target });
    const [old, again] = await offer(node('old'), node('again'));
    const cards = Array.from({ length: 20 }, (_, card) => ({
      title: 'Card',
      buttons: Array.from({ length: 50 }, (_, at) => node(card + at ? `${card}.${at}` : 'again')),
    }));
    next({ messages: [{ type: 'cards', elements: cards }] });
    await ivy.type('?');
    expect((await ivy.press(again)).text).toBe('again');
    expect(await ivy.press(old)).toMatchObject(failure);
  });
});

describe('actions', () => {
  it('set fields that win over the subscriber’s keys until they are unset', async () => {
    const names = ['email', 'Status', 'full_name', 'last_input_text', 'user_id'];
    const { ivy, next, last } = await setUp({
      payload: { all: names.map((name) => `{{${name}}}`).join(), id: '{{id}}' },
    });
    const filledAfter = async (action) => {
      const actions = names.map((name) => ({ action, field_name: name.toLowerCase(), value: 'x' }));
      next({ ...says('Done'), actions });
      await ivy.type('?');
      await ivy.type('Hi');
      return last().json.all;
    };
    expect(await filledAfter('set_field_value')).toBe(`x,x,x,Hi,${last().json.id}`);
    expect(await filledAfter('unset_field_value')).toBe(
      `,active,Ivy van Moss,Hi,${last().json.id}`,
    );
  });

  it('run when their block comes or their button is pressed, and fill variables', async () => {
    const payload = { room: '{{room}}', size: 'Size {{Pot Size}}', all: '{{full_contact_data}}' };
    const { ivy, next, offer, last } = await setUp({ payload });
    const set = (field_name, value) => ({ action: 'set_field_value', field_name, value });
    const tag = (action, tag_name) => ({ action, tag_name });
    next({ actions: [tag('add_tag', 'new'), set('room', 'hall'), set('pot size', 0)] });
    await ivy.utter({ kind: 'start' });
    expect(await ivy.next()).toEqual({ control: 'typing', on: false });

    const actions = [
      tag('remove_tag', 'new'),
      tag('add_tag', 'reader'),
      { action: 'unset_field_value', field_name: 'room' },
    ];
    const [link] = await offer({ type: 'url', caption: 'Guide', url: '/guide', actions });
    expect(last().json).toMatchObject({ room: 'hall', size: 'Size 0' });
    expect(last().json.all.tags).toEqual([{ name: 'new' }]);
    await ivy.utter(choice(link));
    await ivy.type('Hi');
    expect([last().json.room, last().json.all.tags]).toEqual(['', [{ name: 'reader' }]]);
  });
});

describe('node, flow and buy buttons', () => {
  it('go to the owner’s handler, whose blocks work as the bot’s do', async () => {
    const heard = [];
    const thanks = () => ({ type: 'dynamic_block_callback', caption: 'More', url: bot.url });
    async function* handler(message) {
      heard.push(message);
      yield block(says(`Done: ${message.type}`, thanks()));
    }
    const { bot, ivy, offer } = await setUp({ handler });
    const buy = { product: { label: 'Fern', cost: 1900 }, customer: { contact_name: true } };
    const buttons = await offer(
      { type: 'node', caption: 'A', target: 'Hours' },
      { type: 'flow', caption: 'B', target: 'content1' },
      { type: 'buy', caption: 'C', ...buy, success_target: 'Thanks' },
    );
    for (const button of buttons) {
      const { text, frame } = await ivy.press(button);
      expect(text).toBe(`Done: ${button.intent.reply.value.type}`);
      expect(JSON.stringify(frame)).not.toContain(bot.url);
    }
    expect(heard).toMatchObject([
      { type: 'node', text: 'A', target: 'Hours', subscriber: { first_name: 'Ivy' } },
      { type: 'flow', target: 'content1' },
      { type: 'buy', ...buy, success_target: 'Thanks' },
    ]);
  });

  it('and goto find their targets in the configuration, and name one that is missing', async () => {
    const other = await using(standIn(() => block({ ...says('One'), goto: 'Two' }, 'v1')));
    const targets = { One: other.url, Two: says('Two'), Loop: { goto: 'Loop' } };
    const { relay, ivy, offer } = await setUp({
      type: 'absolutchat',
      origins: [other.url],
      targets,
    });
    const [one, loop, lost] = await offer(
      ...['One', 'Loop', 'toString'].map((target) => ({ type: 'node', caption: 'Go', target })),
    );
    expect([(await ivy.press(one)).text, (await ivy.hear()).text]).toEqual(['One', 'Two']);
    expect(problemsIn(relay).filter((problem) => problem.includes('goto'))).toEqual([]);
    expect(await ivy.press(loop)).toMatchObject(failure);
    expect(causeIn(relay)).toBe('More than 10 gotos in a row.');
    expect(await ivy.press(lost)).toMatchObject(failure);
    expect(causeIn(relay)).toBe('"toString" is not in bot.targets, and there is no handler.');
  });

  it('refuses to start with a target on an origin that is not listed', () => {
    const bot = { type: 'manychat', url: 'http://127.0.0.1:1/', targets: { A: 'http://[::1]/' } };
    expect(() => createChatServer({ bot })).toThrow(/^bot\.targets\.A: /);
  });
});

describe('a faulty answer', () => {
  it.each([
    [403, 'The bot answered with status 403.'],
    ['<html>', 'The body is not valid JSON.'],
    [{ text: 'Hi' }, 'The body is not a dynamic block: it has no content.'],
  ])('%j fails plainly, and is logged', async (answer, cause) => {
    const { bot, relay, ivy } = await setUp();
    bot.intercept = () => answer;
    expect(await ivy.start()).toMatchObject(failure);
    expect(causeIn(relay)).toBe(cause);
  });

  it('shows what is valid, and logs the rest', async () => {
    const { relay, ivy, next } = await setUp();
    const content = says('Hi', { type: 'dynamic_block_callback', caption: 'Go' });
    const actions = Array(6).fill({ action: 'add_tag', tag_name: 'a' });
    next({ ...content, actions, external_message_callback: { timeout: 5 } });
    expect(await ivy.start()).toMatchObject({ text: 'Hi', buttons: [] });
    expect(problemsIn(relay)).toEqual([
      'content.messages[0].buttons[0].url: missing, so this button is left out',
      'content.actions: ManyChat takes at most 5 but there are 6',
      'content.external_message_callback.url: missing, so the callback is ignored',
    ]);
  });
});
