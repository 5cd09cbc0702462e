import { useRedis } from './redis.js';
import { folderOf } from './folder.js';

/** For each kind of store, a function that gives the relay's options for a new, empty one. */
export function useStores() {
  return { memory: () => ({}), SQLite: () => ({ data: folderOf({}) }), Redis: useRedis() };
}
