import { readdir, readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { chunks, reply } from './content.js';
import { peerBundle } from './peers.js';

const dist = new URL('../../dist/', import.meta.url);
const gapMs = 2;
const gzipped = new Map();

async function compress(file) {
  const key = String(file);
  if (!gzipped.has(key)) gzipped.set(key, gzipSync(await readFile(file)));
  return gzipped.get(key);
}

function replyIn(wire) {
  const { text, buttons } = reply;
  if (wire === 'deep-chat') {
    const button = (label) =>
      `<button class="deep-chat-button deep-chat-suggestion-button">${label}</button>`;
    return { text, html: buttons.map(button).join('') };
  }
  if (wire !== 'tessera') return { text, buttons };
  const attachment = {
    type: 'template',
    buttons: buttons.map((value) => ({ type: 'text', value })),
  };
  return { text, attributes: { attachment } };
}

async function stream(response, pieces, wire) {
  const send = (data) => response.write(`data: ${JSON.stringify(data)}\n\n`);
  response.writeHead(200, { 'content-type': 'text/event-stream' });
  const start = performance.now();
  for (const [index, delta] of pieces.entries()) {
    if (response.destroyed) return;
    const early = start + index * gapMs - performance.now();
    if (early > 0) await sleep(early);
    send(wire === 'deep-chat' ? { text: delta } : { id: 'answer', delta });
  }
  if (wire === 'tessera') send({ id: 'answer', done: true });
  response.end();
}

/** Serves one widget's page, its scripts and its bot. The bot streams on `stream <shape> <kb>`. */
export async function serve(widget, options) {
  const peer = widget.peer && peerBundle(widget.peer);
  // Beforehand, so that no widget's time includes its own compression.
  const own = [
    'tessera.js',
    ...(await readdir(new URL('chunks', dist))).map((name) => `chunks/${name}`),
  ].filter((name) => name.endsWith('.js'));
  await Promise.all(peer ? [compress(peer)] : own.map((name) => compress(new URL(name, dist))));
  const scripts = new Map();
  let streamEnded;
  const streamed = new Promise((resolve) => (streamEnded = resolve));

  async function answer(request, response) {
    const body = await json(request);
    const [verb, shape, kb] = (body.text ?? body.messages.at(-1).text).split(' ');
    if (verb === 'stream')
      return stream(response, chunks(shape, Number(kb)), widget.wire).then(streamEnded);
    if (verb !== 'reply') return response.writeHead(204).end();
    response.writeHead(200, { 'content-type': 'application/json' });
    response.end(JSON.stringify(replyIn(widget.wire)));
  }

  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, 'http://bench.test');
    if (pathname === '/bot') return answer(request, response);
    if (pathname === '/')
      return response.setHeader('content-type', 'text/html').end(widget.page(options));
    const file =
      pathname === '/peer.js' ? peer : new URL(pathname.replace('/tessera/', './'), dist);
    const body = /^\/(peer\.js|tessera\/)/.test(pathname) && (await compress(file).catch(() => {}));
    if (!body) return response.writeHead(404).end();
    scripts.set(pathname, body.length);
    response
      .writeHead(200, { 'content-type': 'text/javascript', 'content-encoding': 'gzip' })
      .end(body);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    streamed,
    bytes: () => [...scripts.values()].reduce((sum, size) => sum + size, 0),
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
