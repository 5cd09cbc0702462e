import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer as createHttpServer } from 'node:http';
import { connect, createServer, type AddressInfo } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { folderOf } from '../../support/folder.js';
import { rowsUnder } from '../../support/manual.js';
import { askRedis, startRedis } from '../../support/redis.js';
import { from, postFrame, startHoldingModel, startRelay, textsOf } from '../../support/relay.js';
import { jwtSecret, tokenFor } from '../../support/tokens.js';

const handler = ({ text }) => text;
const healthOf = async (url: string) => (await fetch(`${url}/chat/health`)).status;
const message = () => ({ id: 'a', conversationId: randomUUID(), text: 'Hi' });

async function ownRedis() {
  const redis = await startRedis();
  onTestFinished(() => redis.stop());
  return redis;
}

it('follows its address to the new primary when Redis demotes the old one', async () => {
  const [old, next] = await Promise.all([ownRedis(), ownRedis()]);
  let primary = old;
  // Stands for a name that is moved: connections that are open stay where they are.
  const address = createServer((client) => {
    const target = connect(primary.port, '127.0.0.1');
    for (const socket of [client, target]) socket.on('error', () => {});
    client.pipe(target).pipe(client);
  });
  await once(address.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void address.close());
  const redis = `redis://127.0.0.1:${(address.address() as AddressInfo).port}`;
  const { url, visit } = await startRelay({ redis, handler });
  const before = await visit();
  await Promise.all([before.say('before'), before.next()]);

  await askRedis(old.url, ['REPLICAOF', '127.0.0.1', String(next.port)]);
  expect([await healthOf(url), await before.closed]).toEqual([503, 1012]);
  primary = next;
  await expect.poll(() => healthOf(url)).toBe(200);
  const after = await visit({ conversationId: before.conversationId });
  await after.say('after');
  expect((await after.next()).text).toBe('after');
});

it('is unhealthy while Redis is full', async () => {
  const redis = await ownRedis();
  const { url } = await startRelay({ redis: redis.url, handler });
  await askRedis(redis.url, ['CONFIG', 'SET', 'maxmemory', '1']);
  expect([await healthOf(url), (await postFrame(url, message())).status]).toEqual([503, 503]);
  await askRedis(redis.url, ['CONFIG', 'SET', 'maxmemory', '0']);
  expect(await healthOf(url)).toBe(200);
});

it('lets a user resume, read and delete while Redis is full, at the usual rate', async () => {
  const redis = await ownRedis();
  const options = { redis: redis.url, handler, jwtSecret, messagesPerMinute: 2 };
  const { url, chat, visit } = await startRelay(options);
  const token = await tokenFor('ann');
  const { conversationId, say, take } = await visit({ token });
  await Promise.all([say('Hi'), take(2)]);
  await askRedis(redis.url, ['CONFIG', 'SET', 'maxmemory', '1']);
  const statuses = [];
  for (const control of ['resume', 'list', 'history', 'history', 'delete']) {
    statuses.push((await postFrame(url, { control, conversationId }, token)).status);
  }
  expect(statuses).toEqual([200, 200, 200, 429, 200]);
  expect(await chat.conversation(conversationId)).toBeUndefined();
});

it.each(['stop', 'delete'])('takes a %s while replies finish at a shutdown', async (control) => {
  const { bot, held } = await startHoldingModel();
  const { url, chat, visit } = await startRelay({ bot, data: folderOf({}), stopSeconds: 600 });
  const { conversationId, say } = await visit();
  await say('hold');
  const call = await held.next();
  onTestFinished(() => void call.destroy());
  const closed = chat.close();
  expect((await postFrame(url, message())).status).toBe(503);
  expect((await postFrame(url, { control, conversationId })).status).toBe(200);
  await closed;
});

it("refuses a deletion once it has closed inside the owner's server", async () => {
  const { chat } = await startRelay({ handler });
  const server = createHttpServer(chat.handle);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  await chat.close();
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  expect((await postFrame(url, { ...message(), control: 'delete' })).status).toBe(503);
});

it('opens what the first release left in Redis', async () => {
  const redis = await ownRedis();
  // That release's relay wrote these keys, and was killed in the middle of its second answer.
  const { conversationId, file, commands } = JSON.parse(
    readFileSync(new URL('redis-v1.json', import.meta.url), 'utf8'),
  );
  await askRedis(redis.url, ...commands);
  const { url, chat, visit } = await startRelay({
    redis: redis.url,
    jwtSecret,
    async *handler({ text }, { get, token }) {
      if (text === 'How often?') yield* ['Water ', 'it ', 'weekly.'];
      else yield { text: `${text} ${await get('plant')} ${token}` };
    },
  });
  const guest = await visit({ conversationId });
  expect(textsOf(await guest.take(7))).toEqual([
    'Noted',
    '.',
    true,
    'Water ',
    'it ',
    'Water it weekly.',
    'Thanks fern old-token',
  ]);
  await guest.say({ id: 'a', text: 'A repeat' });
  expect(await (await fetch(url + file, { headers: { range: 'bytes=1-' } })).text()).toBe('eaf');

  const ann = await visit({
    conversationId,
    token: await tokenFor('ann'),
    resume: { sent: ['c'], history: true },
  });
  const payloads = (await ann.next()).history.items.map(({ payload }) => payload);
  expect(textsOf(payloads)).toEqual(['Noted.', 'Water it weekly.', 'Thanks fern old-token']);
  expect(await chat.deleteUser('ann')).toBe(1);
});

it('reports the documented metrics, and only for its token', async () => {
  const off = await startRelay({ handler });
  expect((await fetch(`${off.url}/chat/metrics`)).status).toBe(404);
  const { url, visit } = await startRelay({
    handler: ({ text }) => JSON.parse(text),
    metricsToken: 'own',
    messagesPerMinute: 2,
  });
  const visitor = await visit();
  for (const text of ['"fine"', 'fails', 'refused']) await visitor.say(text);
  await visitor.take(2);
  const read = (token: string) =>
    fetch(`${url}/chat/metrics`, { headers: { authorization: `Bearer ${token}` } });
  expect((await read('wrong')).status).toBe(401);
  const text = await (await read('own')).text();
  expect(text.split('\n')).toEqual(
    expect.arrayContaining([
      'tessera_connections 1',
      'tessera_messages_total 2',
      'tessera_bot_latency_seconds_count 1',
      'tessera_bot_failures_total{cause="server"} 1',
      'tessera_refusals_total{cause="messagesPerMinute"} 1',
      expect.stringMatching(/^tessera_store_bytes [1-9]/),
    ]),
  );
  const documented = rowsUnder('deploy', 'Watch it')
    .join()
    .match(/tessera_\w+/g);
  expect(text.match(/(?<=# TYPE )\w+/g).sort()).toEqual(documented.sort());
});

it('says once what to set when more proxies stand before it than it was told', async () => {
  const twice = { headers: { 'x-forwarded-for': '192.0.2.1, 198.51.100.1' } };
  const [unset, set] = [await startRelay({ handler }), await startRelay({ handler, proxies: 2 })];
  await unset.visit({ headers: from(1) });
  expect(unset.logs).toEqual([]);
  for (const relay of [unset, unset, set]) await relay.visit(twice);
  expect([unset.logs, set.logs]).toMatchObject([
    [{ event: 'proxies-unset', hint: expect.stringMatching('set proxies to 2') }],
    [],
  ]);
});
