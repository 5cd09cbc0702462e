import { causeOf } from '../model/json.js';
import { ConfigError } from './config-keys.js';
import { DataFolder } from './data-folder.js';
import { dayMs } from './durations.js';
import type { Logger } from './log.js';
import type { Settings } from './settings.js';
import { createMemoryStore } from './store/memory.js';
import { RedisStore } from './store/redis/store.js';
import type { Retention, Store } from './store/store.js';

export function retentionOf({ expireSeconds, historyDays }: Settings): Retention {
  return { expireMs: Math.ceil(expireSeconds * 1000), historyMs: Math.ceil(historyDays * dayMs) };
}

/** Redis, or else memory, which also stands in for a data folder that cannot be opened. */
export function createStore(settings: Settings, log: Logger): Store {
  const { redis: url, redisPrefix: prefix } = settings;
  const common = { ...retentionOf(settings), log };
  const leaseMs = Math.ceil(settings.takeoverSeconds * 1000);
  return url ? new RedisStore({ ...common, url, prefix, leaseMs }) : createMemoryStore(common);
}

/**
 * Resolves to nothing, with a warning, when the folder is read-only or in use. Rejects when it
 * holds data that this release cannot read, since going on without that would look like a loss.
 */
export async function openDataFolder(
  folder: string,
  settings: Settings,
  log: Logger,
): Promise<DataFolder | undefined> {
  try {
    return await DataFolder.open({ ...retentionOf(settings), folder, log });
  } catch (error) {
    if (error instanceof ConfigError) throw error;
    const hint = 'The relay runs from memory, and keeps nothing across a restart.';
    log.warn('data-unavailable', { folder, cause: causeOf(error), hint });
    return undefined;
  }
}
