import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

type Direction = 'up' | 'down';

/** A TCP proxy to a loopback port, that fails as a network does. */
export async function startCuttingProxy(port: number) {
  const sockets = new Set<Socket>();
  const stalled = new WeakSet<Socket>();
  let trap: { direction: Direction; pattern: RegExp; sprung(): void } | undefined;
  let down = false;

  function cut() {
    down = true;
    for (const socket of sockets) socket.destroy();
  }

  function pass(from: Socket, to: Socket, direction: Direction) {
    sockets.add(from);
    from.on('error', () => {});
    from.on('close', () => sockets.delete(from) && !stalled.has(from) && to.end());
    from.on('data', (data) => {
      if (stalled.has(from)) return;
      if (trap?.direction !== direction || !trap.pattern.test(data.toString('latin1'))) {
        return void to.write(data);
      }
      cut();
      trap.sprung();
      trap = undefined;
    });
  }

  const server = createServer({ noDelay: true }, (client) => {
    if (down) return void client.destroy();
    const target = connect({ port, host: '127.0.0.1', noDelay: true });
    pass(client, target, 'up');
    pass(target, client, 'down');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  return {
    port: (server.address() as AddressInfo).port,
    /** Loses the next bytes that match, cuts every connection, and refuses new ones until `mend`. */
    cutAt: (direction: Direction, pattern: RegExp) =>
      new Promise<void>((sprung) => (trap = { direction, pattern, sprung })),
    mend: () => void (down = false),
    /** The open connections stay open and carry nothing. New ones work. */
    stall: () => sockets.forEach((socket) => stalled.add(socket)),
    close() {
      cut();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}
