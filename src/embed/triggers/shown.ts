// Which triggers a visitor has seen. A sign-out forgets that, with all else under the key's prefix.
import { keyPrefix } from '../../conversation/storage/sign-out.js';
import { storageKey } from '../sign-out.js';
import { withStorage } from '../stored-state.js';
import type { Trigger } from '../../model/triggers.js';

/** For a page whose storage is off, blocked or full. */
const inMemory = new WeakMap<Element, Map<string, number>>();

/** A trigger whose words have changed is a new one. */
function keyOf(host: Element, { id, message }: Trigger): string {
  let hash = 0;
  for (const char of id + JSON.stringify(message)) hash = (hash * 31 + char.charCodeAt(0)) >>> 0;
  return `${keyPrefix(storageKey(host))}trigger:${hash}`;
}

export function mayShow(host: Element, trigger: Trigger): boolean {
  const key = keyOf(host, trigger);
  const stored = Number(withStorage(host, (storage) => storage.getItem(key)));
  const shownAt = stored || inMemory.get(host)?.get(key);
  return !shownAt || Date.now() - shownAt >= (trigger.everyMs ?? Infinity);
}

export function markShown(host: Element, trigger: Trigger): void {
  const key = keyOf(host, trigger);
  const isStored = withStorage(host, (storage) => {
    storage.setItem(key, `${Date.now()}`);
    return true;
  });
  if (!isStored) inMemory.set(host, new Map(inMemory.get(host)).set(key, Date.now()));
}
