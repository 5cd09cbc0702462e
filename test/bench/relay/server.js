// The server under test, in a process of its own so that its memory and CPU time are its alone.
import { once } from 'node:events';
import { WebSocketServer } from 'ws';
import { createChatServer } from '../../../dist/node/server.js';

const [kind, data] = process.argv.slice(2);
let chat;

function relay(options) {
  // The limits are still counted, and only set out of reach.
  const limits = { messagesPerMinute: 1e9, messageBytesPerDay: 1e15 };
  chat = createChatServer({ handler: ({ text }) => text, ...limits, ...options });
  return chat.listen(0);
}

const servers = {
  async echo() {
    const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
    server.on('connection', (socket) =>
      socket.on('message', (data) => socket.send(data, { binary: false })),
    );
    await once(server, 'listening');
    return `http://127.0.0.1:${server.address().port}`;
  },
  memory: () => relay(),
  sqlite: () => relay({ data }),
  history: () => relay({ data, identify: (token) => token }),
};

process.on('disconnect', async () => {
  await chat?.close();
  process.exit();
});
process.on('message', () => {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  process.send({ cpuMicros: userCPUTime + systemCPUTime, peakBytes: maxRSS * 1024 });
});
process.send(await servers[kind]());
