import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { text } from 'node:stream/consumers';
import { WebSocketServer, type WebSocket } from 'ws';

type Frame = Record<string, any>; // eslint-disable-line @typescript-eslint/no-explicit-any

export interface WireHandlers {
  /** A POST. Without it, the reply is empty. */
  post?(frame: Frame, response: ServerResponse, request: IncomingMessage): unknown;
  get?(url: URL, response: ServerResponse, request: IncomingMessage): unknown;
  connected?(socket: WebSocket, url: URL): unknown;
  frame?(frame: Frame, socket: WebSocket): unknown;
}

/** A loopback bot for the plain wire, over HTTP and WebSocket, that does only what it is told. */
export async function startWireServer(handlers: WireHandlers = {}) {
  const frames: Frame[] = [];
  const urls: URL[] = [];
  const server = createServer(async (request, response) => {
    response.setHeader('access-control-allow-origin', '*');
    response.setHeader('access-control-allow-headers', 'content-type, authorization');
    const url = new URL(request.url!, 'http://bot.test');
    if (request.method === 'OPTIONS') return response.end();
    if (request.method === 'GET') {
      urls.push(url);
      return handlers.get ? handlers.get(url, response, request) : response.writeHead(404).end();
    }
    const body = await text(request).catch(() => undefined);
    if (body === undefined) return;
    const frame = body.startsWith('{') ? JSON.parse(body) : { body };
    frames.push(frame);
    return handlers.post ? handlers.post(frame, response, request) : response.end();
  });
  // `closeAllConnections` would miss one that is becoming a WebSocket.
  const connections: Socket[] = [];
  server.on('connection', (connection) => connections.push(connection));
  const sockets = new WebSocketServer({ server });
  sockets.on('connection', (socket, request) => {
    urls.push(new URL(request.url!, 'http://bot.test'));
    socket.on('error', () => {});
    socket.on('message', (data) => {
      frames.push(JSON.parse(String(data)));
      handlers.frame?.(frames.at(-1)!, socket);
    });
    handlers.connected?.(socket, urls.at(-1)!);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address() as AddressInfo;

  function drop() {
    for (const socket of sockets.clients) socket.terminate();
    for (const connection of connections.splice(0)) connection.destroy();
  }
  return {
    handlers,
    frames,
    /** The address of each GET and socket. */
    urls,
    port,
    http: `http://127.0.0.1:${port}/chat`,
    ws: `ws://127.0.0.1:${port}/chat`,
    sockets: sockets.clients,
    heard: (): string[] => frames.flatMap((frame) => frame.text ?? []),
    broadcast: (data: string) => sockets.clients.forEach((socket) => socket.send(data)),
    drop,
    close() {
      const closed = new Promise((resolve) => server.close(resolve));
      drop();
      return closed;
    },
  };
}

export type WireServer = Awaited<ReturnType<typeof startWireServer>>;

/** A server that opts in to exact delivery, written from the docs. `answer` is its bot. */
export async function startExactServer(answer: (text: string) => string | undefined) {
  const log: Frame[] = [];
  const taken = new Map<string, string>();
  const listeners = new Set<(frame: Frame) => void>();

  function push(...frames: Frame[]) {
    log.push(...frames);
    for (const listener of listeners) frames.forEach(listener);
  }
  /** Every other text goes out as a stream. */
  function say(text: string) {
    const id = `bot-${log.length}`;
    if (log.length % 4)
      push({ id, delta: text.slice(0, 2) }, { id, delta: text.slice(2) }, { id, done: true });
    else push({ id, text });
  }
  function take({ id, text, control }: Frame) {
    if (control || taken.has(id)) return;
    taken.set(id, text);
    const reply = answer(text);
    if (reply) say(reply);
  }
  function replay(after: unknown, line: NodeJS.EventEmitter, send: (json: string) => void) {
    const listener = (frame: Frame) => send(JSON.stringify(frame));
    log.slice(log.findLastIndex(({ id }) => id === after) + 1).forEach(listener);
    listeners.add(listener);
    line.on('close', () => listeners.delete(listener));
  }

  const server = await startWireServer({
    connected: (socket) => socket.send('{"control":"hello","ping":true}'),
    frame(frame, socket) {
      take(frame);
      if (frame.control === 'resume') replay(frame.after, socket, (json) => socket.send(json));
      else
        socket.send(
          JSON.stringify(frame.control ? { control: 'pong' } : { control: 'ack', id: frame.id }),
        );
    },
    post(frame, response) {
      take(frame);
      response.end('{"control":"hello","events":"events"}');
    },
    get(url, response) {
      response.writeHead(200, { 'content-type': 'text/event-stream' }).write(':\n\n');
      replay(url.searchParams.get('after'), response, (json) =>
        response.write(`data: ${json}\n\n`),
      );
    },
  });
  return { ...server, say, heard: () => [...taken.values()] };
}
