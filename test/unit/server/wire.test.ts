import { describe, expect, it } from 'vitest';
import { replayAfter } from '../../../src/server/wire/replay.js';
import * as relay from '../../support/relay.js';
import { useStores } from '../../support/stores.js';

const { mailbox, textsOf: texts, upload, visitOverHttp, visitOverSocket } = relay;

const echo = ({ text }) => `You said ${text}`;
const never = () => new Promise<never>(() => {});

describe.each(
  Object.entries(useStores()).flatMap(([name, store]) => [
    ['WebSocket', name, visitOverSocket, store] as const,
    ['HTTP', name, visitOverHttp, store] as const,
  ]),
)('the exact wire over %s, on %s', (_, __, visit, store) => {
  const startRelay: typeof relay.startRelay = (options) =>
    relay.startRelay({ ...store(), ...options });

  it('says hello, acknowledges, and gives each reply an id', async () => {
    const { url } = await startRelay({ handler: echo });
    const visitor = await visit(url);
    expect(visitor.hello).toMatchObject({ control: 'hello', ping: true, uploads: '/chat/uploads' });
    expect(await visitor.say({ id: 'a', text: 'ž茶🙂' })).toEqual({ control: 'ack', id: 'a' });
    expect(await visitor.next()).toEqual({ id: 'a.1', type: 'text', text: 'You said ž茶🙂' });
  });

  it('acknowledges a repeated id without troubling the bot', async () => {
    const { url } = await startRelay({ handler: echo });
    const visitor = await visit(url);
    for (const id of ['a', 'a', 'b']) {
      expect(await visitor.say({ id, text: id })).toEqual({ control: 'ack', id });
    }
    expect(texts(await visitor.take(2))).toEqual(['You said a', 'You said b']);
  });

  it('replays what came after the cursor, and all for an unknown one', async () => {
    const { url, chat } = await startRelay({ handler: () => ['one', 'two'] });
    const first = await visit(url);
    const { conversationId } = first;
    await first.say('hi');
    const [one] = await first.take(2);
    first.leave();
    await (await chat.conversation(conversationId)).send('three');
    const back = await visit(url, { conversationId, after: one.id });
    expect(texts(await back.take(2))).toEqual(['two', 'three']);
    const lost = await visit(url, { conversationId, after: 'unknown' });
    expect(texts(await lost.take(3))).toEqual(['one', 'two', 'three']);
  });

  it('replays an unfinished stream from its first delta, and goes on live', async () => {
    const words = mailbox<string>();
    const { url } = await startRelay({
      async *handler() {
        yield { text: 'before' };
        yield 'Hel';
        yield await words.next();
      },
    });
    const first = await visit(url);
    await first.say('hi');
    const [before] = await first.take(2);
    const second = await visit(url, { conversationId: first.conversationId, after: before.id });
    expect((await second.next()).delta).toBe('Hel');
    words.put('lo');
    expect(texts(await second.take(2))).toEqual(['lo', true]);
  });

  it('hands over one message at a time, in order, and keeps values between them', async () => {
    const { url } = await startRelay({
      async handler({ text }, { get, set }) {
        const all = `${(await get('all')) ?? ''}${text}`;
        await set('all', all);
        return all;
      },
    });
    const visitor = await visit(url);
    for (const letter of 'abcd') await visitor.say(letter);
    expect(texts(await visitor.take(4))).toEqual(['a', 'ab', 'abc', 'abcd']);
  });

  it('ends the waiting when the handler has nothing to say', async () => {
    const visitor = await visit((await startRelay({ handler() {} })).url);
    await visitor.say('hi');
    expect(await visitor.next()).toEqual({ control: 'typing', on: false });
  });

  it('keeps the text of a stream that fails, and marks it as cut', async () => {
    const { url } = await startRelay({
      async *handler() {
        yield 'Hel';
        throw new Error('Lost my place');
      },
    });
    const visitor = await visit(url);
    await visitor.say({ id: 'a', text: 'hi' });
    expect(await visitor.take(2)).toEqual([
      { id: 'a.1', delta: 'Hel' },
      { id: 'a.1', done: true, error: true },
    ]);
  });

  it('forgets an idle conversation, with its values and its files', async () => {
    const { url, chat } = await startRelay({
      expireSeconds: 0.1,
      async handler({ text }, { get, set }) {
        const before = await get('last');
        await set('last', text);
        return `${before} then ${text}`;
      },
    });
    const first = await visit(url);
    const { conversationId } = first;
    const file = await (await upload(url, new File(['x'], 'x.txt'), conversationId)).json();
    await first.say('one');
    await first.next();
    await expect.poll(() => chat.conversation(conversationId)).toBeUndefined();
    await expect.poll(async () => (await fetch(url + file.url)).status).toBe(404);
    const back = await visit(url, { conversationId });
    await back.say('two');
    expect((await back.next()).text).toBe('undefined then two');
  });

  it('shows a visitor no other conversation, and nothing that a visitor wrote', async () => {
    const { url } = await startRelay({ handler: echo });
    const [ann, bob] = [await visit(url), await visit(url)];
    const annsOtherTab = await visit(url, { conversationId: ann.conversationId });
    await bob.say('secret');
    await bob.next();
    await ann.say({ text: 'forged', sender: 'bot_1', delta: 'forged' });
    expect((await annsOtherTab.next()).text).toBe('You said forged');
    expect(annsOtherTab.all).toHaveLength(1);
  });

  it('refuses a message that is too large, and takes the next', async () => {
    const { url } = await startRelay({ handler: echo, messageBytes: 500 });
    const visitor = await visit(url);
    expect(await visitor.say({ id: 'big', text: 'é'.repeat(250) })).toMatchObject({
      control: 'error',
      id: 'big',
      status: 413,
    });
    await visitor.say('small');
    expect((await visitor.next()).text).toBe('You said small');
  });

  it('refuses past the rate, says when to try again, and slows nobody else', async () => {
    const { url } = await startRelay({ handler: echo, messagesPerMinute: 2 });
    const visitor = await visit(url);
    await visitor.say('1');
    await visitor.say('2');
    const refusal = await visitor.say('3');
    expect(refusal.status).toBe(429);
    expect(refusal.retryAfter).toBeGreaterThan(0);
    expect((await (await visit(url)).say('1')).control).toBe('ack');
  });

  it('gives the token to authorize and to the handler, but not in the message', async () => {
    const { url } = await startRelay({
      authorize: (token) => token === 'good',
      handler: (message, { token }) => `${token} ${'token' in message}`,
    });
    const member = await visit(url, { token: 'good' });
    await member.say('hi');
    expect((await member.next()).text).toBe('good false');
    const stranger = await visit(url, { conversationId: member.conversationId, token: 'bad' });
    expect(await stranger.say('let me in')).toMatchObject({ status: 401 });
    expect(stranger.all).toMatchObject([{ control: 'error', status: 401 }]);
  });

  it('reports a silent bot, answers others meanwhile, and goes on', async () => {
    const signals = [];
    const { url } = await startRelay({
      botSeconds: 0.05,
      handler: (message, { signal }) =>
        message.text === 'slow' ? (signals.push(signal), never()) : echo(message),
    });
    const visitor = await visit(url);
    await visitor.say({ id: 'a', text: 'slow' });
    await visitor.say('next');
    expect(await visitor.take(2)).toMatchObject([
      { control: 'error', id: 'a', status: 504, message: 'The bot took too long to answer.' },
      { text: 'You said next' },
    ]);
    expect(signals[0].aborted).toBe(true);
  });

  it('replays a failure whatever came later, until the cursor has passed it', async () => {
    const { url } = await startRelay({
      handler: (message) => (message.id === 'a' ? Promise.reject(new Error('No')) : echo(message)),
    });
    const first = await visit(url);
    const { conversationId } = first;
    for (const id of 'ab') await first.say({ id, text: id });
    const frames = await first.take(2);
    expect(frames).toMatchObject([{ control: 'error', id: 'a', status: 502 }, { id: 'b.1' }]);
    expect(await (await visit(url, { conversationId })).take(2)).toEqual(frames);
    expect(await (await visit(url, { conversationId, after: 'a' })).next()).toEqual(frames[1]);
  });

  it("names the message in a bot's own error frame", async () => {
    const { url } = await startRelay({ handler: () => ({ control: 'error', status: 429 }) });
    const visitor = await visit(url);
    await visitor.say({ id: 'a', text: 'hi' });
    expect(await visitor.next()).toEqual({ control: 'error', id: 'a', status: 429 });
  });

  it('finishes the reply under way at a stop, and refuses new messages', async () => {
    const go = mailbox<string>();
    const { url, chat } = await startRelay({ handler: () => go.next(), stopSeconds: 60 });
    const visitor = await visit(url);
    await visitor.say('hi');
    const closing = chat.close();
    expect(await visitor.say('late')).toMatchObject({ status: 503, retryAfter: 1 });
    expect((await fetch(`${url}/chat/health`)).status).toBe(503);
    go.put('Goodbye');
    await Promise.all([closing, visitor.closed]);
    expect(texts(visitor.all)).toEqual(['Goodbye']);
  });
});

it('replays a failure however old it is, and typing only while it is recent', () => {
  const failure = { part: 'failure', id: 'a', time: 0, frame: '{}' } as const;
  const typing = { ...failure, part: 'notice', id: '' } as const;
  expect(replayAfter([typing, failure, typing], null, 3_600_000)).toEqual([failure]);
});

it('acknowledges a message again before its failure, which is then no refusal', async () => {
  const { url } = await relay.startRelay({ handler: () => Promise.reject(new Error('No')) });
  const visitor = await visitOverSocket(url);
  await visitor.say({ id: 'a', text: 'hi' });
  await visitor.next();
  const frames = mailbox();
  visitor.socket.on('message', (data) => frames.put(JSON.parse(String(data))));
  visitor.socket.send(JSON.stringify({ control: 'resume', after: null }));
  expect(await frames.take(2)).toMatchObject([
    { control: 'ack', id: 'a' },
    { control: 'error', id: 'a' },
  ]);
});
