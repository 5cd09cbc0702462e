import { attempt } from '../model/attempt.js';

/**
 * One word in Web Storage, so that the loader knows of a conversation without opening a database.
 * - `seen`: there is none, and the visitor has dismissed the teaser.
 * - `idle`: one is under way.
 * - `idle-text`: one is under way, and its field is empty and takes ordinary text.
 * - `open`: as `idle`, with the panel open. Only release 0.1 writes it.
 */
export type StoredState = 'seen' | 'idle' | 'idle-text' | 'open';

const stateKey = (host: Element): string => `tessera:1:${host.id}:${host.getAttribute('endpoint')}`;

/** Runs `task` on the Web Storage that the owner chose, unless that is none, blocked or full. */
export function withStorage<Result>(
  host: Element,
  task: (storage: Storage, key: string) => Result,
): Result | undefined {
  if (host.matches('[storage~=none i]')) return undefined;
  return attempt(() =>
    task(host.matches('[storage~=session i]') ? sessionStorage : localStorage, stateKey(host)),
  );
}

export const readState = (host: Element): StoredState | undefined =>
  withStorage(host, (storage, key) => storage[key] as StoredState | undefined);

export const hasConversation = (host: Element): boolean => (readState(host) ?? 'seen') !== 'seen';
