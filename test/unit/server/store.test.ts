import { describe, expect, it, onTestFinished } from 'vitest';
import { createLogger } from '../../../src/server/log.js';
import { MemoryStore } from '../../../src/server/store/memory.js';
import { RedisStore } from '../../../src/server/store/redis.js';
import { storeLimits, type Entry, type Store } from '../../../src/server/store/store.js';
import { useRedis } from '../../support/redis.js';
import { mailbox } from '../../support/relay.js';

const onRedis = useRedis();
const common = { expireMs: 600_000, log: createLogger(() => {}) };
const entry = (id: string, frame = '{}'): Entry => ({ part: 'whole', id, time: 1, frame });
const range = (length: number) => Array.from({ length }, (_, at) => String(at));

function closing<Kind extends Store>(store: Kind) {
  onTestFinished(() => store.close());
  return store;
}

function redisStore({ redis, redisPrefix } = onRedis(), leaseMs = 600_000) {
  return closing(new RedisStore({ ...common, url: redis, prefix: redisPrefix, leaseMs }));
}

function follow(store: Store, conversationId: string) {
  const ids = mailbox<string>();
  const put = ({ id }: Entry) => ids.put(id);
  store.follow(conversationId, { history: (log) => log.forEach(put), entry: put, lost() {} });
  return ids;
}

describe.each([
  ['the embedded store', () => closing(new MemoryStore(common))],
  ['Redis', () => redisStore()],
])('%s', (_, open) => {
  it('queues each id once, and gives the messages out in order', async () => {
    const store = open();
    const outcomes = await Promise.all(['a', 'b', 'a'].map((id) => store.accept('c', id, id)));
    expect(outcomes).toEqual(['stored', 'stored', 'repeat']);
    const first = await store.take('c');
    const second = await store.finish(first);
    expect([first.message, second.message]).toEqual(['a', 'b']);
    expect(await store.finish(second)).toBeUndefined();
    expect(await store.accept('c', 'a', 'a')).toBe('repeat');
    expect(await store.abandoned()).toEqual([]);
  });

  it('gives a released message out again, with how far its answer got', async () => {
    const store = open();
    await store.accept('c', 'a', 'a');
    const job = await store.take('c');
    expect(await store.append('c', entry('1'), 'half')).toBe(true);
    await store.release(job);
    expect(await store.append('c', entry('2'), 'more')).toBe(false);
    expect(await store.abandoned()).toEqual(['c']);
    expect(await store.take('c')).toMatchObject({ message: 'a', attempt: 2, progress: 'half' });
  });

  it('refuses a message once too many wait', async () => {
    const store = open();
    await Promise.all(range(storeLimits.queued).map((id) => store.accept('c', id, id)));
    expect(await store.accept('c', 'more', '')).toBe('full');
    expect(await store.accept('other', 'more', '')).toBe('stored');
  });

  it('tells each entry once and in order, whenever a follower joins', async () => {
    const store = open();
    const ids = range(30);
    const followers = [];
    for (const id of ids) {
      followers.push(follow(store, 'c'));
      const appended = store.append('c', entry(id));
      if (Number(id) % 3 === 0) await appended;
    }
    for (const follower of followers) expect(await follower.take(ids.length)).toEqual(ids);
  });

  it('drops the oldest entries of a log that outgrows its limit', async () => {
    const store = open();
    const large = 'x'.repeat(storeLimits.logBytes * 0.4);
    for (const id of range(3)) await store.append('c', entry(id, large));
    expect(await follow(store, 'c').take(2)).toEqual(['1', '2']);
  });

  it("keeps a conversation's values apart from its own and from others'", async () => {
    const store = open();
    await store.set('c', 'owner', 'ž');
    expect([await store.get('c', 'owner'), await store.get('d', 'owner')]).toEqual([
      'ž',
      undefined,
    ]);
    expect([await store.has('c'), await store.has('d')]).toEqual([true, false]);
    await store.set('c', 'owner', undefined);
    expect(await store.get('c', 'owner')).toBeUndefined();
  });

  it('keeps every byte of a file', async () => {
    const store = open();
    const file = { type: '', bytes: Buffer.from(range(256).map(Number)) };
    await store.putFile('f', file);
    expect([await store.getFile('f'), await store.getFile('g')]).toEqual([file, undefined]);
  });

  it('counts uses in a window, and starts again after it', async () => {
    const store = open();
    const waits = await Promise.all(range(3).map(() => store.limit('long', 2, 600_000)));
    expect(waits.map((ms) => ms > 0)).toEqual([false, false, true]);
    await store.limit('short', 1, 20);
    await expect.poll(() => store.limit('short', 1, 20)).toBe(0);
  });
});

it('the embedded store sheds idle conversations when full, but none that waits for the bot', async () => {
  const store = closing(new MemoryStore({ ...common, capacityBytes: 20_000 }));
  await store.accept('waiting', 'a', 'a');
  await store.append('idle', entry('1', 'x'.repeat(20_000)));
  expect(await store.accept('new', 'a', 'x'.repeat(20_000))).toBe('stored');
  expect([await store.has('waiting'), await store.has('idle')]).toEqual([true, false]);
  expect(await store.accept('newer', 'a', 'a')).toBe('full');
});

it('Redis lets one instance at a time answer, and shuts out one that lost its claim', async () => {
  const shared = onRedis();
  const [first, second] = [redisStore(shared), redisStore(shared)];
  await first.accept('c', 'a', 'a');
  const job = await first.take('c');
  expect(await second.take('c')).toBeUndefined();
  await first.release(job);
  const taken = await second.take('c');
  expect(await first.append('c', entry('1'), 'late')).toBe(false);
  expect(await first.finish(job)).toBeUndefined();
  await second.release(taken);
  expect((await second.take('c')).message).toBe('a');
});
