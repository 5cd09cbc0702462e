import { STATUS_CODES, type IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocketServer, type WebSocket } from 'ws';
import { parseJson } from '../../model/json.js';
import { tokenOf } from '../connectors/http.js';
import { Refusal, targetOf } from '../requests.js';
import { refusalFor, type Caller } from './access.js';
import type { ChatService } from './chat-service.js';
import type { Client } from './clients.js';
import { readConversationId, readFrame, readId, type Frame } from './frames.js';
import { addressOf, checkOrigin } from './origin.js';
import { feed } from './resume.js';

const heartbeatMs = 30_000;
/** Frames that wait their turn before the socket is no longer read. */
const backlog = 32;
/** A message has no `control`. Any other frame is ignored. */
const handled = new Set<unknown>([undefined, 'resume', 'stop', 'delete', 'list', 'history']);

const ignore = (): void => undefined;

/** One visitor's WebSocket. It serves one conversation, and handles its frames in order. */
class Connection implements Client {
  /** Something was heard since the last heartbeat. */
  alive = true;
  socket?: WebSocket;
  private readonly waiting: Buffer[] = [];
  private corked = false;
  private token?: string;
  /** A resume with a wrong token. It is tried again after a message with a good one. */
  private refusedResume?: Frame;
  private unsubscribe?: () => void;

  constructor(
    private readonly service: ChatService,
    private readonly tcp: Duplex,
    private readonly address: string | undefined,
    private conversationId: string | undefined,
  ) {}

  open(socket: WebSocket): void {
    this.socket = socket;
    socket.on('message', (data: Buffer) => {
      this.alive = true;
      if (this.waiting.push(data) === 1) void this.drain();
      else if (this.waiting.length > backlog) socket.pause();
    });
    socket.on('pong', () => (this.alive = true));
    // `ws` has already closed the socket with the code that fits.
    socket.on('error', ignore);
    socket.on('close', () => this.unsubscribe?.());
    this.send(this.service.hello());
  }

  send(frame: string): void {
    const { socket, tcp } = this;
    if (!socket || socket.readyState !== socket.OPEN) return;
    if (this.service.clients.isTooSlow(socket.bufferedAmount)) return socket.terminate();
    if (!this.corked) {
      // An ack and its reply then cost one system call, made once every ready socket is read.
      this.corked = true;
      tcp.cork();
      setImmediate(() => {
        this.corked = false;
        tcp.uncork();
      });
    }
    socket.send(frame);
  }

  acknowledge(id?: string): void {
    this.send(JSON.stringify({ control: 'ack', id }));
  }

  end(): void {
    this.socket?.close(1012, 'Connect again.');
    setTimeout(() => this.tcp.destroy(), 1000).unref();
  }

  private async drain(): Promise<void> {
    for (let data = this.waiting[0]; data; data = this.waiting[0]) {
      let id: string | undefined;
      try {
        const frame = readFrame(parseJson(data.toString()));
        id = readId(frame.id);
        await this.handle(frame, data.length, id);
      } catch (error) {
        this.send(refusalFor(this.service.context, error).frame(id));
      }
      this.waiting.shift();
    }
    if (this.socket?.isPaused) this.socket.resume();
  }

  private async handle(frame: Frame, bytes: number, id?: string): Promise<void> {
    const { service, address } = this;
    const { messageBytes } = service.context.settings;
    if (bytes > messageBytes) {
      throw new Refusal(413, `The message is larger than ${messageBytes} bytes.`);
    }
    if (frame.control === 'ping') return this.send('{"control":"pong"}');
    if (!handled.has(frame.control)) return;
    const conversationId = (this.conversationId ??= readConversationId(frame.conversationId));
    if ((frame.conversationId ?? conversationId) !== conversationId) {
      throw new Refusal(403, 'This socket belongs to another conversation.');
    }
    if (typeof frame.token === 'string') this.token = tokenOf(frame.token);
    const caller = { conversationId, address, token: this.token };
    if (frame.control === 'resume') return this.resume(caller, frame);
    const isMessage = frame.control === undefined;
    const answer = await (isMessage
      ? service.accept(caller, frame)
      : service.control(caller, frame));
    if (answer) this.send(answer);
    if (answer || !isMessage) return;
    this.acknowledge(id);
    if (this.refusedResume) await this.resume(caller, this.refusedResume);
  }

  private async resume(caller: Caller, frame: Frame): Promise<void> {
    const { service } = this;
    this.unsubscribe?.();
    this.refusedResume = undefined;
    try {
      const resume = await service.resume(caller, frame);
      if (!this.tcp.destroyed) this.unsubscribe = feed(service.context.store, resume, this);
    } catch (error) {
      const refusal = refusalFor(service.context, error);
      if (refusal.status !== 401 && refusal.status !== 403) return this.end();
      // On a new socket the token would only be wrong again.
      this.refusedResume = frame;
      this.send(refusal.frame());
    }
  }
}

export interface Sockets {
  upgrade(request: IncomingMessage, tcp: Duplex, head: Buffer): void;
  close(): void;
}

export function createSockets(service: ChatService, opened: Promise<unknown>): Sockets {
  const server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    // Up to this, a message that is too large is refused by its id, and the socket stays open.
    maxPayload: Math.max(1_000_000, 2 * service.context.settings.messageBytes),
  });
  const connections = new Set<Connection>();
  const heartbeat = setInterval(() => {
    for (const connection of connections) {
      if (connection.alive) connection.socket?.ping();
      else connection.socket?.terminate();
      connection.alive = false;
    }
  }, heartbeatMs).unref();

  function accept(request: IncomingMessage, tcp: Duplex, head: Buffer): void {
    if (tcp.destroyed) return;
    checkOrigin(service.context, request);
    const named = targetOf(request).query.get('conversationId');
    const address = addressOf(service.context, request);
    const id = named === null ? undefined : readConversationId(named);
    const connection = new Connection(service, tcp, address, id);
    const unregister = service.clients.register(connection, address);
    connections.add(connection);
    tcp.once('close', () => {
      unregister();
      connections.delete(connection);
    });
    server.handleUpgrade(request, tcp, head, (socket) => connection.open(socket));
  }

  return {
    upgrade(request, tcp, head) {
      tcp.on('error', ignore);
      opened
        .then(() => accept(request, tcp, head))
        .catch((error: unknown) => {
          const refusal = refusalFor(service.context, error);
          const status = `HTTP/1.1 ${refusal.status} ${STATUS_CODES[refusal.status]}`;
          tcp.end(`${status}\r\nConnection: close\r\n\r\n${refusal.frame()}`, () => tcp.destroy());
        });
    },
    close: () => clearInterval(heartbeat),
  };
}
