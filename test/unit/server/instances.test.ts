import { randomUUID } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import { expect, it, onTestFinished } from 'vitest';
import { runCommand } from '../../support/command.js';
import { startRedis, useRedis } from '../../support/redis.js';
import {
  mailbox,
  startBot,
  startRelay,
  textsOf,
  upload,
  visitOverHttp,
  visitOverSocket,
} from '../../support/relay.js';

const onRedis = useRedis();
const never = () => new Promise<never>(() => {});

it('serves one conversation, its files and its rate from any instance', async () => {
  const options = { ...onRedis(), messagesPerMinute: 2, handler: ({ text }) => text };
  const [one, two] = [await startRelay(options), await startRelay(options)];
  const socket = await one.visit();
  const { conversationId } = socket;
  const stream = await visitOverHttp(two.url, { conversationId });
  await socket.say('a');
  await stream.say('b');
  for (const tab of [socket, stream]) expect(textsOf(await tab.take(2))).toEqual(['a', 'b']);
  await (await two.chat.conversation(conversationId)).send('pushed');
  expect((await socket.next()).text).toBe('pushed');
  expect((await socket.say('c')).status).toBe(429);
  const file = await (await upload(one.url, new File(['leaf'], 'a.txt'))).json();
  expect(await (await fetch(two.url + file.url)).text()).toBe('leaf');
});

it('completes a stream that a stopped instance left open, and repeats nothing before it', async () => {
  const shared = { ...onRedis(), takeoverSeconds: 0.5 };
  const answer = (rest: () => Promise<string>) =>
    async function* () {
      yield { text: 'One moment.' };
      yield 'Water ';
      yield await rest();
    };
  const leaving = await startRelay({ ...shared, takeoverSeconds: 600, handler: answer(never) });
  const first = await leaving.visit();
  await first.say({ id: 'a', text: 'How often?' });
  await first.take(2);
  await leaving.chat.close();
  const staying = await startRelay({ ...shared, handler: answer(async () => 'weekly.') });
  const back = await staying.visit({ conversationId: first.conversationId });
  expect(await back.take(3)).toEqual([
    { id: 'a.1', text: 'One moment.' },
    { id: 'a.2', delta: 'Water ' },
    { id: 'a.2', done: true, text: 'Water weekly.' },
  ]);
});

it('loses and doubles nothing when an instance is killed in mid-traffic', async () => {
  const sent = Array.from({ length: 12 }, (_, at) => `m${at}`);
  const conversations = Array.from({ length: 8 }, () => randomUUID());
  // One answer is held half written, so that the kill is sure to cut one. The rest race it.
  const isHeld = ({ id, conversationId }) => id === 'm4' && conversationId === conversations[0];
  let killed = false;
  const bot = await startBot(async ({ json }, response) => {
    response.write(`{"text":"${json.id} first"}\n`);
    await (isHeld(json) && !killed ? never() : pause(3));
    response.end(`{"text":"${json.id} second"}\n`);
  });
  const { redis, redisPrefix } = onRedis();
  const start = (...more: string[]) => {
    const flags = ['--redis', redis, '--redis-prefix', redisPrefix, ...more];
    const instance = runCommand(['serve', '--port', '0', '--bot-url', bot.url, ...flags]);
    onTestFinished(async () => void (await instance.stop()));
    return instance;
  };
  const doomed = start('--takeover-seconds', '0.2');
  const doomedUrl = await doomed.url();
  const before = await Promise.all(
    conversations.map((conversationId) => visitOverSocket(doomedUrl, { conversationId })),
  );
  const acknowledged = before.map(async (visitor) => {
    for (const [at, id] of sent.entries()) {
      const answer = await Promise.race([visitor.say({ id, text: id }), visitor.closed]);
      if (answer.control !== 'ack') return at;
    }
    return sent.length;
  });
  await before[0].take(9);
  await doomed.stop('SIGKILL');
  killed = true;

  const survivors = await Promise.all([start().url(), start().url()]);
  const replies = sent.flatMap((id) => [`${id} first`, `${id} second`]);
  const visits = before.map(async ({ conversationId, all, closed }, at) => {
    await closed;
    const back = await visitOverSocket(survivors[at % 2], {
      conversationId,
      after: all.at(-1)?.id,
    });
    // As the widget does, it sends again only what was not acknowledged.
    for (const id of [...sent.slice(await acknowledged[at]), 'end'])
      await back.say({ id, text: id });
    while ((await back.next()).text !== 'end second');
    expect(textsOf([...all, ...back.all]).slice(0, -2)).toEqual(replies);
    // A message that was with the bot at the kill comes again, under the same id, before the next.
    const got = bot.calls.filter(({ json }) => json.conversationId === conversationId);
    const ids = got.map(({ json }) => json.id);
    expect(ids.filter((id, at) => id !== ids[at - 1])).toEqual([...sent, 'end']);
  });
  await Promise.all(visits);
  expect(bot.calls.filter(({ json }) => isHeld(json)).length).toBeGreaterThan(1);
});

it('acknowledges nothing while Redis is away, and mends itself when it is back', async () => {
  let redis = await startRedis();
  onTestFinished(() => redis.stop());
  const { url, visit, logs } = await startRelay({ redis: redis.url, handler: ({ text }) => text });
  const health = async () => (await fetch(`${url}/chat/health`)).status;
  const visitor = await visit();
  await visitor.say('before');
  await visitor.next();
  await redis.stop();
  expect(await visitor.closed).toBe(1012);
  expect(await health()).toBe(503);
  const body = JSON.stringify({ id: 'a', conversationId: visitor.conversationId, text: 'during' });
  expect((await fetch(`${url}/chat`, { method: 'POST', body })).status).toBe(503);

  redis = await startRedis(redis.port);
  await expect.poll(health).toBe(200);
  const back = await visit({ conversationId: visitor.conversationId });
  await back.say('after');
  expect((await back.next()).text).toBe('after');
  expect(logs.map(({ event }) => event)).toEqual(
    expect.arrayContaining(['redis-lost', 'redis-back']),
  );
});

it('gives up on a message that no instance has lived to answer', async () => {
  const asked = mailbox();
  const options = { ...onRedis(), takeoverSeconds: 0.2, handler: (m) => (asked.put(m), never()) };
  const conversationId = randomUUID();
  for (let attempt = 1; attempt <= 5; attempt++) {
    const { chat, visit } = await startRelay(options);
    if (attempt === 1) await (await visit({ conversationId })).say('fatal');
    await asked.next();
    await chat.close();
  }
  const visitor = await (await startRelay(options)).visit({ conversationId });
  expect(await visitor.next()).toMatchObject({ control: 'error', status: 502 });
  expect(asked.all).toHaveLength(5);
});
