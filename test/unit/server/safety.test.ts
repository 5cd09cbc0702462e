import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { describe, expect, it } from 'vitest';
import { mailbox, startRelay, textsOf, visitOverHttp } from '../../support/relay.js';

const handler = ({ text }) => text;
const message = (fields = {}) =>
  JSON.stringify({ id: randomUUID(), conversationId: randomUUID(), text: 'hi', ...fields });
const post = (url: string, body = message(), headers = {}) =>
  fetch(`${url}/chat`, { method: 'POST', body, headers });

/** For what `fetch` will not do: set `Host`, or leave a body unfinished. */
async function statusOf(url: string, headers: object, body: string, finish = true) {
  const call = request(`${url}/chat`, { method: 'POST', headers: { ...headers }, agent: false });
  call[finish ? 'end' : 'write'](body);
  const [response] = await once(call, 'response');
  call.on('error', () => {}).destroy();
  return response.statusCode;
}

describe('origins', () => {
  const listed = ['https://Fernhill.test/', 'https://*.fernhill.test'];

  it.each([
    [undefined, 'http://localhost:5173', true],
    [undefined, 'https://fernhill.test', false],
    [undefined, 'http://localhost.other.test', false],
    [undefined, 'null', false],
    [listed, 'https://fernhill.test', true],
    [listed, 'https://www.fernhill.test', true],
    [listed, 'http://fernhill.test', false],
    [listed, 'https://notfernhill.test', false],
    [listed, 'http://localhost:5173', false],
    [['*'], 'https://other.test', true],
  ])('with %j, a page on %s is let in: %s', async (origins, origin, allowed) => {
    const { url, visit } = await startRelay({ handler, origins });
    const response = await post(url, message(), { origin });
    expect(response.status).toBe(allowed ? 200 : 403);
    expect(response.headers.get('access-control-allow-origin')).toBe(allowed ? origin : null);
    const socket = await visit({ headers: { origin } }).then(() => 'open', String);
    expect(socket).toMatch(allowed ? 'open' : '403');
  });

  it('guards the event stream and uploads too, and logs who was refused', async () => {
    const { url, logs } = await startRelay({ handler });
    const headers = { origin: 'https://other.test' };
    const query = `?conversationId=${randomUUID()}`;
    expect((await fetch(`${url}/chat/events${query}`, { headers })).status).toBe(403);
    const upload = await fetch(`${url}/chat/uploads${query}`, { headers, method: 'POST' });
    expect(upload.status).toBe(403);
    expect(logs[0]).toMatchObject({ event: 'origin-refused', ...headers });
  });

  it("lets in the relay's own host, unless it is a plain-HTTP name for loopback", async () => {
    const { url } = await startRelay({ handler });
    const from = (origin: string) => statusOf(url, { host: 'chat.test', origin }, message());
    expect([await from('https://chat.test'), await from('http://chat.test')]).toEqual([200, 403]);
  });

  it('allows cookies from listed sites only', async () => {
    const cookiesAllowed = async (origins: string[]) => {
      const { url } = await startRelay({ handler, origins });
      const headers = { origin: 'https://fernhill.test' };
      const response = await fetch(`${url}/chat`, { method: 'OPTIONS', headers });
      return response.headers.has('access-control-allow-credentials');
    };
    expect([await cookiesAllowed(listed), await cookiesAllowed(['*'])]).toEqual([true, false]);
  });
});

describe('bad input', () => {
  it.each([
    ['not JSON', 'hello', /JSON object/],
    ['an array', '[]', /JSON object/],
    ['a guessable conversation id', message({ conversationId: '1' }), /^conversationId: /],
    ['no id', message({ id: undefined }), /^id: /],
    [
      'endless nesting',
      message({ a: 0 }).replace(':0', `:${'['.repeat(4e4)}${']'.repeat(4e4)}`),
      /nested/,
    ],
  ])('refuses %s, and says why', async (_, body, why) => {
    const response = await post((await startRelay({ handler })).url, body);
    expect(response.status).toBe(400);
    expect((await response.json()).message).toMatch(why);
  });

  it('reads a byte-order mark, and numbers for the id and the text', async () => {
    const { url, visit } = await startRelay({ handler: ({ text }) => typeof text });
    const { conversationId, next } = await visit();
    await post(url, `\uFEFF${message({ conversationId, id: 7, text: 42 })}`);
    expect(await next()).toMatchObject({ id: '7.1', text: 'string' });
  });

  it('keeps a socket to its own conversation, and open after a bad frame', async () => {
    const { visit } = await startRelay({ handler });
    const [ann, bob] = [await visit(), await visit()];
    await bob.say('private');
    const { conversationId } = bob;
    ann.socket.send('{');
    ann.socket.send(JSON.stringify({ control: 'resume', conversationId, after: null }));
    expect(await ann.take(2)).toMatchObject([{ status: 400 }, { status: 403 }]);
    expect((await ann.say({ conversationId, text: 'as Bob' })).status).toBe(403);
    await ann.say('mine');
    expect((await ann.next()).text).toBe('mine');
    expect(textsOf(bob.all)).toEqual(['private']);
  });

  it("lets no visitor send the bot's control frames to another tab", async () => {
    const { url, visit } = await startRelay({ handler });
    const tab = await visit();
    await post(url, message({ conversationId: tab.conversationId, control: 'typing' }));
    tab.socket.send(JSON.stringify({ control: 'hello', uploads: '/elsewhere' }));
    await tab.say('hi');
    expect((await tab.next()).text).toBe('hi');
  });
});

describe('limits', () => {
  it('refuses a large body before it has all come', async () => {
    const { url } = await startRelay({ handler, messageBytes: 1000 });
    expect(await statusOf(url, { 'content-length': 1e9 }, '{', false)).toBe(413);
    expect(await statusOf(url, {}, 'x'.repeat(1001), false)).toBe(413);
  });

  it('closes a socket that sends a frame far past the limit', async () => {
    const visitor = await (await startRelay({ handler })).visit();
    visitor.socket.send('x'.repeat(1_000_001));
    expect(await visitor.closed).toBe(1009);
  });

  it('limits one address across conversations, whatever it claims to the proxy', async () => {
    const { url } = await startRelay({ handler, messagesPerMinute: 1 });
    const from = (chain: string) => post(url, message(), { 'x-forwarded-for': chain });
    for (let n = 0; n < 10; n++) expect((await from(`2001:db8::${n}`)).status).toBe(200);
    const refused = await from('192.0.2.1, 2001:db8:0:0:ffff::1');
    expect(refused.status).toBe(429);
    expect(Number(refused.headers.get('retry-after'))).toBeGreaterThan(0);
    expect((await from('2001:db8:0:1::1')).status).toBe(200);
  });

  it('refuses connections past the limit, and has room again when one leaves', async () => {
    const { url, visit } = await startRelay({ handler, connections: 1 });
    const first = await visit();
    await expect(visit()).rejects.toThrow('503');
    expect((await (await visitOverHttp(url)).next()).message).toBe('Too many open connections.');
    first.leave();
    await expect.poll(() => visit().then(() => 'open', String)).toBe('open');
  });

  it.each(['WebSocket', 'event stream'])(
    'drops a %s that is not read, and only it',
    async (kind) => {
      const { url, chat, visit, logs } = await startRelay({ handler, readerBytes: 4e6 });
      const [slow, other] = [await visit(), await visit()];
      const { conversationId } = slow;
      await slow.say('hi');
      await slow.next();
      if (kind === 'WebSocket') slow.socket.pause();
      else {
        slow.leave();
        const stream = request(`${url}/chat/events?conversationId=${conversationId}`).end();
        (await once(stream, 'response'))[0].on('error', () => {});
      }
      const conversation = await chat.conversation(conversationId);
      for (let sent = 0; sent < 100 && !logs.length; sent++) {
        await conversation.send('x'.repeat(500_000));
        await other.say('still here');
      }
      expect(logs).toMatchObject([{ event: 'slow-reader' }]);
      expect((await other.next()).text).toBe('still here');
    },
  );
});

it('answers others while a bot is stuck on one conversation', async () => {
  const release = mailbox<string>();
  const { visit } = await startRelay({
    handler: ({ text }) => (text === 'stuck' ? release.next() : text),
  });
  const [waiting, other] = [await visit(), await visit()];
  await waiting.say('stuck');
  await other.say('quick');
  expect((await other.next()).text).toBe('quick');
  release.put('at last');
  expect((await waiting.next()).text).toBe('at last');
});

it("logs a failure without the visitor's words or key, and tells the visitor no cause", async () => {
  const { visit, logs } = await startRelay({ handler: ({ text }) => JSON.parse(text) });
  const visitor = await visit({ token: 'my-token' });
  const { id } = await visitor.say('my address');
  expect(await visitor.next()).toEqual({
    control: 'error',
    id,
    status: 502,
    message: 'The bot failed to answer.',
  });
  expect(logs).toEqual([
    {
      time: expect.stringMatching(/^\d{4}-.*Z$/),
      level: 'error',
      event: 'bot-failed',
      conversation: expect.stringMatching(/^[\da-f]{12}$/),
      cause: 'SyntaxError',
    },
  ]);
});

it('marks a stream as cut when a stop cannot wait and no instance can take over', async () => {
  const { chat, visit } = await startRelay({
    async *handler() {
      yield 'Hel';
      await new Promise(() => {});
    },
  });
  const visitor = await visit();
  await visitor.say('hi');
  await visitor.next();
  await Promise.all([chat.close(), visitor.closed]);
  expect(visitor.all.at(-1)).toMatchObject({ done: true, error: true });
});

it('listens on loopback by default, and reports its health', async () => {
  const { url } = await startRelay({ handler });
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  expect(await (await fetch(`${url}/chat/health`)).json()).toEqual({ status: 'ok' });
});
