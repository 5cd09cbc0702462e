import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { causeOf } from '../model/json.js';
import { prepareBot } from './bot.js';
import type { Conversation, Handler } from './conversation.js';
import { Dispatcher } from './dispatcher.js';
import { reportFailure } from './failure.js';
import { ConfigError } from './config-keys.js';
import { createLogger, writeJsonLine, type LogEntry, type Logger } from './log.js';
import { closeServer, listenAlone } from './own-server.js';
import { targetOf } from './requests.js';
import { createRouter } from './router.js';
import { readSettings, type Settings } from './settings.js';
import { MemoryStore } from './store/memory.js';
import { RedisStore } from './store/redis.js';
import type { Store } from './store/store.js';
import { conversationIdPattern, storedConversation } from './stored-conversation.js';
import { ChatService, type Authorize } from './wire/chat-service.js';
import { createSockets } from './wire/socket.js';
import { findUpload } from './wire/uploads.js';

export type { Conversation, Handler, Reply, VisitorMessage } from './conversation.js';

export interface ChatServerOptions extends Partial<Settings> {
  /** Answers each message. Beside a `bot`, it gets what that connector passes on. */
  readonly handler?: Handler;
  /** A bot that runs elsewhere: the connector's `type`, and its keys. */
  readonly bot?: { readonly type: string; readonly [key: string]: unknown };
  /** Asked before every message, upload and resume. Everyone is let in by default. */
  readonly authorize?: Authorize;
  /** Gets each log entry. By default they go to standard error, one JSON object a line. */
  readonly log?: (entry: LogEntry) => void;
}

export interface ChatServer {
  /** For a server's `request` event. False when the request is not the relay's, and is untouched. */
  handle(request: IncomingMessage, response: ServerResponse): boolean;
  /** The same for its `upgrade` event. */
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): boolean;
  /** Starts a server of its own, on loopback by default, and resolves to its URL. */
  listen(port: number, host?: string): Promise<string>;
  /** For speaking unasked. `undefined` when there is no such conversation, or it has expired. */
  conversation(id: string): Promise<Conversation | undefined>;
  /** Refuses new messages, lets replies under way finish, and ends every connection. */
  close(): Promise<void>;
}

function openStore(settings: Settings, log: Logger): Store {
  const { redis: url, redisPrefix: prefix } = settings;
  const expireMs = Math.ceil(settings.expireSeconds * 1000);
  const leaseMs = Math.ceil(settings.takeoverSeconds * 1000);
  return url
    ? new RedisStore({ url, prefix, expireMs, leaseMs, log })
    : new MemoryStore({ expireMs, log });
}

/** The relay: the widget's files at `/tessera/` and the chat at `/chat`. A wrong option throws. */
export function createChatServer(options: ChatServerOptions = {}): ChatServer {
  const { handler, bot: botOptions, authorize, log: write = writeJsonLine, ...rest } = options;
  for (const [key, value] of Object.entries({ handler, authorize, log: write })) {
    if (value !== undefined && typeof value !== 'function') {
      throw new ConfigError(key, 'expected a function');
    }
  }
  const settings = readSettings(rest);
  const log = createLogger(write);
  let own: { server: Server; url: string } | undefined;
  let closing: Promise<void> | undefined;

  const conversation: ChatServer['conversation'] = async (id) =>
    conversationIdPattern.test(id) && (await store.has(id))
      ? storedConversation(id, parts)
      : undefined;
  // Before the store, so that a wrong key leaves no connection open.
  const bot = prepareBot(
    botOptions,
    handler,
    settings.botSeconds * 1000,
  )({
    conversation,
    log,
    limit: (name, most, windowMs) => store.limit(`bot:${name}`, most, windowMs),
    fail: (failed, error) => void failed.send(reportFailure(log, failed.id, error)),
    upload: (url) => findUpload(store, url),
    routeUrl(path) {
      const base = settings.publicUrl ?? own?.url;
      if (!base) throw new ConfigError('publicUrl', 'missing, so the bot cannot be told of it');
      return `${base}/bot${path}`;
    },
  });
  const store = openStore(settings, log);
  const parts = { store, log, settings };
  const dispatcher = new Dispatcher(parts, bot);
  const service = new ChatService({ ...parts, authorize, bot, wake: (id) => dispatcher.wake(id) });
  const sockets = createSockets(service);

  async function close(): Promise<void> {
    service.stopping = true;
    await dispatcher.stop();
    // A round trip, so that the last replies have come back from the store to their readers.
    await store.ping().catch(() => undefined);
    service.endReaders();
    sockets.close();
    if (own) await closeServer(own.server);
    await store.close();
  }

  const relay: ChatServer = {
    handle: createRouter(service, store, bot.routes ?? []),
    upgrade(request, socket, head) {
      if (targetOf(request).path !== '/chat') return false;
      sockets.upgrade(request, socket, head);
      return true;
    },
    async listen(port, host = '127.0.0.1') {
      if (own) throw new Error(`The relay already listens at ${own.url}.`);
      await store.ping().catch((error: unknown) => {
        throw new ConfigError('redis', causeOf(error));
      });
      own = await listenAlone(relay, port, host);
      return own.url;
    },
    conversation,
    close: () => (closing ??= close()),
  };
  return relay;
}
