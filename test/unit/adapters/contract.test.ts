import { createHttpAdapter } from '../../../src/adapters/http.js';
import { createWsAdapter } from '../../../src/adapters/ws.js';
import { adapterContract } from '../../support/adapter-contract.js';
import { startExactServer, startWireServer } from '../../support/wire-server.js';

adapterContract('http, a plain bot', createHttpAdapter, async () => {
  const server = await startWireServer({
    post: ({ text }, response) => response.end(`echo: ${text}`),
  });
  return { ...server, endpoint: server.http };
});

adapterContract(
  'ws, a plain bot',
  createWsAdapter,
  async () => {
    const server = await startWireServer({
      frame: ({ text }, socket) => socket.send(`echo: ${text}`),
    });
    return { ...server, endpoint: server.ws, push: server.broadcast };
  },
  { push: true, drop: true },
);

for (const [name, create] of [
  ['http', createHttpAdapter],
  ['ws', createWsAdapter],
] as const) {
  adapterContract(
    `${name}, after hello`,
    create,
    async () => {
      const server = await startExactServer((text) => `echo: ${text}`);
      return { ...server, endpoint: server[name], push: server.say };
    },
    { push: true, drop: true },
  );
}
