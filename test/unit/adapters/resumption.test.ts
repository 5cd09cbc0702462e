import { describe, expect, it, vi } from 'vitest';
import type { Message } from '../../../src/model/message.js';
import { rig, until } from './rig.js';

const offers = { resumed: true, history: true, list: true, delete: true, stop: true };
const said = (id: string, from: Message['from']): Message => ({
  id,
  from,
  time: 0,
  blocks: [],
  status: from === 'visitor' ? 'sent' : undefined,
});
const cuts = (seen) => seen.events().filter((event) => event.type === 'done' && event.fault);
const controls = (server) => server.frames.map(({ control, text }) => control ?? text);

describe('over a socket', () => {
  async function connect(options = {}, hello: object = offers) {
    const connected = (socket) => socket.send(JSON.stringify({ control: 'hello', ...hello }));
    const frame = ({ id, control }, socket) =>
      control ?? socket.send(JSON.stringify({ control: 'ack', id }));
    const parts = await rig('ws', { connected, frame }, options);
    await until(() => parts.server.frames.length);
    const { server, seen } = parts;
    async function push(frame: object) {
      const before = seen.calls;
      server.broadcast(JSON.stringify(frame));
      await until(() => seen.calls > before);
    }
    /** Breaks the socket, and resolves once the next has sent `resume`. */
    async function reconnect(meanwhile = () => {}) {
      const before = server.frames.length;
      server.drop();
      await until(() => seen.statuses.at(-1) === 'connecting');
      meanwhile();
      vi.advanceTimersByTime(500);
      await until(() => server.frames.length > before);
    }
    return { ...parts, push, reconnect };
  }

  it('cuts the stream that a replay does not carry on, and only that one', async () => {
    const { seen, push, reconnect } = await connect({}, {});
    for (const id of ['kept', 'gone']) await push({ id, delta: 'Hel' });
    await reconnect();
    await push({ id: 'kept', delta: 'Hel' });
    expect(cuts(seen)).toEqual([]);
    vi.advanceTimersByTime(1500);
    expect(cuts(seen)).toEqual([{ type: 'done', id: 'gone', fault: 'cut' }]);
  });

  it('asks about what is unanswered, and marks at once what the server has lost', async () => {
    const { server, seen, push, reconnect } = await connect();
    const lost = (seen.host.lost = vi.fn());
    seen.messages = [
      said('a', 'visitor'),
      said('b', 'visitor'),
      said('a.1', 'bot'),
      said('c', 'visitor'),
    ];
    await push({ id: 'b.1', delta: 'Hel' });
    await reconnect();
    expect(server.frames.at(-1).sent).toEqual(['b', 'c']);
    await push({ control: 'resumed', lost: true, missing: ['b'], gap: true });
    expect([lost.mock.calls.length, cuts(seen).length]).toEqual([1, 1]);
    expect(seen.events()).toContainEqual({
      type: 'receipt',
      id: 'b',
      state: 'failed',
      fault: 'server',
    });
    expect(seen.events().at(-1)).toMatchObject({
      message: { blocks: [{ label: { term: 'gap' } }] },
    });
  });

  it('repeats a Stop that was pressed while the socket was down', async () => {
    const { server, adapter, reconnect } = await connect();
    await reconnect(adapter.stop);
    await until(() => server.frames.length > 2);
    expect(controls(server)).toEqual(['resume', 'resume', 'stop']);
  });

  it('sends no frame that hello did not offer', async () => {
    const { server, adapter, send } = await connect({ token: 't' }, {});
    adapter.stop();
    adapter.remove();
    expect(await adapter.list()).toEqual([]);
    await send();
    expect([controls(server), server.urls.length]).toEqual([['resume', 'Hi'], 1]);
    expect(Object.keys(server.frames[0])).toEqual(['control', 'conversationId', 'after', 'token']);
  });

  it('deletes even though it closes at once', async () => {
    const { server, adapter } = await connect({ token: 't' });
    adapter.remove();
    adapter.close();
    await until(() => server.frames.length > 1);
    expect(server.frames[1]).toEqual({
      control: 'delete',
      conversationId: 'conversation-1',
      token: 't',
    });
  });

  it('tells the server what to keep of a message, which of a secret is nothing', async () => {
    const { server, seen, adapter } = await connect();
    for (const utterance of [
      { kind: 'text', text: 'Plain' },
      { kind: 'text', text: '7431', secret: true },
      { kind: 'choice', text: '7431', sensitive: true },
      { kind: 'choice', text: 'Ferns', reply: { dialect: 'telegram', value: 'f' } },
    ] as const) {
      await adapter.send(seen.outgoing(utterance));
    }
    expect(server.frames.slice(1).map(({ echo }) => echo)).toEqual([
      undefined,
      false,
      false,
      { text: 'Ferns' },
    ]);
  });

  it('shows a page of history before what follows it, pages back, and lists', async () => {
    const { server, seen, adapter, push } = await connect({ token: 't' });
    expect(server.frames[0]).toMatchObject({ join: true, history: true });
    const file = { url: 'javascript:alert(1)', mime: 'image/png' };
    const own = { control: 'visitor', id: 'a.0', messageId: 'a', text: '**Hi**', file };
    const page = (payload: object, more = {}) => ({ items: [{ time: 5, payload }], ...more });
    await push([
      { control: 'resumed', history: page(own, { earlier: 'a.0' }) },
      { id: 'a.1', text: 'Live' },
    ]);
    await until(() => seen.texts().length);
    expect(seen.deliveries).toMatchObject([
      {
        id: 'a.0',
        past: true,
        events: [{ message: { id: 'a', from: 'visitor', blocks: [{ literal: true }], time: 5 } }],
      },
      { id: 'a.1' },
    ]);
    expect(seen).toMatchObject({
      abilities: { earlier: true, list: true },
      memo: { earlier: 'a.0' },
    });

    const history = page({ id: 'm', delta: 'Old', done: true, generated: true });
    const conversations = [{ id: 'other', title: 'Ferns', time: '7' }, { title: 'No id' }];
    server.handlers.frame = ({ id, control }, socket) =>
      socket.send(JSON.stringify({ control, id, history, conversations }));
    await adapter.earlier();
    expect(seen.prepended).toMatchObject([
      { events: [{ message: { id: 'm', generated: true, blocks: [{ text: 'Old' }] } }] },
    ]);
    expect([server.frames[1].before, seen.abilities.earlier]).toEqual(['a.0', false]);
    expect(await adapter.list()).toEqual([{ id: 'other', title: 'Ferns', time: 7 }]);
  });
});

it.each(['http', 'ws'] as const)(
  'sends the opening message again over %s when it does not switch',
  async (kind) => {
    const answer = ({ id, join }) =>
      JSON.stringify(
        join ? { control: 'switch', id, conversationId: `other-${kind}` } : { control: 'ack', id },
      );
    const { server, seen, adapter } = await rig(
      kind,
      {
        connected: (socket) => socket.send('{"control":"hello"}'),
        frame: (frame, socket) => frame.control ?? socket.send(answer(frame)),
        post: (frame, response) => response.writeHead(frame.join ? 202 : 200).end(answer(frame)),
      },
      { token: 't' },
    );
    await until(() => kind === 'http' || server.frames.length);
    const switchTo = (seen.host.switchTo = vi.fn(() => false));
    await adapter.send(seen.outgoing({ kind: 'start' }));
    expect(switchTo.mock.calls).toEqual([[`other-${kind}`]]);
    expect(server.frames.filter(({ text }) => text).map(({ join }) => join)).toEqual([
      true,
      undefined,
    ]);
  },
);

describe('over HTTP', () => {
  const memo = { events: '/events', stop: true };
  const hello = JSON.stringify({ control: 'hello', ...memo });

  it.each([
    ['its headers too', () => {}],
    [
      'its body',
      (_, response) =>
        response.writeHead(200, { 'content-type': 'text/event-stream' }).flushHeaders(),
    ],
  ])('polls when a proxy holds back the event stream, %s', async (_, get) => {
    const post = ({ wait }, response) =>
      response.end(`[${hello},{"text":"${wait ? 'Later' : 'Now'}"}]`);
    const { server, seen } = await rig('http', { get, post }, { memo });
    await until(() => server.urls.length);
    vi.advanceTimersByTime(3000);
    await until(() => seen.texts().length);
    await until(() => vi.advanceTimersByTime(100) && seen.texts().length > 1);
    expect([seen.texts().slice(0, 2), server.urls.length, seen.faults]).toEqual([
      ['Now', 'Later'],
      1,
      [],
    ]);
  });

  it('keeps a quiet event stream when the server ignores a POSTed resume', async () => {
    let stream;
    const handlers = {
      get: (_, response) => (stream = response),
      post: (_, response) => response.end(hello),
    };
    const { server, seen } = await rig('http', handlers, { memo });
    await until(() => stream);
    await until(
      () => vi.advanceTimersByTime(server.frames.length < 2 ? 50 : 0) && server.frames.length > 1,
    );
    stream.writeHead(200, { 'content-type': 'text/event-stream' }).write('data: {"text":"Hi"}\n\n');
    await until(() => seen.texts().length);
    expect(server.urls).toHaveLength(1);
  });

  it('repeats a Stop until it arrives, and does not repeat a message past a daily limit', async () => {
    let status = 503;
    const get = (_, response) =>
      response.writeHead(200, { 'content-type': 'text/event-stream' }).write(':\n\n');
    const post = (_, response) =>
      response
        .writeHead(status)
        .end('{"control":"error","code":"limit"}'.slice(0, status === 429 ? undefined : 0));
    const { server, adapter, send } = await rig('http', { get, post }, { memo });
    adapter.stop();
    await until(
      () =>
        vi.advanceTimersByTime(50) && controls(server).filter((kind) => kind === 'stop').length > 1,
    );
    status = 429;
    const fault = await send();
    expect([fault.code, fault.options.resend]).toEqual(['limit', undefined]);
  });
});
