import { resolve } from 'node:path';
import type { ZodType } from 'zod';
import { limits } from '../model/limits.js';
import { ConfigError, key, readKeys, type Keys } from './config-keys.js';
import { daySeconds } from './durations.js';
import { storeLimits } from './store/store.js';

const number = (about: string, fallback: number, least: number, most = 1e9): ZodType<number> =>
  key.number(about, least, most).default(fallback);

/** The relay's own keys. The bot's are declared by its connector. */
export const relayKeys = {
  origins: key.origins('sites that may show the chat; loopback ones by default').optional(),
  publicUrl: key.url('where visitors and bots reach the relay').optional(),
  proxies: key.number('proxies that add to X-Forwarded-For', 0, 10).optional(),
  data: key
    .text('a folder for conversations and files, or off; serve uses ./tessera-data')
    .optional(),
  redis: key.text('a redis:// URL, to share conversations between instances').optional(),
  redisPrefix: key.text('begins every Redis key; one per bot').default('tessera'),
  expireSeconds: number(
    "idle time after which a guest's conversation is deleted",
    daySeconds,
    0.01,
  ),
  historyDays: number("the same for a signed-in user's", 90, 1e-6, 36_500),
  botSeconds: number("the bot's longest silence while it answers", 60, 0.01, daySeconds),
  takeoverSeconds: number(
    "time before another instance takes a dead one's work",
    10,
    0.1,
    daySeconds,
  ),
  stopSeconds: number('time for replies under way to finish at a stop', 10, 0, daySeconds),
  messageBytes: number("size of a visitor's message", 100_000, 100, 1e7),
  messagesPerMinute: number('messages in one conversation', 120, 1),
  messageBytesPerDay: number('messages of one address or user', 30e6, 1, 1e15),
  uploadBytes: number('size of one file; 0 turns uploads off', limits.fileBytes, 0, 1e8),
  uploadsPerMinute: number('files in one conversation', 20, 1),
  uploadBytesPerDay: number('files of one address or user', 100e6, 1, 1e15),
  // A whole replay must fit, or a visitor who resumes would be disconnected every time.
  readerBytes: number('unread data at which a visitor is disconnected', 8e6, storeLimits.logBytes),
  connections: number('open sockets and event streams on one instance', 20_000, 1),
  jwtSecret: key.secret("verifies users' tokens, signed with HS256").optional(),
  jwksUrl: key.url("the public keys that verify users' tokens").optional(),
  jwtIssuer: key.text('the iss that a token must have').optional(),
  jwtAudience: key.text('the aud that a token must have').optional(),
  metricsToken: key.secret('the bearer token that opens /chat/metrics').optional(),
} satisfies Record<keyof Settings, Keys[string]>;

// Written out, so that the published types carry these keys and nothing of how they are read.
export interface Settings {
  readonly origins: readonly string[] | undefined;
  readonly publicUrl: string | undefined;
  readonly proxies: number | undefined;
  readonly redis: string | undefined;
  readonly redisPrefix: string;
  readonly expireSeconds: number;
  readonly botSeconds: number;
  readonly takeoverSeconds: number;
  readonly stopSeconds: number;
  readonly messageBytes: number;
  readonly messagesPerMinute: number;
  readonly uploadBytes: number;
  readonly uploadsPerMinute: number;
  readonly readerBytes: number;
  readonly connections: number;
  readonly data: string | undefined;
  readonly historyDays: number;
  readonly messageBytesPerDay: number;
  readonly uploadBytesPerDay: number;
  readonly jwtSecret: string | undefined;
  readonly jwksUrl: string | undefined;
  readonly jwtIssuer: string | undefined;
  readonly jwtAudience: string | undefined;
  readonly metricsToken: string | undefined;
}

export const isOff = (data: string): boolean => data.trim().toLowerCase() === 'off';

/** `data` comes out as an absolute path, or as nothing when it is off. */
export function readSettings(given: Readonly<Record<string, unknown>>): Settings {
  const settings = readKeys(relayKeys, given);
  const { redis, publicUrl } = settings;
  if (redis !== undefined && !(/^rediss?:\/\//i.test(redis) && URL.canParse(redis))) {
    throw new ConfigError('redis', 'expected a URL that begins with redis:// or rediss://');
  }
  if (!Number.isInteger(settings.proxies ?? 0)) {
    throw new ConfigError('proxies', 'expected a whole number');
  }
  const data =
    settings.data === undefined || isOff(settings.data) ? undefined : resolve(settings.data);
  if (data && redis) throw new ConfigError('data', 'give a folder or redis, not both');
  return { ...settings, data, publicUrl: publicUrl?.replace(/\/+$/, '') };
}
