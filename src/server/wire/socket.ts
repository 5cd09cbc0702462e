import { STATUS_CODES, type IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocketServer, type WebSocket } from 'ws';
import { parseJson } from '../../model/json.js';
import { tokenOf } from '../connectors/http.js';
import { Refusal, targetOf } from '../requests.js';
import {
  idOf,
  readConversationId,
  readFrame,
  type ChatService,
  type Reader,
} from './chat-service.js';

const heartbeatMs = 30_000;
/** Frames that wait their turn before the socket is no longer read. */
const backlog = 32;

/** One visitor's WebSocket. It serves one conversation, and handles its frames in order. */
class Connection implements Reader {
  /** Something was heard since the last heartbeat. */
  alive = true;
  socket?: WebSocket;
  private readonly waiting: Buffer[] = [];
  private corked = false;
  private token?: string;
  /** Asked for, and not yet granted. */
  private resume?: { after: unknown };
  private unfollow?: () => void;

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
    socket.on('error', () => undefined);
    socket.on('close', () => this.unfollow?.());
    this.send(this.service.hello());
  }

  send(frame: string): void {
    const { socket, tcp } = this;
    if (!socket || socket.readyState !== socket.OPEN) return;
    if (this.service.isTooSlow(socket.bufferedAmount)) return socket.terminate();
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
        if (frame.control === undefined) id = idOf(frame);
        await this.handle(frame, data.length, id);
      } catch (error) {
        this.send(this.service.refusalFor(error).frame(id));
      }
      this.waiting.shift();
    }
    if (this.socket?.isPaused) this.socket.resume();
  }

  private async handle(frame: Record<string, unknown>, bytes: number, id?: string): Promise<void> {
    const { service, address } = this;
    if (bytes > service.settings.messageBytes) {
      throw new Refusal(413, `The message is larger than ${service.settings.messageBytes} bytes.`);
    }
    if (frame.control === 'ping') return this.send('{"control":"pong"}');
    if (frame.control !== undefined && frame.control !== 'resume' && frame.control !== 'stop')
      return;
    const conversationId = (this.conversationId ??= readConversationId(frame.conversationId));
    if ((frame.conversationId ?? conversationId) !== conversationId) {
      throw new Refusal(403, 'This socket belongs to another conversation.');
    }
    if (typeof frame.token === 'string') this.token = tokenOf(frame.token);
    const caller = { conversationId, address, token: this.token };
    if (frame.control === 'stop') return service.stopReply(caller);
    if (frame.control === undefined) {
      await service.accept(caller, frame);
      this.acknowledge(id);
    } else {
      this.unfollow?.();
      this.resume = { after: frame.after };
      try {
        await service.admit(caller, 'resumes');
      } catch (error) {
        // A wrong token would only be wrong again, so that resume waits for a message with a good one.
        const refusal = service.refusalFor(error);
        if (refusal.status === 401) throw refusal;
        return this.end();
      }
    }
    if (!this.resume || this.tcp.destroyed) return;
    this.unfollow = service.feed(conversationId, this.resume.after, this);
    this.resume = undefined;
  }
}

export interface Sockets {
  upgrade(request: IncomingMessage, tcp: Duplex, head: Buffer): void;
  close(): void;
}

export function createSockets(service: ChatService): Sockets {
  const server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    // Up to this, a message that is too large is refused by its id, and the socket stays open.
    maxPayload: Math.max(1_000_000, 2 * service.settings.messageBytes),
  });
  const connections = new Set<Connection>();
  const heartbeat = setInterval(() => {
    for (const connection of connections) {
      if (connection.alive) connection.socket?.ping();
      else connection.socket?.terminate();
      connection.alive = false;
    }
  }, heartbeatMs).unref();

  return {
    upgrade(request, tcp, head) {
      try {
        service.checkOrigin(request);
        const named = targetOf(request).query.get('conversationId');
        const address = service.addressOf(request);
        const id = named === null ? undefined : readConversationId(named);
        const connection = new Connection(service, tcp, address, id);
        const unregister = service.register(connection, address);
        connections.add(connection);
        tcp.once('close', () => {
          unregister();
          connections.delete(connection);
        });
        server.handleUpgrade(request, tcp, head, (socket) => connection.open(socket));
      } catch (error) {
        const refusal = service.refusalFor(error);
        const status = `HTTP/1.1 ${refusal.status} ${STATUS_CODES[refusal.status]}`;
        tcp.on('error', () => undefined);
        tcp.end(`${status}\r\nConnection: close\r\n\r\n${refusal.frame()}`, () => tcp.destroy());
      }
    },
    close: () => clearInterval(heartbeat),
  };
}
