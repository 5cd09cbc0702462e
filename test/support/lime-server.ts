import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { WebSocketServer, type WebSocket } from 'ws';

export const BOT = 'fernhill@msging.net';
export const mime = (name: string) => `application/vnd.lime.${name}+json`;
export const text = (content: string) => ({ type: 'text/plain', content });

export interface LimeServerOptions {
  /** What the bot answers. By default `echo: <text>`, and nothing to a hidden message. */
  bot?(message): object | object[] | undefined;
  schemes?: string[];
  /** Passwords, and tokens as `<issuer> <token>`, by identity. */
  secrets?: Record<string, string>;
  /** Documents under the bot's `profile/` and `resources/`, by path. */
  documents?: Record<string, { type: string; content: unknown }>;
  /** Matches the URIs that this server does not support. */
  lacks?: RegExp;
  negotiates?: boolean;
  /** A notification event that this server is too old to know. */
  unknownEvent?: string;
  /** The reason for which a message fails, if it does. */
  refuse?(message): { code: number; description: string } | undefined;
}

type Envelope = ReturnType<typeof JSON.parse>;

interface Peer {
  socket: WebSocket;
  node: string;
  identity: string;
  scheme: string;
  /** Nothing is routed to a session until it has set its presence. */
  present?: boolean;
  receipts: string[];
}

const decode = (base64 = '') => Buffer.from(base64, 'base64').toString();
const echo = (message) =>
  message.metadata?.['#blip.hiddenMessage'] ? undefined : text(`echo: ${message.content}`);

/** A LIME server with Blip's extensions and one bot, on loopback. */
export async function startLimeServer(options: LimeServerOptions = {}) {
  const { bot = echo, schemes = ['guest', 'plain', 'external'], documents = {} } = options;
  const secrets = { ...options.secrets };
  const peers = new Set<Peer>();
  const threads = new Map<string, Envelope[]>();
  const uploads: { type?: string; bytes: Buffer }[] = [];
  /** Every envelope from a client, in order. */
  const envelopes: Envelope[] = [];
  const sessions: { identity: string; scheme: string }[] = [];
  let clock = Date.UTC(2026, 2, 1);

  const http = createServer(async (request, response) => {
    response.setHeader('access-control-allow-origin', '*');
    response.setHeader('access-control-allow-headers', 'content-type');
    const stored = uploads[Number(/^\/media\/(\d+)/.exec(request.url!)?.[1])];
    if (stored) return response.writeHead(200, { 'content-type': stored.type }).end(stored.bytes);
    if (request.method !== 'POST') return response.end();
    uploads.push({ type: request.headers['content-type'], bytes: await buffer(request) });
    response.end(JSON.stringify({ mediaUri: `http://${address}/media/${uploads.length - 1}` }));
  });
  const sockets = new WebSocketServer({
    server: http,
    verifyClient: ({ req }) => req.headers['sec-websocket-protocol'] === 'lime',
  });
  await new Promise<void>((resolve) => http.listen(0, '127.0.0.1', resolve));
  const { port } = http.address() as AddressInfo;
  const address = `127.0.0.1:${port}`;

  const write = (socket: WebSocket, envelope: object) => socket.send(JSON.stringify(envelope));
  const threadOf = (identity: string) =>
    threads.get(identity) ?? threads.set(identity, []).get(identity)!;

  /** `direction` is the visitor's view: `sent` is the visitor's own. */
  function record(identity: string, direction: string, { id, type, content, metadata }) {
    if (!id || type === mime('sensitive')) return;
    const date = new Date((clock += 1000)).toISOString();
    const status = direction === 'sent' ? 'consumed' : 'accepted';
    threadOf(identity).push({ id, direction, type, content, metadata, date, status });
  }

  /** A message for someone who is away is in the thread alone. */
  function route(identity: string, message: object) {
    const envelope = { id: randomUUID(), from: `${BOT}/one`, ...message };
    record(identity, 'received', envelope);
    for (const peer of peers) {
      if (peer.identity === identity && peer.present)
        write(peer.socket, { ...envelope, to: peer.node });
    }
  }

  function onMessage(peer: Peer, message) {
    const notify = (event: string, more = {}) =>
      message.id &&
      peer.receipts.includes(event) &&
      write(peer.socket, { id: message.id, from: BOT, to: peer.node, event, ...more });
    const reason = message.to?.startsWith(BOT)
      ? options.refuse?.(message)
      : { code: 42, description: 'Destination not found' };
    if (reason) return notify('failed', { reason });
    record(peer.identity, 'sent', message);
    for (const event of ['accepted', 'dispatched', 'received', 'consumed']) notify(event);
    for (const reply of [bot(message) ?? []].flat()) route(peer.identity, reply);
  }

  function page(peer: Peer, query: URLSearchParams) {
    const items = threadOf(peer.identity).toReversed();
    const start = items.findIndex(({ id }) => id === query.get('messageId')) + 1;
    const taken = items.slice(start, start + Number(query.get('$take') ?? 20));
    const itemType = 'application/vnd.iris.thread-message+json';
    return { type: mime('collection'), resource: { total: taken.length, itemType, items: taken } };
  }

  function run(peer: Peer, { method, uri, resource, from, pp }): object {
    const failure = (code: number, description: string) => ({
      status: 'failure',
      reason: { code, description },
    });
    const [target, query] = uri.split('?');
    const path = decodeURIComponent(target);
    if (options.lacks?.test(path)) return failure(62, 'Resource not supported');
    switch (`${method} ${path}`) {
      case 'get /ping':
        return { type: mime('ping'), resource: {} };
      case 'set /presence':
        peer.present = resource.status === 'available';
        return {};
      case 'set /receipt':
        if (resource.events.includes(options.unknownEvent)) return failure(21, 'Invalid event');
        peer.receipts = resource.events;
        return {};
      case 'set /account': {
        const identity = from.split('/')[0];
        if (pp !== peer.node && pp !== peer.identity)
          return failure(32, 'The sender is not this session');
        if (secrets[identity]) return failure(61, 'The account exists');
        secrets[identity] = decode(resource.password);
        return {};
      }
      case 'merge /account':
        return {};
      case 'get /upload-media-uri':
        return { type: 'text/plain', resource: `http://${address}/upload` };
      case `get /threads/${BOT}`:
        return page(peer, new URLSearchParams(query));
    }
    const found = documents[path.replace(`lime://${BOT}/`, '')];
    return found
      ? { type: found.type, resource: found.content }
      : failure(67, 'Resource not found');
  }

  function admits(identity: string, { scheme, authentication: proof }) {
    if (!schemes.includes(scheme)) return false;
    if (scheme === 'guest') return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}@/.test(identity);
    const secret =
      scheme === 'plain' ? decode(proof.password) : `${proof.issuer} ${decode(proof.token)}`;
    return secrets[identity] === secret;
  }

  sockets.on('connection', (socket) => {
    const id = randomUUID();
    const session = (state: string, more = {}) =>
      write(socket, { id, from: 'postmaster@0mn.io/server', state, ...more });
    const fail = (code: number, description: string) => {
      session('failed', { reason: { code, description } });
      socket.close();
    };
    let peer: Peer | undefined;

    function onSession(envelope) {
      const { state, from, scheme, encryption, compression } = envelope;
      if (state !== 'new' && envelope.id !== id) return fail(11, 'Wrong session id');
      if (state === 'finishing') {
        session('finished');
        return socket.close();
      }
      if (state === 'new' && options.negotiates) {
        return session('negotiating', {
          encryptionOptions: ['none'],
          compressionOptions: ['none'],
        });
      }
      if (state === 'negotiating') session('negotiating', { encryption, compression });
      if (state !== 'authenticating') return session('authenticating', { schemeOptions: schemes });
      const identity = from.split('/')[0];
      if (!admits(identity, envelope)) return fail(13, 'The session authentication failed');
      if (
        [...peers].some(({ node, socket }) => node === from && socket.readyState === socket.OPEN)
      ) {
        return fail(12, 'The session resource is already registered');
      }
      peer = {
        socket,
        node: from,
        identity,
        scheme,
        receipts: [],
        present: options.lacks?.test('/presence'),
      };
      peers.add(peer);
      sessions.push({ identity, scheme });
      session('established', { to: from });
    }

    socket.on('close', () => peers.delete(peer!));
    socket.on('message', (data) => {
      const envelope = JSON.parse(String(data));
      envelopes.push(envelope);
      const { id, state, method, status, event } = envelope;
      if (state) return onSession(envelope);
      if (!peer) return fail(15, 'The session is not established');
      if (event) {
        const item = threadOf(peer.identity).find((each) => each.id === id);
        if (item) item.status = event;
      } else if (!method) onMessage(peer, envelope);
      else if (!status)
        write(socket, { id, method, to: peer.node, status: 'success', ...run(peer, envelope) });
    });
  });

  const drop = () => {
    peers.clear();
    sockets.clients.forEach((socket) => socket.terminate());
  };
  return {
    endpoint: `ws://${address}`,
    envelopes,
    sessions,
    secrets,
    uploads,
    record,
    drop,
    messages: () => envelopes.filter((envelope) => 'content' in envelope),
    notifications: () => envelopes.filter((envelope) => envelope.event),
    /** The bot writes to whoever had the latest session. */
    push: (message: object) => route(sessions.at(-1)!.identity, message),
    /** Tells the sessions that asked for it that a message was deleted. */
    remove(id: string) {
      for (const { socket, receipts } of peers) {
        if (receipts.includes('deleted')) write(socket, { id, from: BOT, event: 'deleted' });
      }
    },
    /** Sends a frame as it is, in every session. */
    raw(frame: object | string) {
      for (const { socket } of peers)
        socket.send(typeof frame === 'string' ? frame : JSON.stringify(frame));
    },
    close() {
      drop();
      http.closeAllConnections();
      return new Promise((resolve) => http.close(resolve));
    },
  };
}

export type LimeServer = Awaited<ReturnType<typeof startLimeServer>>;
