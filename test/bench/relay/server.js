// The server under test, in a process of its own so that its memory and CPU time are its alone.
import { once } from 'node:events';
import { WebSocketServer } from 'ws';
import { createChatServer } from '../../../dist/node/server.js';

const servers = {
  async echo() {
    const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
    server.on('connection', (socket) =>
      socket.on('message', (data) => socket.send(data, { binary: false })),
    );
    await once(server, 'listening');
    return `http://127.0.0.1:${server.address().port}`;
  },
  // The rate limit is still counted, and only set out of reach.
  relay: () => createChatServer({ handler: ({ text }) => text, messagesPerMinute: 1e9 }).listen(0),
};

process.on('disconnect', () => process.exit());
process.on('message', () => {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  process.send({ cpuMicros: userCPUTime + systemCPUTime, peakBytes: maxRSS * 1024 });
});
process.send(await servers[process.argv[2]]());
