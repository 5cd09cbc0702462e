import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { startUserlikeBot, webhookToken } from '../../../support/platforms/userlike.js';
import { startRelay } from '../../../support/relay.js';
import { samplesOf } from '../../../support/samples.js';
import { choice, read } from '../wire.js';
import { causeIn, failure, post, problemsIn, using, visit } from './visitor.js';

async function setUp({ handler = undefined, ...keys } = {}) {
  const bot = await using(startUserlikeBot());
  const headers = { 'API-SECURITY-TOKEN': webhookToken };
  const relay = await startRelay({
    bot: { type: 'userlike', url: bot.url, headers, apiToken: 'api-7', ...keys },
    handler,
  });
  const ivy = await visit(relay.url, { visitor: { email: 'ivy@shop.test' } });
  const last = () => bot.calls.at(-1).json;
  const event = (name, payload?, info = {}) => ({
    info: { cid: last().info.cid, ...info },
    packet: { name, payload },
  });
  const push = (body, token = 'api-7') =>
    post(`${relay.url}/bot/userlike`, { 'SECURITY-TOKEN': token }, body);
  /** Has the bot answer its next call with these events. */
  const next = (...events) => {
    bot.intercept = () => ((bot.intercept = undefined), events);
  };
  /** Starts the chat, and gives the menu's two buttons. */
  const open = async () => (await ivy.start(), await ivy.hear()).buttons;
  return { bot, relay, ivy, last, event, push, next, open };
}

function later(seconds) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + seconds * 1000 });
  onTestFinished(() => vi.useRealTimers());
}

describe('Userlike’s webhook', () => {
  it('gets start, click and message in one session, whose context stays on the server', async () => {
    const { bot, ivy, last, open } = await setUp();
    const [track] = await open();
    expect(last()).toMatchObject({
      info: {
        approach_mode: 'normal',
        contact: { name: null, email: 'ivy@shop.test' },
        context: {},
        conversation: { contact_channel: { state: 'valid', type: 'web' } },
        widget: { name: 'Tessera' },
      },
      packet: { name: 'start', payload: {} },
    });
    expect((await ivy.press(track)).text).toBe('What is your name?');
    expect(last().info).toMatchObject({ contact: { email: 'ivy@shop.test' } });
    expect((await ivy.type('Ivy')).events).toEqual([{ type: 'profile', visitor: { name: 'Ivy' } }]);
    expect((await ivy.hear()).text).toBe('It ships today, Ivy.');
    await ivy.type('Good');
    expect(last().info).toMatchObject({ contact: { name: 'Ivy' }, context: { state: 'ok' } });
    expect(new Set(bot.calls.map(({ json }) => json.info.cid)).size).toBe(1);
    expect(JSON.stringify(ivy.all)).not.toMatch(/state|chatbot::/);
  });

  it('gets start before a first message, and again when the first one failed', async () => {
    const { bot, ivy } = await setUp();
    bot.intercept = () => 503;
    expect(await ivy.start()).toMatchObject(failure);
    bot.intercept = undefined;
    await ivy.type('Hi');
    await ivy.hear();
    expect((await ivy.hear()).text).toBe('You said Hi.');
    expect(bot.calls.map(({ json }) => json.packet.name)).toEqual(['start', 'start', 'message']);
  });

  it('gets a second click, or one that was never offered, as a message', async () => {
    const { ivy, last, open } = await setUp();
    const [track, human] = await open();
    const packet = { name: 'click', payload: { label: 'Refund', value: 'refund' } };
    await ivy.say({ info: { cid: 'other', context: { state: 'name' } }, packet });
    expect((await ivy.hear()).text).toBe('You said Refund.');
    await ivy.press(track);
    await ivy.press(human);
    expect(last().packet).toEqual({ name: 'message', payload: { body: 'Talk to a gardener' } });
  });

  it('gets media for the relay’s own uploads alone, and locations', async () => {
    const { bot, ivy, open } = await setUp();
    await open();
    const file = await ivy.upload('leaf [1].pdf', 'application/pdf');
    await ivy.utter({ kind: 'file', file, text: 'Spots' });
    await ivy.utter({
      kind: 'file',
      file: { ...file, url: file.url.replace('127.0.0.1', 'a.test') },
    });
    await ivy.utter({ kind: 'location', latitude: 0, longitude: 13.4 });
    await ivy.utter({ kind: 'file', file: { ...file, url: 'https://a.test/b.pdf' } });
    await ivy.hear();
    expect(bot.calls.slice(1).map(({ json }) => json.packet)).toMatchObject([
      { name: 'media', payload: { link: file.url, mime_type: file.mime, body: 'Spots' } },
      { name: 'media', payload: { link: file.url, name: file.name } },
      { name: 'location', payload: { latitude: 0, longitude: 13.4 } },
      { name: 'message', payload: { body: 'https://a.test/b.pdf' } },
    ]);
  });

  it('replaces the context whole, and keeps it for an empty or oversized one', async () => {
    const { relay, ivy, last, event, next, open } = await setUp();
    await open();
    const sized = (bytes) => ({ a: 'é'.repeat((bytes - 8) / 2) });
    for (const [context, kept] of [
      [{ b: 1 }, { b: 1 }],
      [{}, { b: 1 }],
      [sized(10_242), { b: 1 }],
      [sized(10_240), sized(10_240)],
    ]) {
      next(event('message', { body: 'Set' }, { context }));
      await ivy.type('Set');
      next(event('message', { body: 'Got' }));
      await ivy.type('Get');
      expect(last().info.context).toEqual(kept);
    }
    expect(problemsIn(relay)).toEqual([
      '[0].info.context: larger than 10240 bytes, so it is ignored',
    ]);
  });
});

describe('Userlike’s actions', () => {
  it('show as they do over the plain wire, and each option clicks', async () => {
    const { ivy, last, event, next, open } = await setUp();
    await open();
    const shown = samplesOf('userlike').flatMap(({ payload }) => payload);
    const visible = ({ messages }) =>
      JSON.stringify(messages, (key, value) => (/^(id|info)$/.test(key) ? undefined : value));
    const clicked = [];
    for (const { packet } of shown.filter((payload) => read(payload).messages.length)) {
      next(event(packet.name, packet.payload));
      const heard = await ivy.type('?');
      expect(visible(heard), packet.name).toBe(visible(read({ packet })));
      const { cards, sections } = heard.blocks.at(-1) ?? {};
      const option = cards?.[1].buttons[0] ?? sections?.[0].rows[1].choose ?? heard.buttons[0];
      if (!option?.intent.reply) continue;
      next(event('message', { body: 'Good' }));
      await ivy.press(option);
      if (last().packet.name === 'click') clicked.push(packet.name);
    }
    expect(clicked.sort()).toEqual(['bubbles', 'button_template', 'carousel', 'list_template']);
  });

  it('delay only what follows in the same response, navigate, and skip another cid', async () => {
    const { relay, ivy, event, next, open } = await setUp();
    await open();
    const delay = event('delay', { seconds: 2 });
    const foreign = event('message', { body: 'No' }, { cid: 'other' });
    next(delay, foreign, event('navigate', { url: '/cart' }), delay);
    expect((await ivy.type('?')).events).toEqual([{ type: 'wait', ms: 2000 }]);
    expect((await ivy.hear()).events).toMatchObject([{ type: 'navigate', url: '/cart' }]);
    expect((await ivy.type('Hi')).text).toBe('You said Hi.');
    expect(problemsIn(relay)).toEqual(["[1]: has another session's cid, so it is left out"]);
  });

  it('update the contact and conversation, and give notes to the handler alone', async () => {
    const heard = [];
    const handler = (message) => (heard.push(message), 'Private');
    const { ivy, last, event, next, open } = await setUp({ handler });
    await open();
    const note = { body: 'Private', contact_identity_id: 7 };
    next(
      event('contact_update', { mobile_number: '+1', custom_fields: { a: 'Private' } }),
      event('contact_update', { external_customer_id: 'c7', custom_fields: { b: 2 } }),
      event('conversation_update', { subject: 'Private', topics: [3], locale: 'de' }),
      event('note_create', note),
    );
    await ivy.utter({ kind: 'text', text: '?' });
    await ivy.type('Hi');
    expect(last().info).toMatchObject({
      contact: {
        mobile_number: '+1',
        external_customer_id: 'c7',
        custom_fields: { a: 'Private', b: 2 },
      },
      conversation: { subject: 'Private', topics: [3], locale: 'de' },
    });
    expect(heard).toMatchObject([{ packet: { name: 'note_create', payload: note } }]);
    expect(JSON.stringify(ivy.all)).not.toContain('Private');
  });

  it.each([
    ['abort', {}, undefined],
    ['forward_any', { on_failure: 'feedback' }, undefined],
    ['forward_group', { group_id: 4 }, '4'],
    ['forward_skills', { skills: ['ferns'] }, 'ferns'],
  ])('%s hands the visitor to the owner’s handler', async (name, payload, to) => {
    const handler = ({ packet, text }) => `Gardener got ${text ?? packet.name}`;
    const { bot, ivy, event, push, next, open } = await setUp({ handler });
    await open();
    next(event(name, payload), event('message', { body: 'Too late' }));
    expect((await ivy.type('Help')).text).toBe(`Gardener got ${name}`);
    expect((await ivy.hear()).events).toEqual([{ type: 'handoff', to }]);
    expect((await ivy.type('Hello')).text).toBe('Gardener got Hello');
    expect(bot.calls).toHaveLength(2);
    expect((await push(event('message', { body: 'Hi' }))).status).toBe(404);
  });

  it.each([
    ['there is no handler', undefined],
    ['the handler throws', () => Promise.reject(new Error('Closed'))],
  ])('bring forward_failed when %s, pushed or answered', async (_, handler) => {
    const { ivy, event, push, open } = await setUp({ handler });
    const [, human] = await open();
    expect((await ivy.press(human)).text).toBe('Everyone is in the greenhouse.');
    await push(event('forward_group', { group_id: 4, on_failure: 'feedback' }));
    expect((await ivy.hear()).text).toBe('Everyone is in the greenhouse.');
  });

  it('stop a bot that forwards again each time', async () => {
    const { bot, relay, ivy, event, open } = await setUp();
    const [, human] = await open();
    bot.intercept = () => event('forward_any', { on_failure: 'feedback' });
    expect(await ivy.press(human)).toMatchObject(failure);
    expect(causeIn(relay)).toBe('More than 5 forwards failed in a row.');
  });

  it('leave the conversation unassigned when no feedback is wanted, and say so', async () => {
    const { bot, relay, ivy, event, next, open } = await setUp();
    await open();
    next(event('forward_any', {}));
    expect((await ivy.type('Help')).events).toEqual([{ type: 'handoff' }]);
    expect(await ivy.type('Hello?')).toMatchObject(failure);
    expect(causeIn(relay)).toBe('The bot has handed over, and there is no handler.');
    expect(bot.calls).toHaveLength(2);
  });

  it.each(['end', 'a time-out'])('after %s, a new session has the contact alone', async (how) => {
    const { bot, ivy, event, push, open } = await setUp({ sessionSeconds: 600 });
    await ivy.utter(choice((await open())[0]));
    await ivy.hear();
    await push(event('contact_update', { name: 'Ivy' }));
    await ivy.hear();
    const stale = event('message', { body: 'Hi' });
    if (how === 'end') {
      await push(event('end'));
      expect((await ivy.hear()).events).toEqual([{ type: 'end' }]);
    } else later(601);
    expect((await push(stale)).status).toBe(404);
    expect((await ivy.type('Back')).text).toBe('Welcome to Fernhill, Ivy.');
    expect(bot.calls[2].json.info.context).toEqual({});
    expect(bot.calls[2].json.info.cid).not.toBe(stale.info.cid);
    expect((await push(stale)).status).toBe(404);
  });
});

describe('Userlike’s API URL', () => {
  it('takes one event or a list, with their context', async () => {
    const { ivy, last, event, push, open } = await setUp();
    await open();
    const say = (body, context?) => event('message', { body }, { context });
    expect(await push(say('One', { state: 'pushed' }))).toMatchObject({ status: 200 });
    await push(`\uFEFF${JSON.stringify([say('Two'), say('Three')])}\r\n`);
    for (const text of ['One', 'Two', 'Three']) expect((await ivy.hear()).text).toBe(text);
    await ivy.type('Hi');
    expect(last().info.context).toEqual({ state: 'pushed' });
  });

  it('refuses a faulty request whole, and names the cause', async () => {
    const { ivy, event, push, open } = await setUp();
    await open();
    const good = event('message', { body: 'Never' });
    expect((await push(good, 'api-8')).status).toBe(401);
    for (const [bad, status, cause] of [
      [{ packet: good.packet }, 400, '[1].info.cid: missing'],
      [event('shout'), 400, '[1].packet.name: not one of message, '],
      [event('message', {}), 400, '[1].packet.payload.body: missing'],
      [event('end', {}, { context: [1] }), 400, '[1].info.context: expected an object'],
      [event('end', {}, { context: { a: 'a'.repeat(10_240) } }), 400, 'larger than 10240 bytes'],
      [event('end', {}, { cid: 'chatbot::1:0123456789abcdef' }), 404, 'No such open session.'],
    ]) {
      expect(await push([good, bad])).toMatchObject({
        status,
        error: expect.stringContaining(cause),
      });
    }
    for (const body of ['{', [], Array(101).fill(good)]) {
      expect((await push(body)).error).toMatch(/^Expected JSON/);
    }
    expect((await ivy.type('Hi')).text).toBe('You said Hi.');
  });

  it('is shut when no token is set', async () => {
    const { event, push, open } = await setUp({ apiToken: undefined });
    await open();
    expect((await push(event('end'), '')).status).toBe(401);
  });

  it('takes 20 requests a minute for each cid', async () => {
    const { relay, event, push, open } = await setUp();
    await open();
    later(0);
    const first = event('message', { body: 'Hi' });
    for (let count = 0; count < 20; count++) expect((await push([first, first])).status).toBe(200);
    const { status, headers } = await push(first);
    expect([status, headers.get('retry-after')]).toEqual([429, '60']);
    await (await visit(relay.url)).start();
    expect((await push(event('message', { body: 'Hi' }))).status).toBe(200);
    vi.setSystemTime(Date.now() + 60_000);
    expect((await push(first)).status).toBe(200);
  });
});
