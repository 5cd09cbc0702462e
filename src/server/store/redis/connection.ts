import type { RedisClientType } from 'redis';
import { causeOf } from '../../../model/json.js';
import type { Logger } from '../../log.js';

const commandMs = 10_000;
/** While the address still leads to a replica, it is dialled again no oftener than this. */
const redialMs = 1000;

interface Connected {
  readonly commands: RedisClientType;
  readonly subscriber: RedisClientType;
  /** Makes a command's strings come back as bytes. */
  readonly asBytes: Parameters<RedisClientType['sendCommand']>[1];
}

function hangUp({ commands, subscriber }: Connected): void {
  for (const client of [commands, subscriber]) if (client.isOpen) client.destroy();
}

class Silence extends Error {
  constructor() {
    super(`no answer in ${commandMs} ms`);
  }
}

/** Calls `onSilence` when a server accepts the connection and then never answers the handshake. */
function watchHandshake(client: RedisClientType, onSilence: () => void): void {
  let timer: NodeJS.Timeout | undefined;
  for (const event of ['connect', 'ready', 'error', 'end']) {
    client.on(event, () => clearTimeout(timer));
  }
  client.on('connect', () => (timer = setTimeout(onSilence, commandMs).unref()));
}

/** Two connections to Redis that reconnect by themselves. While they are down, every call fails at once. */
export class RedisConnection {
  private connected: Promise<Connected>;
  private failure?: string;
  private dialledAt = 0;
  private closed = false;

  /** `onMissed` is called when published messages may have been missed. */
  constructor(
    private readonly url: string,
    private readonly log: Logger,
    private readonly onMissed: () => void,
  ) {
    this.connected = this.connect();
  }

  send<Result>(command: (string | Buffer)[], bytes = false): Promise<Result> {
    return this.use(({ commands, asBytes }) =>
      commands.sendCommand<Result>(command, bytes ? asBytes : undefined),
    );
  }

  /** Rejects unless both connections work. */
  async ping(): Promise<void> {
    await this.use(({ commands, subscriber }) => {
      if (!subscriber.isReady) throw new Error('The subscriber is offline');
      return commands.sendCommand(['PING']);
    });
  }

  subscribe(
    channel: string,
    listener: (message: string) => void,
  ): { started: Promise<void>; end(): void } {
    const { connected } = this;
    const started = this.use(({ subscriber }) => {
      if (!subscriber.isReady) throw new Error('The subscriber is offline');
      return subscriber.subscribe(channel, listener);
    });
    const unsubscribe = async (): Promise<void> => {
      const { subscriber } = await connected;
      if (!subscriber.isOpen) return;
      // While Redis is away this waits, or the client would subscribe again when it is back.
      if (!subscriber.isReady) await new Promise((resolve) => subscriber.once('ready', resolve));
      await subscriber.unsubscribe(channel, listener).catch(() => undefined);
    };
    return { started, end: () => void started.then(unsubscribe, unsubscribe) };
  }

  async close(): Promise<void> {
    this.closed = true;
    hangUp(await this.connected);
  }

  /** A demoted or frozen primary keeps its connections open, while its address moves to a new one. */
  private redial(
    failed: Promise<Connected>,
    event: 'redis-read-only' | 'redis-silent',
    cause: string,
  ): void {
    if (this.closed || failed !== this.connected) return;
    if (event === 'redis-read-only' && Date.now() - this.dialledAt < redialMs) return;
    this.dialledAt = Date.now();
    this.log.warn(event, { cause });
    void failed.then(hangUp);
    this.connected = this.connect();
    this.onMissed();
  }

  private async use<Result>(work: (connected: Connected) => Promise<Result>): Promise<Result> {
    const dialled = this.connected;
    const connected = await dialled;
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Silence()), commandMs);
    });
    try {
      return await Promise.race([work(connected), late]);
    } catch (error) {
      const cause = causeOf(error);
      if (error instanceof Silence) this.redial(dialled, 'redis-silent', cause);
      if (/\b(READONLY|MASTERDOWN)\b/.test(cause)) this.redial(dialled, 'redis-read-only', cause);
      throw new Error(`Redis failed: ${this.failure ?? cause}`, { cause: error });
    } finally {
      clearTimeout(timer);
    }
  }

  /** Resolves after the first attempt, whatever came of it. */
  private async connect(): Promise<Connected> {
    const { createClient, RESP_TYPES } = await import('redis');
    // By now this is the promise that this call returned.
    const dialled = this.connected;
    const open = async (onError?: () => void): Promise<RedisClientType> => {
      const client = createClient({
        url: this.url,
        RESP: 2,
        disableOfflineQueue: true,
        socket: { reconnectStrategy: (retries) => Math.min(50 * 2 ** retries, 2000) },
      }) as unknown as RedisClientType;
      client.setMaxListeners(0);
      await new Promise<void>((resolve) => {
        watchHandshake(client, () => {
          resolve();
          this.redial(dialled, 'redis-silent', new Silence().message);
        });
        client.on('error', (error: NodeJS.ErrnoException) => {
          // Hanging up in mid-handshake is reported as an error too.
          if (!client.isOpen) return resolve();
          const cause = error.message || (error.code ?? 'no connection');
          if (!this.failure) this.log.error('redis-lost', { cause });
          this.failure = cause;
          onError?.();
          resolve();
        });
        client.on('ready', () => {
          if (this.failure) this.log.info('redis-back');
          this.failure = undefined;
          resolve();
        });
        client.connect().catch(() => resolve());
      });
      return client;
    };
    const [commands, subscriber] = await Promise.all([open(), open(this.onMissed)]);
    return { commands, subscriber, asBytes: { typeMapping: { [RESP_TYPES.BLOB_STRING]: Buffer } } };
  }
}
