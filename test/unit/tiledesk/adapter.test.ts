import { once } from 'node:events';
import { createServer } from 'node:http';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createTiledeskAdapter } from '../../../src/adapters/tiledesk/index.js';
import { locate } from '../../../src/adapters/tiledesk/server.js';
import { adapterContract, sendPatiently } from '../../support/adapter-contract.js';
import { recordingHost } from '../../support/recording-host.js';
import { notices, PROJECT, siteToken, startTiledesk } from '../../support/tiledesk-server.js';
import { ana, opening, server, started, useTiledesk, visit } from './visit.js';

vi.mock('../../../src/model/back-off.js', () => ({ backOff: () => 10 }));

adapterContract(
  'tiledesk',
  createTiledeskAdapter,
  async () => {
    const server = await startTiledesk();
    return { ...server, push: (text) => server.push({ text }) };
  },
  { push: true, drop: true },
);

useTiledesk();

describe('addresses', () => {
  it.each(['', '/', '/api', '/api/'])(
    'finds a server from its root with %j after it',
    async (end) => {
      expect(await locate(`https://desk.test/td${end}`)).toEqual({
        api: 'https://desk.test/td/api/',
        chat: 'https://desk.test/td/chatapi/api/',
        broker: 'wss://desk.test/td/mqws/ws',
        app: 'tilechat',
      });
    },
  );

  it('reads a widget-config.json, and names what it lacks', async () => {
    const chat21Config = { appId: 'a', MQTTendpoint: '/mq', APIendpoint: 'https://chat.test/v1' };
    let config: object = { apiUrl: '/v3', chat21Config };
    const site = createServer((_, response) => response.end(JSON.stringify(config)));
    await once(site.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void site.close());
    const host = `127.0.0.1:${site.address()!['port']}`;
    const read = () => locate(`http://${host}/widget/widget-config.json`);
    expect(await read()).toEqual({
      api: `http://${host}/v3/`,
      chat: 'https://chat.test/v1/',
      broker: `ws://${host}/mq`,
      app: 'a',
    });
    config = { apiUrl: '/v3' };
    await expect(read()).rejects.toThrow('has no chat21Config.APIendpoint');
    config = { chatEngine: 'firebase' };
    await expect(read()).rejects.toThrow('a chatEngine other than mqtt');
  });

  it.each([{ project: '' }, { project: 'a/#' }, { conversation: '../x' }, { conversation: 'a.b' }])(
    'refuses %j',
    (options) => {
      expect(() => visit(options)).toThrow(`attribute ${Object.keys(options)[0]}`);
    },
  );

  it('tells the owner once of a project that does not exist, and makes no guest', async () => {
    const { seen } = visit({ project: 'nope' });
    await expect.poll(() => server.called('/widgets').length).toBeGreaterThan(2);
    expect(seen.faults.map(({ fault }) => fault.message)).toEqual([
      expect.stringContaining('/api/nope/widgets answered 500'),
    ]);
    expect(server.users.size).toBe(0);
  });
});

describe('signing in', () => {
  it('opens one conversation as a guest, and is the same guest on the next page', async () => {
    const chat = await started();
    expect(opening()).toMatchObject({
      name: 'new_conversation',
      attributes: { department: 'main', language: 'en', subtype: 'info' },
    });
    expect(opening().attributes.request_id).toMatch(
      new RegExp(`^support-group-${PROJECT}-[0-9a-f]{32}$`),
    );
    const next = chat.reload();
    await next.start();
    await next.say('Hi');
    expect([server.users.size, server.requests.size, server.called('/events').length]).toEqual([
      1, 1, 1,
    ]);
  });

  it('becomes a new guest when the old token has lapsed', async () => {
    const chat = await started();
    server.users.clear();
    await chat.reload().say('Hi');
    expect(server.called('Anonymously')).toHaveLength(2);
    expect(server.requests.size).toBe(2);
  });

  it.each(['', 'JWT ', 'jwt ', 'Bearer '])(
    'signs in with a site’s token that starts %j',
    async (prefix) => {
      await (await started({}, prefix + ana)).say('Hi');
      expect(server.called('Anonymously')).toEqual([]);
      expect(server.sent()[0]).toMatchObject({
        sender_fullname: 'Ana Reed',
        attributes: { requester_id: 'ana', userEmail: 'ana@shop.test' },
      });
    },
  );

  it('never falls back to a guest when the token is refused, and takes a better one', async () => {
    const chat = visit({}, siteToken({ _id: 'ana' }, 'forged'));
    await expect(chat.say('Hi')).rejects.toMatchObject({ code: 'denied' });
    expect(chat.seen.faults).toMatchObject([{ shown: true, fault: { code: 'denied' } }]);
    chat.page.token = ana;
    await chat.say('Hi');
    expect(server.called('Anonymously')).toEqual([]);
  });

  it('changes account when the token names another visitor, but not when it is renewed', async () => {
    const chat = await started();
    chat.page.token = ana;
    await chat.say('one');
    chat.page.token = siteToken({ _id: 'ana', iat: 2 });
    await chat.say('two');
    expect(server.called('CustomToken').filter(({ path }) => path.includes('signin'))).toHaveLength(
      1,
    );
    expect([...server.requests.values()].map(({ user }) => user)).toEqual(['guest-1', 'ana']);
  });

  it('carries on a known visitor’s open conversation from another device, without its effects', async () => {
    const id = `support-group-${PROJECT}-elsewhere`;
    server.requests.set(id, { user: 'ana', messages: [] });
    server.push({ sender: 'ana', text: '*Where* is it?', attributes: { tempUID: 'mine' } });
    server.push({ type: 'redirect', text: 'Here', metadata: { src: '/track' } });
    const chat = visit({}, ana);
    await chat.start();
    expect(chat.events('message').map(({ message }) => message)).toMatchObject([
      { id: 'mine', from: 'visitor', blocks: [{ text: '*Where* is it?', literal: true }] },
      { name: 'Fern', blocks: [{ text: 'Here' }] },
    ]);
    expect(chat.seen.deliveries.filter(({ past }) => past)).toHaveLength(2);
    expect([chat.events('navigate'), server.called('/events')]).toEqual([[], []]);

    // Starting over leaves it behind.
    chat.adapter.close();
    const next = recordingHost('afresh');
    Object.assign(next.host, { askedForNew: true });
    await started({}, ana, next);
    expect(server.requests.size).toBe(2);
  });
});

describe('messages', () => {
  it('sends the vendor’s body, and reports presence, receipt and reading', async () => {
    const chat = await started();
    await chat.say({
      kind: 'choice',
      text: 'Buy',
      hidden: true,
      reply: { dialect: 'tiledesk', value: 'buy' },
    });
    expect(server.sent()).toMatchObject([
      {
        ...{ type: 'text', text: 'Buy', metadata: '', channel_type: 'group' },
        ...{ sender_fullname: 'Guest', recipient_fullname: 'Guest' },
        attributes: {
          action: 'buy',
          subtype: 'info',
          projectId: PROJECT,
          tempUID: 'visitor-2',
          departmentName: 'Default',
          payload: [],
        },
      },
    ]);
    chat.adapter.read!([]);
    const told = () => server.published.map(({ topic, body }) => [topic.split('/')[0], body]);
    await expect.poll(told).toContainEqual(['conversations', { is_new: false }]);
    chat.adapter.close();
    await expect.poll(told).toContainEqual(['presence', { disconnected: true }]);
    expect(told().slice(0, 2)).toEqual([
      ['presence', { connected: true }],
      ['messages', { status: 200 }],
    ]);
  });

  it('leaves an agent’s bullets a list, hides directives and ignores other conversations', async () => {
    const chat = await started();
    server.publish('messages/support-group-other/clientadded', {
      message_id: 'x',
      text: 'Not here',
    });
    server.push({ text: '\\agent' });
    server.push({ text: 'Bring:\n* a pot\n* soil' });
    server.push({ text: 'One moment\n\\agent' });
    await chat.shows('One moment');
    expect(chat.seen.texts().slice(1)).toEqual(['Bring:\n* a pot\n* soil', 'One moment']);
    expect(chat.seen.deliveries.flatMap(({ problems = [] }) => problems)).toEqual([]);
  });

  it('keeps a text behind the picture whose code is still loading', async () => {
    const chat = await started();
    server.push({ type: 'image', text: 'one', metadata: { src: 'https://fernhill.test/a.png' } });
    server.push({ text: 'two' });
    await expect.poll(() => chat.seen.texts().slice(1)).toEqual(['one', 'two']);
  });

  it('names a message that is not JSON, and goes on', async () => {
    const chat = await started();
    server.publish('messages/$/clientadded', '<html>');
    server.push({ text: 'Next' });
    await chat.shows('Next');
    expect(chat.seen.faults).toMatchObject([{ shown: false, fault: { code: 'server' } }]);
  });

  it('shows what came while it was away, in order, as news but without a redirect', async () => {
    const chat = await started();
    server.drop();
    server.push({ type: 'redirect', text: 'one', metadata: { src: '/x' } });
    server.push({ text: 'two' });
    await chat.shows('two');
    expect(chat.seen.texts()).toEqual(['Welcome to Fernhill', 'one', 'two']);
    expect(chat.events('navigate')).toEqual([]);
    expect(chat.seen.deliveries.filter(({ past }) => past)).toEqual([]);
  });

  it('works on while the history fails, and fills the gap once it can', async () => {
    const chat = await started();
    server.failing['/messages'] = 503;
    server.drop();
    server.push({ text: 'missed' });
    await expect.poll(() => chat.seen.faults).toHaveLength(1);
    await chat.say('Hi');
    await chat.shows('echo: Hi');
    server.failing = {};
    await chat.shows('missed');
    expect(chat.seen.faults).toHaveLength(1);
  });

  it('does not send again what the history shows to have arrived', async () => {
    const chat = await started();
    const order = chat.seen.outgoing('One fern');
    await chat.adapter.send(order);
    await sendPatiently(chat.reload().adapter, order);
    expect(server.heard()).toEqual(['One fern']);
  });

  it.each([
    [200, 'delivered'],
    [-100, 'failed'],
  ])('reads the status %d of the visitor’s message as %s', async (status, state) => {
    const chat = await started();
    await chat.say('Hi');
    await chat.shows('echo: Hi');
    const { message_id } = [...server.requests.values()][0]!.messages.at(-2)!;
    server.publish(`messages/$/${message_id}/clientupdated`, { message_id, status });
    await expect
      .poll(() => chat.events('receipt'))
      .toEqual([{ type: 'receipt', id: 'visitor-2', state }]);
  });

  it('sends again a message that the server has marked as failed', async () => {
    const chat = await started();
    const order = chat.seen.outgoing('One fern');
    await chat.adapter.send(order);
    await chat.shows('echo: One fern');
    const { message_id } = [...server.requests.values()][0]!.messages.at(-2)!;
    server.publish(`messages/$/${message_id}/clientupdated`, { message_id, status: -100 });
    await expect.poll(() => chat.events('receipt').at(-1)).toMatchObject({ state: 'failed' });
    await chat.adapter.send(order);
    await expect.poll(() => server.heard()).toEqual(['One fern', 'One fern']);
  });

  it('opens with a hidden message when told to', async () => {
    const chat = visit({ 'hidden-message': 'pricing', participants: 'bot_9, rosa' });
    await chat.start();
    await chat.shows('intent: /pricing');
    expect(server.called('/messages')[0]!.body).toMatchObject({
      preflight: true,
      participants: ['bot_9', 'rosa'],
      attributes: { subtype: 'info' },
    });
    expect(server.called('/events')).toEqual([]);
  });
});

describe('before the chat', () => {
  const more = [
    { _id: 'sales', name: 'Sales' },
    { _id: 'care', name: 'Plant care' },
  ];

  it.each([
    ['the only one besides the default', 1, {}, 'sales'],
    ['the one that the owner named', 2, { department: 'care' }, 'care'],
  ])('goes straight to %s', async (_, count, options, id) => {
    server.departments.push(...more.slice(0, count));
    await started(options);
    expect(opening().attributes.department).toBe(id);
  });

  it('asks which department, and keeps the answer across pages', async () => {
    server.departments.push(...more);
    const chat = visit();
    await chat.start();
    const { buttons } = chat.events('message')[0].message;
    expect(buttons.map(({ label }) => label)).toEqual(['Sales', 'Plant care']);
    expect(server.requests.size).toBe(0);
    await chat.say({ kind: 'choice', text: 'Plant care', reply: buttons[1].intent.reply });
    await chat.reload().say('Hi');
    expect(server.sent()).toMatchObject([{ text: 'Hi', attributes: { departmentId: 'care' } }]);
  });

  it('asks a known visitor for no name, and nobody twice', async () => {
    server.widget = { preChatForm: true };
    await started({}, ana);
    await started({ 'pre-chat': 'off' });
    await visit().start({ phone: '123' });
    expect(server.called('/events')[2]!.body.attributes.attributes.preChatForm).toEqual({
      phone: '123',
    });
    const guest = visit();
    await guest.start();
    expect(guest.blocks()).toMatchObject([
      { fields: [{ name: 'userFullname' }, { name: 'userEmail' }] },
    ]);
  });
});

describe('people and closing', () => {
  it('shows dots for a bot, and none once a person has joined', async () => {
    const chat = await started();
    await chat.say('one');
    expect(chat.events('typing')).toHaveLength(2);
    server.push(notices.joined('rosa', 'Rosa'));
    await expect.poll(() => chat.events('handoff')).toEqual([{ type: 'handoff', to: 'Rosa' }]);
    await chat.say('two');
    expect(chat.events('typing')).toHaveLength(2);
    server.push(notices.left('rosa'));
    await expect
      .poll(() => chat.events('agent').map(({ name }) => name))
      .toEqual(['Fernhill', 'Rosa', 'Fernhill']);
  });

  it.each([
    [{}, {}, 1],
    [{ nativeRating: false }, {}, 0],
    [{}, { rating: 'off' }, 0],
  ])('ends once, and with %j and %j asks for %d rating', async (widget, options, ratings) => {
    server.widget = widget;
    const chat = await started(options);
    server.end();
    server.push({ text: 'Bye' });
    await chat.shows('Bye');
    expect(chat.events('end')).toHaveLength(1);
    expect(chat.events('agent').map(({ name }) => name)).toEqual(['Fernhill', 'Fernhill']);
    expect(chat.blocks().filter(({ kind }) => kind === 'rating')).toHaveLength(ratings);
  });

  it('with allow-reopen, says that the chat has ended and goes on taking messages', async () => {
    const chat = await started({ 'allow-reopen': 'true' });
    server.end();
    server.push({ text: 'Bye' });
    await chat.shows('Bye');
    expect(chat.events('end')).toEqual([]);
    expect(chat.blocks().slice(-3, -1)).toMatchObject([
      { label: { term: 'chatClosed' } },
      { kind: 'rating' },
    ]);
  });

  it('stays open when the history has a closing that was taken back', async () => {
    const chat = await started();
    server.drop();
    server.end();
    server.push(notices.reopened);
    await expect.poll(() => chat.events('end')).toEqual([{ type: 'end', reopened: true }]);
  });
});
