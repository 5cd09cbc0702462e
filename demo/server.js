import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { createChatServer } from '../dist/node/server.js';
import { handle } from './bot/index.js';
import { serveModel } from './docs/model.js';
import { sendBytes, sendFile } from './files.js';

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

const folders = [
  ['/tessera/', inProject('dist')],
  ['/playground/', inProject('dist/playground')],
  ['/media/', inProject('demo/media')],
  ['/docs/', inProject('demo/docs')],
  ['/demo/', inProject('demo')],
];

/** The shop. `?transport=ws` adds the one attribute that moves its chat to a WebSocket. */
async function shopPage(url) {
  const page = await readFile(inProject('index.html'), 'utf8');
  if (url.searchParams.get('transport') !== 'ws') return page;
  return page
    .replace('data-endpoint="/chat"', '$& data-adapter="ws"')
    .replace(' aria-current="true"', '')
    .replace('href="/?transport=ws"', '$& aria-current="true"');
}

async function serve(request, response) {
  const url = new URL(request.url, 'http://demo.invalid');
  const { pathname } = url;
  if (pathname === '/' || pathname === '/index.html') {
    return sendBytes(request, response, 'index.html', Buffer.from(await shopPage(url)));
  }
  if (pathname === '/docs/chat') return serveModel(request, response);
  if (pathname === '/playground' || pathname === '/docs')
    return response.writeHead(302, { location: `${pathname}/` }).end();
  const [prefix, folder] = folders.find(([start]) => pathname.startsWith(start)) ?? [];
  if (!folder || !(await sendFile(request, response, folder, pathname.slice(prefix.length)))) {
    response.writeHead(404, { 'content-type': 'text/plain' }).end('Not found');
  }
}

/** Serves the shop, the documentation site, their bots and the playground on loopback. Port 0 takes any free port. */
export async function startDemo({ port = 0 } = {}) {
  const chat = createChatServer({ handler: handle });
  const server = createServer((request, response) => {
    if (chat.handle(request, response)) return;
    serve(request, response).catch((error) =>
      response.writeHead(500, { 'content-type': 'text/plain' }).end(error.message),
    );
  });
  server.on('upgrade', (request, socket, head) => {
    if (!chat.upgrade(request, socket, head)) socket.destroy();
  });

  async function close() {
    await chat.close();
    server.closeAllConnections();
    await new Promise((resolve) => server.close(resolve));
  }

  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    await close();
    throw error;
  }
  return { url: `http://127.0.0.1:${server.address().port}`, close };
}
