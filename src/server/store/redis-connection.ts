import type { RedisClientType } from 'redis';
import { causeOf } from '../../model/json.js';
import type { Logger } from '../log.js';

const commandMs = 10_000;

interface Connected {
  readonly commands: RedisClientType;
  readonly subscriber: RedisClientType;
  /** Makes a command's strings come back as bytes. */
  readonly asBytes: Parameters<RedisClientType['sendCommand']>[1];
}

/** Two connections to Redis that mend themselves. While they are down, every call fails at once. */
export class RedisConnection {
  private readonly connected: Promise<Connected>;
  private failure?: string;

  /** `onMissed` is called when published messages may have been missed. */
  constructor(
    url: string,
    private readonly log: Logger,
    onMissed: () => void,
  ) {
    this.connected = this.connect(url, onMissed);
  }

  send<Result>(command: (string | Buffer)[], bytes = false): Promise<Result> {
    return this.use(({ commands, asBytes }) =>
      commands.sendCommand<Result>(command, bytes ? asBytes : undefined),
    );
  }

  /** Rejects unless both connections work. */
  ping(): Promise<unknown> {
    return this.use(({ commands, subscriber }) => {
      if (!subscriber.isReady) throw new Error('The subscriber is offline');
      return commands.sendCommand(['PING']);
    });
  }

  subscribe(channel: string, listener: (message: string) => void): Promise<void> {
    return this.use(({ subscriber }) => {
      if (!subscriber.isReady) throw new Error('The subscriber is offline');
      return subscriber.subscribe(channel, listener);
    });
  }

  /** Never rejects. While Redis is away it waits, or the client would subscribe again. */
  async unsubscribe(channel: string, listener: (message: string) => void): Promise<void> {
    const { subscriber } = await this.connected;
    if (!subscriber.isReady) await new Promise((resolve) => subscriber.once('ready', resolve));
    await subscriber.unsubscribe(channel, listener).catch(() => undefined);
  }

  async close(): Promise<void> {
    const { commands, subscriber } = await this.connected;
    for (const client of [commands, subscriber]) if (client.isOpen) client.destroy();
  }

  private async use<Result>(work: (connected: Connected) => Promise<Result>): Promise<Result> {
    const connected = await this.connected;
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(new Error(`no answer in ${commandMs} ms`)), commandMs);
    });
    try {
      return await Promise.race([work(connected), late]);
    } catch (error) {
      throw new Error(`Redis failed: ${this.failure ?? causeOf(error)}`, { cause: error });
    } finally {
      clearTimeout(timer);
    }
  }

  /** Resolves after the first attempt, whatever came of it. */
  private async connect(url: string, onMissed: () => void): Promise<Connected> {
    const { createClient, RESP_TYPES } = await import('redis');
    const open = async (onError?: () => void): Promise<RedisClientType> => {
      const client = createClient({
        url,
        RESP: 2,
        disableOfflineQueue: true,
        socket: { reconnectStrategy: (retries) => Math.min(50 * 2 ** retries, 2000) },
      }) as unknown as RedisClientType;
      client.setMaxListeners(0);
      await new Promise<void>((resolve) => {
        client.on('error', (error: NodeJS.ErrnoException) => {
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
    const [commands, subscriber] = await Promise.all([open(), open(onMissed)]);
    return { commands, subscriber, asBytes: { typeMapping: { [RESP_TYPES.BLOB_STRING]: Buffer } } };
  }
}
