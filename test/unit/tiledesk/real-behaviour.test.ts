// What a real Tiledesk server does that its documents leave out. `npm run test:real` has the proof.
import { describe, expect, it, vi } from 'vitest';
import { notices, PROJECT, siteToken } from '../../support/tiledesk-server.js';
import { ana, opening, server, started, useTiledesk, visit } from './visit.js';

vi.mock('../../../src/model/back-off.js', () => ({ backOff: () => 10 }));
useTiledesk();

const command = (ask: string, more = {}) => ({
  kind: 'form',
  text: '',
  values: {},
  reply: { dialect: 'tiledesk-desk', value: { ask } },
  ...more,
});

describe('a message sent while the server creates the conversation', () => {
  /** Returns a way to send, after which the server takes its time and then finishes creating. */
  function createSlowly() {
    let finish!: (value?: unknown) => void;
    server.creating = () => new Promise((resolve) => (finish = resolve));
    return async (chat: ReturnType<typeof visit>, meanwhile?: () => Promise<unknown>) => {
      const dots = chat.events('typing').length;
      const sent = chat.say('Hi');
      await expect.poll(() => chat.events('typing').length).toBeGreaterThan(dots);
      await meanwhile?.();
      // The broker keeps order, so a message that was not held arrives before this does.
      chat.adapter.read!([]);
      await expect.poll(() => server.published.some(({ body }) => 'is_new' in body)).toBe(true);
      finish();
      await sent;
    };
  }

  it.each([
    ['an event', {}, 'Welcome to Fernhill'],
    ['a hidden message', { 'hidden-message': 'pricing' }, 'intent: /pricing'],
  ])('waits for the greeting after %s', async (_, options, greeting) => {
    const sayHi = createSlowly();
    const chat = visit(options);
    await chat.start();
    await sayHi(chat);
    await expect.poll(() => chat.seen.texts()).toEqual([greeting, 'echo: Hi']);
  });

  it('is answered when it is the first message of the pre-chat form', async () => {
    const chat = visit();
    await chat.say(command('intake', { values: { firstMessage: 'Brown tips' } }));
    await chat.shows('echo: Brown tips');
  });

  it('waits behind a first message that creates the conversation itself', async () => {
    const chat = visit();
    await chat.say('one');
    await chat.say('two');
    await chat.start();
    await expect.poll(() => chat.seen.texts()).toEqual(['echo: one', 'echo: two']);
    expect(server.called('/events')).toEqual([]);
  });

  it('is still held after a reload', async () => {
    const sayHi = createSlowly();
    const first = visit();
    await first.start();
    const chat = first.reload();
    await sayHi(chat);
    await chat.shows('echo: Hi');
  });

  it('is still held after a lost connection', async () => {
    const sayHi = createSlowly();
    const chat = visit();
    await chat.start();
    await sayHi(chat, () => {
      chat.seen.statuses.length = 0;
      server.drop();
      return expect.poll(() => chat.seen.statuses).toContain('online');
    });
    await chat.shows('echo: Hi');
  });

  it.each([
    [
      'over the broker, soon after a bot joins and says nothing',
      [notices.joined('bot_1')],
      1500,
      0,
    ],
    ['by the route that confirms it, once the time limit is past', [], 10_000, 2],
  ])('goes %s', async (_, following, ms, posts) => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const tick = () => new Promise((resolve) => setImmediate(resolve));
    server.opening = following;
    server.reply = () => undefined;
    const chat = visit();
    await chat.adapter.send(chat.seen.outgoing({ kind: 'start' }));
    const sent = chat.adapter.send(chat.seen.outgoing('one'));
    // The adapter acknowledges each of the server's messages as it takes them in.
    const taken = () => server.published.filter(({ body }) => body.status).length;
    const [request] = server.requests.values();
    while (request!.starting || taken() < 3 + following.length) await tick();
    await vi.advanceTimersByTimeAsync(ms - 1);
    expect(server.heard()).toEqual([]);
    await vi.advanceTimersByTimeAsync(1);
    await sent;
    await chat.adapter.send(chat.seen.outgoing('two'));
    expect(server.heard()).toEqual(['one', 'two']);
    expect(server.calls.filter(({ body }) => body?.text)).toHaveLength(posts);
  });
});

describe('who joins', () => {
  it('is nobody, when the server announces itself, the visitor and the bot', async () => {
    const chat = await started({}, ana);
    server.push(notices.joined('ana', 'Ana'));
    await chat.say('Hi');
    await chat.shows('echo: Hi');
    expect(chat.blocks().filter(({ kind }) => kind === 'notice')).toEqual([]);
    expect(chat.events('agent').map(({ name }) => name)).toEqual(['Fernhill']);
    expect(chat.events('handoff')).toEqual([]);
  });

  it('is never shown by their id', async () => {
    const chat = await started();
    server.push(notices.joined('65f0aa11'));
    await expect.poll(() => chat.events('handoff')).toEqual([{ type: 'handoff' }]);
    expect([chat.blocks().length, chat.events('agent').length]).toEqual([1, 1]);
  });
});

describe('a user id', () => {
  it.each(['auth0|5f7c', '-Nx1abc', '12345', 'a@b', 'urn:ana?', 'Añ a'])(
    'may be %j, on any device',
    async (_id) => {
      const token = siteToken({ _id });
      const chat = await started({}, token);
      await chat.say('Hi');
      chat.seen.memo = undefined;
      const elsewhere = chat.reload();
      await elsewhere.shows('echo: Hi');
      expect(elsewhere.seen.faults).toEqual([]);
    },
  );

  it('may be a number, and the owner learns once why it has no history', async () => {
    const chat = (await started({}, siteToken({ _id: 12345 }))).reload();
    await chat.say('Hi');
    await chat.shows('echo: Hi');
    expect(chat.seen.faults).toMatchObject([
      { shown: false, fault: { message: expect.stringContaining('_id is a number') } },
    ]);
    expect(server.called('/messages')).toHaveLength(1);
  });

  it.each([...'./+#%'])('is refused by name when it has %j', async (character) => {
    const chat = visit({}, siteToken({ _id: `ana${character}reed` }));
    await expect(chat.say('Hi')).rejects.toThrow(`a user id with "${character}" in it`);
    expect(server.requests.size).toBe(0);
  });
});

describe('the page’s token', () => {
  it('is asked for anew by each request, so a renewed one is used', async () => {
    const chat = await started({}, ana);
    server.expired.add(ana);
    chat.page.token = siteToken({ _id: 'ana', iat: 2 });
    await chat.say(command('close'));
    await chat.say(command('rating', { values: { score: 5 } }));
    expect(server.called('/rating')).toMatchObject([{ token: `JWT ${chat.page.token}` }]);
  });

  it('is not stored, and is taken out of what version 0.1 stored', async () => {
    const chat = await started({}, ana);
    expect(JSON.stringify(chat.seen.memo)).not.toMatch(/JWT|chat:/);
    const [request] = server.requests.keys();
    const flags = { guest: false, begun: true, opened: true };
    chat.seen.memo = { format: 1, user: 'ana', token: `JWT ${ana}`, request, ...flags };
    const next = chat.reload();
    expect(chat.seen.memo).toEqual({ format: 1, user: 'ana', request, ...flags });
    await next.say('Hi');
    expect([server.heard(), server.requests.size]).toEqual([['Hi'], 1]);
  });

  it('once gone, leaves no way into that visitor’s account, and may come back', async () => {
    let chat = await started({}, ana);
    chat.page.token = undefined;
    await expect(chat.say('one')).rejects.toMatchObject({ code: 'denied' });
    chat = chat.reload();
    await expect(chat.say('two')).rejects.toThrow('set token, or call reset()');
    chat.page.token = ana;
    await chat.say('three');
    expect([server.heard(), server.called('Anonymously')]).toEqual([['three'], []]);
  });

  it.each([
    ['a guest', undefined],
    ['another visitor', ana],
  ])('takes over nothing of %s', async (_, token) => {
    const chat = visit({}, token);
    await chat.start({ phone: '123' });
    await chat.shows('Welcome to Fernhill');
    const [before] = server.requests.keys();
    const earlier = server.calls.length;
    chat.page.token = siteToken({ _id: 'kit' });
    await chat.say('Hi');
    await chat.shows('echo: Hi');
    const since = JSON.stringify([server.calls.slice(earlier), server.sent(), chat.seen.memo]);
    for (const old of [before, ana, 'guest-', 'Ana', 'phone']) expect(since).not.toContain(old);
  });
});

describe('what may be uploaded', () => {
  it.each([
    [{}, {}, { upload: true, accept: '.jpg,.jpeg,.png,.gif,.pdf,.txt' }],
    [{}, { accept: '.zip' }, { accept: '*/*' }],
    [{ allowedUploadExtentions: '.pdf' }, { accept: '.zip' }, { accept: '.pdf' }],
    [{ allowedUploadExtentions: '*/*' }, {}, { accept: '*/*', recordingTypes: ['audio/webm'] }],
    [{ showAudioRecorderFooterButton: false }, {}, { recordingTypes: [] }],
    [{ showAttachmentFooterButton: false }, {}, { upload: false }],
    [{ showAttachmentFooterButton: false }, { uploads: 'on' }, { upload: true }],
  ])('follows the dashboard’s %j and the attributes %j', async (widget, options, abilities) => {
    server.widget = widget;
    expect((await started(options)).seen.abilities).toMatchObject(abilities);
  });
});

describe('a ban', () => {
  it('ends the chat without a rating, and nothing more is sent', async () => {
    const chat = await started();
    server.ban();
    await expect.poll(() => chat.events('end')).toHaveLength(1);
    await expect(chat.say('Hi')).rejects.toThrow('banned');
    expect([chat.blocks().length, server.heard()]).toEqual([1, []]);
  });

  it('counts when it came while the visitor was away, and until it is lifted', async () => {
    let chat = await started({}, ana);
    chat.adapter.close();
    server.ban();
    chat = chat.reload();
    await expect.poll(() => chat.events('end')).toEqual([{ type: 'end' }]);
    server.unban();
    chat = chat.reload();
    await chat.say('Hi');
    expect(chat.events('end')).toEqual([{ type: 'end', reopened: true }]);
  });
});

it('sends the visitor’s address back, since bots get their country from it', async () => {
  await (await started()).say('Hi');
  const attributes = { ipAddress: '203.0.113.7', projectId: PROJECT };
  expect([opening().attributes, ...server.sent()]).toMatchObject([{ attributes }, { attributes }]);
});
