import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { readTexts } from '../../../src/server/connectors/replies.js';
import { mailbox, startBot, startRelay, textsOf } from '../../support/relay.js';

async function start(answer: Parameters<typeof startBot>[0], keys = {}, options = {}) {
  const bot = await startBot(answer);
  const relay = await startRelay({ bot: { type: 'webhook', url: bot.url, ...keys }, ...options });
  return { ...relay, bot, visitor: await relay.visit({ token: 'member' }) };
}

/** The frames that come before the one with this id. */
async function before(id: string, visitor) {
  while ((await visitor.next()).id !== id);
  return visitor.all.slice(
    0,
    visitor.all.findIndex((frame) => frame.id === id),
  );
}

it("posts the widget's message with the secret, the token and the owner's headers", async () => {
  const keys = { secret: 's3cret', headers: { 'X-Shop': 'fernhill' } };
  const { bot, visitor } = await start((_, response) => response.end('Hello'), keys);
  await visitor.say({ id: 'a', type: 'text', text: 'Hi', attributes: { lang: 'en' } });
  await visitor.next();
  const { conversationId } = visitor;
  const [{ json, headers }] = bot.calls;
  expect(json).toEqual({
    id: 'a',
    conversationId,
    type: 'text',
    text: 'Hi',
    attributes: { lang: 'en' },
  });
  expect(headers).toMatchObject({
    'content-type': 'application/json',
    'x-tessera-secret': 's3cret',
    'x-shop': 'fernhill',
    authorization: 'Bearer member',
  });
});

it.each([
  ['plain text', 'text/html', 'One\r\nTwo\r\n', ['One\nTwo']],
  ['a number', 'application/json', '42', ['42']],
  ['Latin-1 text', 'text/plain; charset=ISO-8859-1', Buffer.from('Größe', 'latin1'), ['Größe']],
  ['a payload with a byte-order mark', 'text/plain', '\uFEFF{\n "text": "One"\n}', ['One']],
  ['an array', 'application/json', '[{"text":"One"},"Two"]', ['One', 'Two']],
  ['NDJSON', 'application/json', '{"text":"One"}\r\n\r\n{"text":"Two"}', ['One', 'Two']],
  [
    'an event stream',
    'text/event-stream',
    ':\n\ndata: One\n\ndata: {"text":"Two"}\n\ndata: [DONE]',
    ['One', 'Two'],
  ],
  ['a JSON string', 'application/json', '"One \\"1\\"\\nTwo"', ['One "1"\nTwo']],
  ['markup that is no page', 'text/html', '<header>One</header>', ['<header>One</header>']],
  [
    'NDJSON of arrays',
    'application/x-ndjson',
    '[{"text":"One"}]\n[{"text":"Two"}]',
    ['One', 'Two'],
  ],
  ['events that open with a comment', 'text/plain', ': hi\n\ndata: {"text":"One"}\n\n', ['One']],
  ['JSON null', 'application/json', 'null', []],
  ["the relay's own frames", 'application/json', '[{"control":"hello"},{"text":"One"}]', ['One']],
])('reads %s', async (_, type, body, texts) => {
  const { visitor } = await start(({ json }, response) =>
    response.writeHead(200, { 'content-type': type }).end(json.text === 'end' ? '' : body),
  );
  await visitor.say('hi');
  await visitor.say('end');
  expect(textsOf(await visitor.take(texts.length))).toEqual(texts);
  expect(await visitor.next()).toEqual({ control: 'typing', on: false });
});

it('leaves out a line that is not JSON, and tells the owner', async () => {
  const body = '{"text":"One"}\n{"text":"a "bad" one"}\n{"text":"Three"}';
  const { visitor, logs } = await start((_, response) => response.end(body));
  await visitor.say('hi');
  expect(textsOf(await visitor.take(2))).toEqual(['One', 'Three']);
  const problem = expect.stringContaining('not valid JSON');
  await expect.poll(() => logs).toMatchObject([{ event: 'bot-problem', problem }]);
});

it('keeps plain text that breaks off, and marks it', async () => {
  const { visitor } = await start((_, response) => {
    response.write('Half of\na long');
    response.socket.end();
  });
  await visitor.say({ id: 'a', text: 'hi' });
  expect(await visitor.take(2)).toEqual([
    { id: 'a.1', delta: 'Half of\na long' },
    { id: 'a.1', done: true, error: true },
  ]);
});

it('reads the same wherever the body is cut', async () => {
  const bytes = Buffer.from('data: {"text":"ž茶🙂"}\r\n\r\ndata: a\r\ndata: b\r\n\r\n');
  for (let at = 1; at < bytes.length; at++) {
    const texts = [];
    const body = ReadableStream.from([bytes.subarray(0, at), bytes.subarray(at)]);
    for await (const { text } of readTexts(new Response(body))) texts.push(text);
    expect(texts, `cut at ${at}`).toEqual(['{"text":"ž茶🙂"}', 'a\nb']);
  }
});

it('passes a stream on as it comes, and marks it when the bot drops it', async () => {
  const responses = mailbox();
  const { visitor } = await start((_, response) => responses.put(response));
  await visitor.say('hi');
  const response = await responses.next();
  response.write('{"id":"m","delta":"Hel"}\n');
  expect(await visitor.next()).toEqual({ id: 'm', delta: 'Hel' });
  response.destroy();
  expect(await visitor.next()).toEqual({ id: 'm', done: true, error: true });
});

const streamed = (id: string) => [
  { id, delta: 'Water ' },
  { id, delta: 'weekly' },
  { id, done: true },
];

it.each([
  [
    'capitalised keys',
    [
      { Id: 'm', Delta: 'Water ' },
      { Id: 'm', Delta: 'weekly' },
      { Id: 'm', Done: true },
    ],
    streamed('m'),
  ],
  [
    'flags as text',
    [
      { id: 'm', delta: 'Water ', done: 'false' },
      { id: 'm', delta: 'weekly' },
      { id: 'm', done: 'true' },
    ],
    streamed('m'),
  ],
  ['no id', [{ delta: 'Water ' }, { delta: 'weekly' }, { done: true }], streamed('a.1')],
  ['no id and no end', [{ delta: 'Water ' }, { delta: 'weekly' }], streamed('a.1')],
  [
    'no id and a message after it',
    [[{ delta: 'Water ' }, { delta: 'weekly' }, { text: 'More?' }]],
    [...streamed('a.1'), { id: 'a.2', text: 'More?' }],
  ],
  [
    'the whole message for its end',
    [
      { id: 'm', delta: 'Water ' },
      { id: 'm', text: 'Water weekly' },
    ],
    [
      { id: 'm', delta: 'Water ' },
      { id: 'm', text: 'Water weekly' },
    ],
  ],
])('makes one finished message of a stream with %s', async (_, lines, frames) => {
  const body = lines.map((line) => JSON.stringify(line)).join('\n');
  const { visitor } = await start(({ json }, response) =>
    response.end(json.id === 'a' ? body : 'Next'),
  );
  for (const id of 'ab') await visitor.say({ id, text: 'hi' });
  expect((await before('b.1', visitor)).filter(({ control }) => !control)).toEqual(frames);
});

it.each([
  ['{"status":"ok"}', true],
  ['{}', true],
  ['{"id":"menu","text":"Seen before?"}', true],
  ['{"text":"Hidden","attributes":{"subtype":"info"}}', true],
  ['{"text":"Shown"}', false],
  ['{"control":"typing","on":true}', false],
])('after %s, ends the dots itself: %s', async (body, ends) => {
  const { visitor } = await start(({ json }, response) =>
    response.end(json.id === 'a' ? body : 'Next'),
  );
  for (const id of 'ab') await visitor.say({ id, text: 'hi' });
  const [, ...rest] = await before('b.1', visitor);
  expect(rest).toEqual(ends ? [{ control: 'typing', on: false }] : []);
});

describe('a bot in trouble', () => {
  const failed = { status: 502, message: 'The bot failed to answer.' };

  it.each([
    ['a 500', 500, 'Trace: /srv/bot.js', failed, 'status 500'],
    ['a 429', 429, '', { status: 429, message: 'The bot is busy.', retryAfter: 7 }, 'status 429'],
    ['a web page', 200, '<!DOCTYPE html><p>Sign in', failed, 'web page'],
    ['a page without a doctype', 200, '<head><title>Sign in</title>', failed, 'web page'],
    ['broken JSON', 200, '{"text":"Hel', failed, 'not valid JSON'],
    ['too much', 200, 'x'.repeat(4_000_001), failed, 'longer than 4000000'],
  ])(
    'answers %s: a sentence for the visitor, the cause for the owner',
    async (_, status, body, told, cause) => {
      const { visitor, logs } = await start(({ json }, response) =>
        json.text === 'again'
          ? response.end('Better')
          : response.writeHead(status, { 'retry-after': 7 }).end(body),
      );
      await visitor.say('hi');
      await visitor.say('again');
      expect(await visitor.take(2)).toMatchObject([
        { control: 'error', ...told },
        { text: 'Better' },
      ]);
      expect(logs).toMatchObject([{ event: 'bot-failed', cause: expect.stringContaining(cause) }]);
    },
  );

  it('never answers', async () => {
    const { visitor } = await start(() => {}, {}, { botSeconds: 0.05 });
    await visitor.say('hi');
    expect((await visitor.next()).message).toBe('The bot took too long to answer.');
  });

  it('dies, and the log names its origin but not its path', async () => {
    const bot = await startBot((_, response) => response.destroy());
    const { visit, logs } = await startRelay({
      bot: { type: 'webhook', url: `${bot.url}/s3cret` },
    });
    const visitor = await visit();
    await visitor.say('hi');
    expect((await visitor.next()).message).toBe('The bot cannot be reached.');
    expect(logs[0].cause).toMatch(`${bot.url} failed: `);
    expect(bot.calls).toHaveLength(1);
  });

  it('is restarting: a refused connection is tried again', async () => {
    const { visitor, bot } = await start((_, response) => response.end('Back'));
    const refused = new TypeError('fetch failed', { cause: { code: 'ECONNREFUSED' } });
    const spy = vi.spyOn(globalThis, 'fetch').mockRejectedValueOnce(refused);
    onTestFinished(() => spy.mockRestore());
    await visitor.say('hi');
    expect((await visitor.next()).text).toBe('Back');
    expect([spy.mock.calls.length, bot.calls.length]).toEqual([2, 1]);
  });

  it('redirects: followed on its own origin, and nowhere else', async () => {
    const elsewhere = await startBot((_, response) => response.end('Wrong'));
    const { visitor, logs } = await start(({ url, json }, response) =>
      url === '/moved'
        ? response.end('Right')
        : response.writeHead(307, { location: json.text }).end(),
    );
    await visitor.say('/moved');
    await visitor.say(elsewhere.url);
    expect(await visitor.take(2)).toMatchObject([{ text: 'Right' }, failed]);
    expect(logs[0].cause).toBe(`${elsewhere.url} is not a listed origin.`);
    expect(elsewhere.calls).toEqual([]);
  });
});

describe('pushes', () => {
  async function pushing(keys: object) {
    const { url, visitor } = await start((_, response) => response.end('Hello'), keys);
    await visitor.say('hi');
    await visitor.next();
    const push = async (headers, body = 'Shipped', id = visitor.conversationId) =>
      (await fetch(`${url}/bot/conversations/${id}`, { method: 'POST', headers, body })).status;
    return { push, visitor };
  }

  it('need the secret, a conversation and a readable body', async () => {
    const { push, visitor } = await pushing({ secret: 's3cret' });
    const good = { 'x-tessera-secret': 's3cret' };
    for (const wrong of ['', 's3cre', 's3crets']) {
      expect(await push({ 'x-tessera-secret': wrong }, 'Forged')).toBe(401);
    }
    expect(await push(good, 'Lost', randomUUID())).toBe(404);
    expect(await push(good, '{"text":')).toBe(400);
    expect(await push(good, 'x'.repeat(4_000_001))).toBe(413);
    expect(await push(good)).toBe(200);
    expect(await push({ authorization: 'Bearer s3cret' }, '{"text":"Arrived"}')).toBe(200);
    expect(await push({ ...good, 'content-type': 'application/json' }, '"Signed"')).toBe(200);
    expect(textsOf(await visitor.take(3))).toEqual(['Shipped', 'Arrived', 'Signed']);
  });

  it.each([{ secret: 's3cret' }, {}])(
    'are refused before their body comes, with %j',
    async (keys) => {
      const { url, visitor } = await start(() => {}, keys);
      const call = request(`${url}/bot/conversations/${visitor.conversationId}`, {
        method: 'POST',
        headers: { 'content-length': 1000, 'x-tessera-secret': 'wrong' },
      });
      onTestFinished(() => void call.destroy());
      call.on('error', () => {}).flushHeaders();
      expect((await once(call, 'response'))[0].statusCode).toBe(401);
    },
  );

  it('are all refused when no secret is set', async () => {
    const { push } = await pushing({});
    expect([await push({}), await push({ 'x-tessera-secret': '' })]).toEqual([401, 401]);
  });
});
