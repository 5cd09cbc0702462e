// The loader's part in a change of visitor. It cannot wait for the panel's code, or for storage.
import { ownerOf, signOut } from '../conversation/storage/sign-out.js';
import { isAnotherVisitor } from '../conversation/state/visitor.js';
import type { Visitor } from '../model/message.js';
import { hasConversation, withStorage } from './stored-state.js';

/** The loader and the runtime are separate bundles, so they share this through the element. */
const NAMED_AT = Symbol.for('tessera.namedAt');

/** Names the stored conversation: the backend, and which of the page's widgets for it this is. */
export function storageKey(host: Element): string {
  const twins = [
    ...(host.getRootNode() as ParentNode).querySelectorAll<Element>('tessera-chat'),
  ].filter(
    (other) =>
      other.id === host.id && other.getAttribute('endpoint') === host.getAttribute('endpoint'),
  );
  const backend = ['endpoint', 'adapter', 'project', 'bot', 'identity'].map((name) =>
    host.getAttribute(name)?.trim(),
  );
  // An element that is not on the page yet will be the first.
  return [...backend, host.id, Math.max(twins.indexOf(host), 0)].join('|');
}

/** The page has just said who its visitor is: by loading, by a token or headers, or by a call. */
export function markVisitorNamed(host: Element): void {
  Reflect.set(host, NAMED_AT, Date.now());
}

export const visitorNamedAt = (host: Element): number =>
  (Reflect.get(host, NAMED_AT) as number | undefined) ?? Infinity;

/** Whether the stored conversation belongs to somebody other than the argument of `identify()`. */
export const isOwnedByAnother = (host: Element, visitor: unknown): boolean =>
  !!withStorage(host, (storage) =>
    isAnotherVisitor(ownerOf(storageKey(host), storage), visitor as Visitor),
  );

export function signOutOfStorage(host: Element): void {
  if (hasConversation(host)) withStorage(host, (storage, key) => storage.removeItem(key));
  signOut(storageKey(host), !!withStorage(host, () => true));
}
