import { once } from 'node:events';
import fc from 'fast-check';
import { expect, it, onTestFinished, vi } from 'vitest';
import { WebSocketServer, type WebSocket } from 'ws';
import { packetSplitter } from '../../../src/adapters/tiledesk/mqtt-framing.js';
import { MqttClient } from '../../../src/adapters/tiledesk/mqtt.js';
import { installWebSocket } from '../../support/adapter-contract.js';

const lengthBytes = (length: number): number[] =>
  length < 128 ? [length] : [128 + (length % 128), ...lengthBytes(Math.floor(length / 128))];

it('finds the same packets wherever the frames are cut', () => {
  const lengths = fc.array(fc.constantFrom(0, 1, 2, 127, 128, 300, 16_384), { maxLength: 6 });
  const cuts = fc.array(fc.oneof(fc.nat(4), fc.nat(20_000)));
  fc.assert(
    fc.property(lengths, cuts, (lengths, cuts) => {
      const packets = lengths.map(
        (length, at) => [0x30 + at, 'abcdef'[at]!.repeat(length)] as const,
      );
      let bytes = Buffer.concat(
        packets.flatMap(([first, body]) => [
          Buffer.from([first, ...lengthBytes(body.length)]),
          Buffer.from(body),
        ]),
      );
      const found: unknown[] = [];
      const split = packetSplitter((first, body) => found.push([first, `${Buffer.from(body)}`]));
      for (const size of [...cuts, Infinity]) {
        split(bytes.subarray(0, size));
        bytes = bytes.subarray(size);
      }
      expect(found).toEqual(packets);
    }),
    { seed: 15 },
  );
});

/** A client whose server answers its CONNECT with `answer`, and then does nothing by itself. */
async function connectTo(answer: number[] | string) {
  installWebSocket();
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  const onClose = vi.fn();
  const client = new MqttClient({
    url: `ws://127.0.0.1:${server.address()!['port']}`,
    ...{ clientId: 'a', username: 'b', password: 'c', will: { topic: 'd', payload: 'e' } },
    onMessage() {},
    onClose,
  });
  onTestFinished(() => (client.close(), server.close()));
  const [socket] = (await once(server, 'connection')) as [WebSocket];
  await once(socket, 'message');
  socket.send(typeof answer === 'string' ? answer : Buffer.from(answer));
  return { client, socket, onClose };
}

it.each([
  ['refused credentials', [0x20, 2, 0, 4], 'denied'],
  ['a broker that is unavailable', [0x20, 2, 0, 3], 'unreachable'],
  ['a length without an end', [0x20, 255, 255, 255, 255], 'server'],
  ['text', '<html>', 'server'],
])('fails to connect with the right code for %s', async (_, answer, code) => {
  const { client } = await connectTo(answer);
  await expect(client.connected).rejects.toMatchObject({ code });
});

it('pings a quiet broker, and gives up on one that no longer answers', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const { client, socket, onClose } = await connectTo([0x20, 2, 0, 0]);
  await client.connected;
  vi.advanceTimersByTime(25_000);
  expect([...(await once(socket, 'message'))[0]]).toEqual([0xc0, 0]);
  const published = client.publish('a', 'b');
  socket.send(Buffer.from([0xd0, 0, 0x40, 2, 0, 1]));
  await published;
  vi.advanceTimersByTime(25_000 + 14_999);
  expect(onClose).not.toHaveBeenCalled();
  vi.advanceTimersByTime(1);
  expect(onClose).toHaveBeenCalledOnce();
  await expect(client.publish('a', 'b')).rejects.toThrow('no answer in 15 s');
});
