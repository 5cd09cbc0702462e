import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { DataFolder } from '../../../src/server/data-folder.js';
import { createLogger } from '../../../src/server/log.js';
import { createMemoryStore } from '../../../src/server/store/memory.js';
import { RedisStore } from '../../../src/server/store/redis/store.js';
import { storeLimits, type Entry, type Store } from '../../../src/server/store/store.js';
import { folderOf } from '../../support/folder.js';
import { useRedis } from '../../support/redis.js';
import { mailbox } from '../../support/relay.js';

const onRedis = useRedis();
const common = { expireMs: 600_000, historyMs: 6_000_000, log: createLogger(() => {}) };
const entry = (id: string, frame = '{}'): Entry => ({ part: 'whole', id, time: 1, frame });
const delta = (id: string, text: string) =>
  ({ ...entry(id, JSON.stringify({ id, delta: text })), part: 'delta', text }) as const;
const done = (id: string) => ({ ...entry(id), part: 'done' }) as const;
const range = (length: number) => Array.from({ length }, (_, at) => String(at));
const put = (store: Store, id: string, conversationId: string, ...chunks: Buffer[]) =>
  store.putFile({ id, conversationId, type: 'a/b' }, Readable.from(chunks));

function closing<Kind extends { close(): Promise<void> }>(store: Kind) {
  onTestFinished(() => store.close());
  return store;
}

function redisStore({ redis, redisPrefix } = onRedis(), more = {}) {
  const options = { ...common, url: redis, prefix: redisPrefix, leaseMs: 600_000, ...more };
  return closing(new RedisStore(options));
}

function follow(store: Store, conversationId: string) {
  const ids = mailbox<string>();
  const put = ({ id }: Entry) => ids.put(id);
  const log = ({ entries }) => entries.forEach(put);
  store.subscribe(conversationId, { log, entry: put, claimed: ids.put, removed() {}, lost() {} });
  return ids;
}

describe.each<[string, (more?: object) => Promise<Store>]>([
  ['memory', async (more) => closing(createMemoryStore({ ...common, ...more }))],
  [
    'SQLite',
    async (more) =>
      closing(await DataFolder.open({ ...common, folder: folderOf({}), ...more })).store,
  ],
  ['Redis', async (more) => redisStore(onRedis(), more)],
])('%s', (_, open) => {
  it('queues each id once, and gives the messages out in order', async () => {
    const store = await open();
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
    const store = await open();
    await store.accept('c', 'a', 'a');
    const job = await store.take('c');
    expect(await store.append('c', entry('1'), 'half')).toBe(true);
    await store.release(job);
    expect(await store.append('c', entry('2'), 'more')).toBe(false);
    expect(await store.abandoned()).toEqual(['c']);
    expect(await store.take('c')).toMatchObject({ message: 'a', attempt: 2, progress: 'half' });
  });

  it('refuses a message once too many wait', async () => {
    const store = await open();
    await Promise.all(range(storeLimits.queued).map((id) => store.accept('c', id, id)));
    expect(await store.accept('c', 'more', '')).toBe('full');
    expect(await store.accept('other', 'more', '')).toBe('stored');
  });

  it('tells each entry once and in order, whenever a follower joins', async () => {
    const store = await open();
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
    const store = await open();
    const large = 'x'.repeat(storeLimits.logBytes * 0.4);
    for (const id of range(3)) await store.append('c', entry(id, large));
    expect(await follow(store, 'c').take(2)).toEqual(['1', '2']);
    expect((await store.read('c')).dropped).toBe('0');
  });

  it("keeps a conversation's values apart from its own and from others'", async () => {
    const store = await open();
    await store.set('c', 'owner', 'ž');
    expect([await store.get('c', 'owner'), await store.get('d', 'owner')]).toEqual([
      'ž',
      undefined,
    ]);
    expect([await store.has('c'), await store.has('d')]).toEqual([true, false]);
    await store.set('c', 'owner', undefined);
    expect(await store.get('c', 'owner')).toBeUndefined();
  });

  it('keeps every byte of a file, and reads any range of it', async () => {
    const store = await open();
    const bytes = Buffer.from(range(200_000).map(Number));
    await put(store, 'f', 'c', bytes.subarray(0, 7), bytes.subarray(7));
    const file = await store.getFile('f');
    expect([file, await store.getFile('g')]).toEqual([
      { id: 'f', type: 'a/b', size: 200_000 },
      undefined,
    ]);
    for (const [start, end] of [
      [0, 200_000],
      [65_535, 65_537],
      [5, 5],
    ]) {
      const read = await buffer(Readable.from(store.readFile(file, start, end)));
      expect(read.equals(bytes.subarray(start, end))).toBe(true);
    }
  });

  it('keeps nothing of a file that breaks off', async () => {
    const store = await open();
    async function* broken() {
      yield Buffer.from('half');
      throw new Error('Gone');
    }
    await expect(
      store.putFile({ id: 'f', conversationId: 'c', type: '' }, broken()),
    ).rejects.toThrow('Gone');
    expect([await store.getFile('f'), await store.filesOf('c')]).toEqual([undefined, []]);
  });

  it('keeps a stream as one delta in its place, however it was cut and mixed with another', async () => {
    const store = await open();
    const piece = fc.constantFrom('a', '\n', '"', '\\', '\0', 'ž', '\ud83d', '\ude42', '');
    let run = 0;
    const law = fc.asyncProperty(
      fc.array(fc.tuple(fc.constantFrom('x', 'y\n'), piece)),
      async (pieces) => {
        const id = `c${run++}`;
        const texts = new Map<string, string>();
        for (const [stream, text] of pieces) {
          texts.set(stream, (texts.get(stream) ?? '') + text);
          await store.append(id, delta(stream, text));
        }
        const expected = [...texts].map(([id, delta]) => ({ id, delta }));
        const frames = async () =>
          (await store.read(id)).entries.map(({ frame }) => JSON.parse(frame));
        expect(await frames()).toEqual(expected);
        await store.append(id, done('x'));
        expect(await frames()).toEqual([...expected, {}]);
      },
    );
    await fc.assert(law, { seed: 16, numRuns: 25 });
  });

  it('marks the messages that wait at a Stop, and no later one', async () => {
    const store = await open();
    await Promise.all(['a', 'b'].map((id) => store.accept('c', id, id)));
    await store.stop('c');
    await store.accept('c', 'later', 'later');
    const stopped = [];
    for (let job = await store.take('c'); job; job = await store.finish(job)) {
      stopped.push(await store.isStopped(job));
    }
    expect(stopped).toEqual([true, true, false]);
    expect(await store.missing('c', ['a', 'never'])).toEqual(['never']);
  });

  it('gives a conversation to its first user, and lists it with its first title and last words', async () => {
    const store = await open();
    const heard = follow(store, 'c');
    await store.accept('c', 'a', 'a', {
      ...entry('a.0'),
      summary: { title: 'First', preview: 'First' },
    });
    expect(await heard.next()).toBe('a.0');
    expect([await store.claim('c', 'ann'), await store.claim('c', 'bob')]).toEqual(['ann', 'ann']);
    expect(await heard.next()).toBe('ann');
    await store.append('c', { ...entry('1'), summary: { title: 'Second', preview: 'Last' } });
    await store.append('c', { ...entry('2'), summary: { ended: true } });
    expect(await store.conversationsOf('ann', 10)).toEqual([
      { id: 'c', time: expect.any(Number), title: 'First', preview: 'Last', ended: true },
    ]);
    expect(await store.conversationsOf('bob', 10)).toEqual([]);
  });

  it("keeps a user's conversation and files after a guest's are gone, but not its secrets", async () => {
    const store = await open({ expireMs: 50 });
    await store.claim('own', 'ann');
    for (const id of ['own', 'guest']) {
      await store.append(id, entry('plain'));
      await store.append(id, { ...entry('pin'), time: Date.now(), secret: true });
      await put(store, id, id, Buffer.from('x'));
    }
    await expect
      .poll(async () => (await store.has('guest')) || !!(await store.getFile('guest')))
      .toBe(false);
    await expect
      .poll(async () => (await store.read('own')).entries)
      .toEqual([expect.objectContaining(entry('plain'))]);
    expect(await store.filesOf('own')).toHaveLength(1);
  });

  it("remembers a user's deletion for longer than a guest's, until they write again", async () => {
    const store = await open({ expireMs: 50 });
    await store.claim('own', 'ann');
    await store.remove('own');
    await store.accept('guest', 'a', 'a');
    await store.remove('guest');
    await expect.poll(() => store.wasRemoved('guest')).toBe(false);
    expect(await store.wasRemoved('own')).toBe(true);
    await store.accept('own', 'a', 'a');
    expect(await store.wasRemoved('own')).toBe(false);
  });

  it('removes a conversation whole, and lets no late reply bring it back', async () => {
    const store = await open();
    await store.claim('c', 'ann');
    await store.accept('c', 'a', 'a', entry('a.0'));
    await store.set('c', 'key', '1');
    await put(store, 'f', 'c', Buffer.from('x'));
    const job = await store.take('c');
    await store.remove('c');
    await store.set('c', 'late', '1');
    expect([await store.append('c', entry('1')), await store.isStopped(job)]).toEqual([
      false,
      true,
    ]);
    expect(await store.finish(job)).toBeUndefined();
    expect(
      await Promise.all([
        store.has('c'),
        store.values('c'),
        store.getFile('f'),
        store.conversationsOf('ann', 9),
        store.abandoned(),
      ]),
    ).toEqual([false, {}, undefined, [], []]);
    expect((await store.read('c')).entries).toEqual([]);
    expect([await store.accept('c', 'a', 'a'), await store.has('c')]).toEqual(['stored', true]);
  });

  it('counts a cost only when it fits, and lends only so many places', async () => {
    const store = await open();
    const waits = await Promise.all(
      [6, 6, 4].map((cost) => store.limit('bytes', 10, 600_000, cost)),
    );
    expect(waits.map((ms) => ms > 0)).toEqual([false, true, false]);
    const places = await Promise.all(range(3).map(() => store.acquire('calls', 2)));
    expect(places.map(Boolean)).toEqual([true, true, false]);
    places[0]();
    expect(await store.acquire('calls', 2)).toBeDefined();
  });

  it('counts uses in a window, and starts again after it', async () => {
    const store = await open();
    const waits = await Promise.all(range(3).map(() => store.limit('long', 2, 600_000)));
    expect(waits.map((ms) => ms > 0)).toEqual([false, false, true]);
    await store.limit('short', 1, 20);
    await expect.poll(() => store.limit('short', 1, 20)).toBe(0);
  });
});

it('the memory store deletes idle conversations when full, but none that waits for the bot', async () => {
  const store = closing(createMemoryStore({ ...common, capacityBytes: 20_000 }));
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
