import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { get, request } from 'node:http';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createRelay } from '../../../src/server/relay.js';
import { RedisStore } from '../../../src/server/store/redis/store.js';
import { folderOf } from '../../support/folder.js';
import { askRedis, startRedis } from '../../support/redis.js';
import {
  from,
  mailbox,
  metricsOf,
  postFrame,
  startHoldingModel,
  startRelay,
  upload,
} from '../../support/relay.js';
import { useStores } from '../../support/stores.js';
import { jwtSecret, tokenFor } from '../../support/tokens.js';

const stores = useStores();
const never = () => new Promise<never>(() => {});

/** Asks in a new conversation, and resolves to the frame that ends the answer. */
async function ask(relay, visit: object, text = 'How often?') {
  const visitor = await relay.visit(visit);
  await visitor.say(text);
  for (;;) {
    const frame = await visitor.next();
    if (frame.done || frame.control === 'error') return frame;
  }
}

describe("a model's budget", () => {
  it('warns at the start when there is no total for the day', async () => {
    const { bot } = await startHoldingModel();
    expect((await startRelay({ bot })).logs).toMatchObject([{ event: 'no-daily-total' }]);
    expect((await startRelay({ bot: { ...bot, totalCallsPerDay: 9 } })).logs).toEqual([]);
  });

  it('refuses a long question without a call, and hangs up on a long answer', async () => {
    const model = await startHoldingModel();
    const relay = await startRelay({ bot: { ...model.bot, answerChars: 4 } });
    expect(await ask(relay, {}, 'x'.repeat(20_001))).toMatchObject({ status: 413 });
    expect(model.calls).toEqual([]);
    const visitor = await relay.visit();
    await visitor.say('hold');
    await once(await model.held.next(), 'close');
    expect(await visitor.take(2)).toMatchObject([{ delta: 'Week' }, { done: true, error: true }]);
  });

  it.each([
    ['callsPerMinute', undefined],
    ['callsPerDay', 'limit'],
  ])('holds %s for an address and for a user, across instances', async (limit, code) => {
    const model = await startHoldingModel();
    const options = { ...stores.Redis(), jwtSecret, bot: { ...model.bot, [limit]: 1 } };
    const [one, two] = [await startRelay(options), await startRelay(options)];
    const token = await tokenFor('ann');
    expect(await ask(one, { headers: from(1), token })).toMatchObject({ done: true });
    for (const visit of [{ headers: from(1) }, { headers: from(2), token }]) {
      const refusal = await ask(two, visit);
      expect([refusal.status, refusal.code]).toEqual([429, code]);
    }
    expect(await ask(two, { headers: from(3) })).toMatchObject({ done: true });
    expect(model.calls).toHaveLength(2);
    expect(two.logs.slice(1)).toMatchObject([{ event: 'limit-reached', limit }]);
  });

  it('holds the total for all visitors, across a restart', async () => {
    const options = {
      data: folderOf({}),
      bot: { ...(await startHoldingModel()).bot, totalCallsPerDay: 1 },
    };
    const before = await startRelay(options);
    await ask(before, { headers: from(1) });
    await before.chat.close();
    expect(await ask(await startRelay(options), { headers: from(2) })).toMatchObject({
      code: 'limit',
    });
  });

  it("makes a call wait while the address has too many under way, and nobody else's", async () => {
    const model = await startHoldingModel();
    const relay = await startRelay({ bot: { ...model.bot, callsAtOnce: 1 } });
    void ask(relay, { headers: from(1) }, 'hold');
    const held = await model.held.next();
    const waiting = await relay.visit({ headers: from(1) });
    await waiting.say('second');
    await ask(relay, { headers: from(2) }, 'other');
    held.end('data: [DONE]\n\n');
    await waiting.next();
    expect(model.calls.map(({ json }) => json.messages[0].content)).toEqual([
      'hold',
      'other',
      'second',
    ]);
  });

  describe.each(Object.entries(stores))('on %s', (_, store) => {
    it.each(['stop', 'delete'])(
      '%s ends the call under way, and makes none for what waits',
      async (control) => {
        const model = await startHoldingModel();
        const { url, visit } = await startRelay({ ...store(), bot: model.bot });
        const { say, conversationId } = await visit();
        for (let asked = 0; asked < 10; asked++) await say('hold');
        const hungUp = once(await model.held.next(), 'close');
        await postFrame(url, { control, conversationId });
        await hungUp;
        await say('later');
        await expect.poll(() => model.calls.at(-1).json.messages.at(-1).content).toMatch(/later$/);
        expect(model.calls).toHaveLength(2);
        expect(JSON.stringify(model.calls[1].json).includes('hold')).toBe(control === 'stop');
      },
    );
  });

  it('heeds a Stop that was pressed before another instance took over', async () => {
    const model = await startHoldingModel();
    const shared = { ...stores.Redis(), bot: model.bot };
    const leaving = await startRelay(shared);
    const { say, next, conversationId } = await leaving.visit();
    await Promise.all([say({ id: 'a', text: 'hold' }), next()]);
    await leaving.chat.close();
    const options = {
      url: shared.redis,
      prefix: shared.redisPrefix,
      expireMs: 1e6,
      historyMs: 1e6,
      leaseMs: 1e6,
    };
    // Straight to the store, since a relay that could take the Stop would also take the job at once.
    const store = new RedisStore({ ...options, log: console });
    await store.stop(conversationId).finally(() => store.close());
    const back = await (await startRelay(shared)).visit({ conversationId });
    expect(await back.take(2)).toEqual([
      { id: 'a.1', delta: 'Weekly', generated: true },
      { id: 'a.1', done: true, stopped: true, text: '' },
    ]);
    expect(model.calls).toHaveLength(1);
  });
});

describe.each(Object.entries(stores))('quotas of bytes on %s', (_, store) => {
  it('refuses the one address that queues too much for a hanging bot', async () => {
    const { visit } = await startRelay({ ...store(), handler: never, messageBytesPerDay: 50_000 });
    const send = async (visitor: number) =>
      (await visit({ headers: from(visitor) })).say('x'.repeat(20_000));
    expect([await send(1), await send(1), await send(1), await send(2)]).toMatchObject([
      { control: 'ack' },
      { control: 'ack' },
      { status: 429, code: 'limit', message: 'You have sent as much as one visitor may in a day.' },
      { control: 'ack' },
    ]);
  });

  it("refuses the one address that uploads too much, and keeps another's file", async () => {
    const { url } = await startRelay({ ...store(), handler: never, uploadBytesPerDay: 25_000 });
    const send = (visitor: number) =>
      upload(url, new File([Buffer.alloc(10_000)], 'a'), randomUUID(), from(visitor));
    const first = await (await send(2)).json();
    const statuses = [
      await send(1),
      await send(1),
      await send(1),
      await send(2),
      await fetch(url + first.url),
    ];
    expect(statuses.map(({ status }) => status)).toEqual([200, 200, 429, 200, 200]);
  });

  it('keeps nothing of an upload that breaks off', async () => {
    const { url, chat } = await startRelay({
      ...store(),
      handler: never,
      identify: (token) => token,
      metricsToken: 't',
    });
    const headers = {
      'content-type': 'multipart/form-data; boundary=b',
      'content-length': 9000,
      authorization: 'ann',
    };
    const call = request(`${url}/chat/uploads?conversationId=${randomUUID()}`, {
      method: 'POST',
      headers,
    });
    call
      .on('error', () => {})
      .write('--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\nHalf of it');
    const files = async () => (await chat.exportUser('ann')).conversations[0]?.files;
    await expect.poll(files).toBeDefined();
    call.destroy();
    await expect.poll(() => metricsOf(url, 't')).toContain('cause="bad-request"');
    expect(await files()).toEqual([]);
  });
});

it('counts what an empty file costs the store', async () => {
  const { url } = await startRelay({ handler: never, uploadBytesPerDay: 2000 });
  const send = async () => (await upload(url, new File([], 'a'))).status;
  expect([await send(), await send()]).toEqual([200, 429]);
});

it('holds a user to a share of the room for as long as their files are kept', async () => {
  const options = { handler: never, identify: (token) => token, uploadBytes: 10_000 };
  const { chat, context } = createRelay({ ...options, log: () => {} });
  onTestFinished(() => chat.close());
  const url = await chat.listen(0);
  const room = { bytes: 0, fileCapacity: 100_000, fileBytesFree: 100_000 };
  vi.spyOn(context.store, 'usage').mockResolvedValue(room);
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  const sendAfter = async (days: number, authorization: string) => {
    vi.setSystemTime(Date.now() + days * 86_400_000);
    const file = new File([Buffer.alloc(10_000)], 'a');
    return (await upload(url, file, randomUUID(), { authorization })).status;
  };
  expect([
    await sendAfter(0, 'ann'),
    await sendAfter(2, 'ann'),
    await sendAfter(2, 'ann'),
    await sendAfter(0, 'bob'),
    await sendAfter(90, 'ann'),
  ]).toEqual([200, 200, 429, 200, 200]);
});

it('leaves room in a small Redis for other visitors and for messages', async () => {
  const redis = await startRedis();
  onTestFinished(() => redis.stop());
  await askRedis(redis.url, ['CONFIG', 'SET', 'maxmemory', '16mb']);
  const { url, visit } = await startRelay({ redis: redis.url, handler: never, uploadBytes: 1e6 });
  const send = async (visitor: number) =>
    (await upload(url, new File([Buffer.alloc(1e6)], 'a'), randomUUID(), from(visitor))).status;
  expect([await send(1), await send(1), await send(1), await send(2)]).toEqual([
    200, 200, 429, 200,
  ]);
  let visitor = 3;
  while ((await send(visitor++)) === 200);
  expect(await send(visitor)).toBe(507);
  expect((await (await visit()).say('Hi')).control).toBe('ack');
});

it('reads from Redis only the range that is asked for, and no faster than the visitor takes it', async () => {
  const { url } = await startRelay({ ...stores.Redis(), handler: never, uploadBytes: 4e7 });
  const file = await (await upload(url, new File([Buffer.alloc(4e7)], 'a'))).json();
  const { readFile } = RedisStore.prototype;
  const ended = mailbox<number>();
  vi.spyOn(RedisStore.prototype, 'readFile').mockImplementation(async function* (...call) {
    let bytes = 0;
    try {
      for await (const chunk of readFile.apply(this, call)) yield ((bytes += chunk.length), chunk);
    } finally {
      ended.put(bytes);
    }
  });
  onTestFinished(() => void vi.restoreAllMocks());
  const [stalled] = await once(get(url + file.url), 'response');
  for (let ranges = 0; ranges < 20; ranges++) {
    await fetch(url + file.url, { headers: { range: 'bytes=5-6' } });
    expect(await ended.next()).toBe(2);
  }
  stalled.destroy();
  // The rest is what the system's own socket buffers took.
  expect(await ended.next()).toBeLessThan(2e7);
});
