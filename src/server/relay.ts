import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import { Readable, type Duplex } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { causeOf } from '../model/json.js';
import { prepareBot } from './bot.js';
import { ConfigError } from './config-keys.js';
import type { Upload } from './connectors/connector.js';
import type { RelayContext } from './context.js';
import type { Conversation, Handler } from './conversation.js';
import type { DataFolder } from './data-folder.js';
import { Dispatcher } from './dispatcher.js';
import { reportFailure } from './failure.js';
import { deleteUser, exportUser, type UserExport } from './history/user-data.js';
import { createLogger, writeJsonLine, type LogEntry } from './log.js';
import { Metrics } from './metrics.js';
import { checkPlaces } from './misplaced-keys.js';
import { createStore, openDataFolder } from './open-store.js';
import { closeServer, listenAlone } from './own-server.js';
import { targetOf } from './requests.js';
import { createRouter } from './router.js';
import { readSettings, relayKeys, type Settings } from './settings.js';
import type { Store } from './store/store.js';
import { conversationIdPattern, storedConversation } from './stored-conversation.js';
import { createFindUser, type Identify } from './users.js';
import { Access, type Authorize } from './wire/access.js';
import { ChatService } from './wire/chat-service.js';
import { findUpload } from './wire/downloads.js';
import { createSockets } from './wire/socket.js';

export interface ChatServerOptions extends Partial<Settings> {
  /** Answers each message. Beside a `bot`, it gets what that connector passes on. */
  readonly handler?: Handler;
  /** A bot that runs elsewhere: the connector's `type`, and its keys. */
  readonly bot?: { readonly type: string; readonly [key: string]: unknown };
  /** Asked before every message, upload and resume. Everyone is let in by default. */
  readonly authorize?: Authorize;
  /** Says which user a token belongs to, in place of `jwtSecret` or `jwksUrl`. */
  readonly identify?: Identify;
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
  /** All that the relay keeps of a signed-in user. */
  exportUser(id: string): Promise<UserExport>;
  /** Deletes a signed-in user's conversations and files. Resolves to the number of conversations. */
  deleteUser(id: string): Promise<number>;
  /** Refuses new messages, lets replies under way finish, and ends every connection. */
  close(): Promise<void>;
}

async function uploadAt(store: Store, url: string): Promise<Upload | undefined> {
  const file = await findUpload(store, url);
  return file && { ...file, read: () => buffer(Readable.from(store.readFile(file, 0, file.size))) };
}

/** Puts the parts of a relay together. The command also reads its `context`. */
export function createRelay(options: ChatServerOptions): {
  chat: ChatServer;
  context: RelayContext;
} {
  const {
    handler,
    bot: botOptions,
    authorize,
    identify,
    log: write = writeJsonLine,
    ...rest
  } = options;
  for (const [key, value] of Object.entries({ handler, authorize, identify, log: write })) {
    if (value !== undefined && typeof value !== 'function') {
      throw new ConfigError(key, 'expected a function');
    }
  }
  checkPlaces(relayKeys, rest, botOptions);
  const settings = readSettings(rest);
  const log = createLogger(write);
  const findUser = createFindUser(settings, identify, log);
  let own: { server: Server; url: string } | undefined;
  let folder: DataFolder | undefined;
  let closing: Promise<void> | undefined;

  const conversation: ChatServer['conversation'] = async (id) => {
    await opened;
    const exists = conversationIdPattern.test(id) && (await context.store.has(id));
    return exists ? storedConversation(id, context) : undefined;
  };
  // Before the store, so that a wrong key leaves no connection open.
  const startBot = prepareBot(botOptions, handler, settings.botSeconds * 1000);
  const bot = startBot({
    conversation,
    log,
    limit: (name, ...rest) => context.store.limit(`bot:${name}`, ...rest),
    acquire: (name, most) => context.store.acquire(`bot:${name}`, most),
    fail: (failed, error) => void failed.send(reportFailure(context, failed.id, error)),
    upload: (url) => uploadAt(context.store, url),
    routeUrl(path) {
      const base = settings.publicUrl ?? own?.url;
      if (!base) throw new ConfigError('publicUrl', 'missing, so the bot cannot be told of it');
      return `${base}/bot${path}`;
    },
  });
  const context: RelayContext = {
    store: createStore(settings, log),
    log,
    settings,
    metrics: new Metrics(log, !!settings.metricsToken),
    keepsHistory: !!findUser,
    stopping: false,
    closed: false,
  };
  const dispatcher = new Dispatcher(context, bot);
  const access = new Access(context, authorize, findUser);
  const service = new ChatService(context, access, bot, (id) => dispatcher.wake(id));

  async function open(): Promise<void> {
    folder = settings.data ? await openDataFolder(settings.data, settings, log) : undefined;
    if (!folder) return;
    await context.store.close();
    context.store = folder.store;
  }
  const opened = open();
  // Every request and `listen` then fail with the same error.
  opened.catch((error: unknown) => log.error('data-failed', { cause: causeOf(error) }));
  const sockets = createSockets(service, opened);

  async function close(): Promise<void> {
    context.stopping = true;
    await opened.catch(() => undefined);
    await dispatcher.stop();
    // A round trip, so that the last replies have come back from the store to their clients.
    await context.store.ping().catch(() => undefined);
    service.clients.endAll();
    sockets.close();
    if (own) await closeServer(own.server);
    context.closed = true;
    await (folder ?? context.store).close();
  }

  const chat: ChatServer = {
    handle: createRouter(service, bot.routes ?? [], opened),
    upgrade(request, socket, head) {
      if (targetOf(request).path !== '/chat') return false;
      sockets.upgrade(request, socket, head);
      return true;
    },
    async listen(port, host = '127.0.0.1') {
      if (own) throw new Error(`The relay already listens at ${own.url}.`);
      await opened;
      await context.store.ping().catch((error: unknown) => {
        throw new ConfigError(settings.redis ? 'redis' : 'data', causeOf(error));
      });
      own = await listenAlone(chat, port, host);
      dispatcher.sweep();
      return own.url;
    },
    conversation,
    exportUser: (id) => opened.then(() => exportUser(context.store, String(id))),
    deleteUser: (id) => opened.then(() => deleteUser(context.store, String(id))),
    close: () => (closing ??= close()),
  };
  return { chat, context };
}
