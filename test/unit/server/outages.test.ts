import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { expect, it, onTestFinished, vi } from 'vitest';
import { createLogger } from '../../../src/server/log.js';
import { createRelay } from '../../../src/server/relay.js';
import { RedisConnection } from '../../../src/server/store/redis/connection.js';
import { useStores } from '../../support/stores.js';
import { mailbox, visitOverSocket } from '../../support/relay.js';

const stores = useStores();

it.each(Object.entries(stores))(
  'answers a message on %s after an outage in which its failure could not be stored',
  async (_, storeOptions) => {
    const { chat, context } = createRelay({
      ...storeOptions(),
      takeoverSeconds: 0.5,
      log: () => {},
      async handler(_, conversation) {
        await conversation.set('plant', 'fern');
        return 'Weekly';
      },
    });
    onTestFinished(() => chat.close());
    const visitor = await visitOverSocket(await chat.listen(0));
    for (const method of ['set', 'append'] as const) {
      vi.spyOn(context.store, method).mockRejectedValueOnce(new Error('The store is away.'));
    }
    await visitor.say({ id: 'a', text: 'How often?' });
    expect(await visitor.next()).toMatchObject({ id: 'a.1', text: 'Weekly' });
  },
);

/** An address that leads to Redis, or to nothing that answers while it is `silent`. */
async function startAddress() {
  const { port } = new URL(stores.Redis().redis);
  const sockets: Socket[] = [];
  const swallowed = mailbox<Socket>();
  const state = { silent: false };
  const server = createServer((client) => {
    const target = connect(Number(port), '127.0.0.1');
    let isDead = false;
    sockets.push(client, target);
    for (const socket of [client, target]) socket.on('error', () => {});
    target.pipe(client);
    client.on('data', (data) => {
      if (state.silent && !isDead) swallowed.put(client);
      if (!(isDead ||= state.silent)) target.write(data);
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return { url: `redis://127.0.0.1:${(server.address() as AddressInfo).port}`, state, swallowed };
}

it('dials again when Redis goes silent, and again when the new connection is silent too', async () => {
  const { url, state, swallowed } = await startAddress();
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const events: string[] = [];
  const onMissed = vi.fn();
  const log = createLogger(({ event }) => events.push(event));
  const redis = new RedisConnection(url, log, onMissed);
  onTestFinished(() => redis.close());
  await redis.ping();

  state.silent = true;
  const pings = Promise.allSettled([redis.ping(), redis.ping()]);
  await swallowed.next();
  vi.advanceTimersByTime(10_000);
  expect(await pings).toMatchObject([{ status: 'rejected' }, { status: 'rejected' }]);
  expect(events).toEqual(['redis-silent']);
  expect(onMissed).toHaveBeenCalled();

  await swallowed.take(2);
  state.silent = false;
  vi.advanceTimersByTime(10_000);
  await redis.ping();
  expect(events).toEqual(['redis-silent', 'redis-silent']);
});
