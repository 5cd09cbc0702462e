// The loader's part in a change of visitor. It cannot wait for the panel's code, or for storage.
import { belongsToAnother, lastSignOut, signOut } from '../conversation/storage/sign-out.js';
import { isRecord } from '../model/json.js';

/** The loader and the panel's code are separate bundles, so they share this through the element. */
const NAMED_AT = Symbol.for('tessera.namedAt');

/** Names the stored conversation: the backend, and which of the page's widgets for it this is. */
export function storageKey(host: Element): string {
  const twins = [...(host.getRootNode() as ParentNode).querySelectorAll('tessera-chat')].filter(
    (other) =>
      other.id === host.id && other.getAttribute('endpoint') === host.getAttribute('endpoint'),
  );
  const backend = ['endpoint', 'adapter', 'project', 'bot', 'identity'].map((name) =>
    host.getAttribute(name)?.trim(),
  );
  // An element that waits for the page's body will be the first.
  const place = Math.max(twins.indexOf(host as (typeof twins)[number]), 0);
  return [...backend, host.id, place].join('|');
}

/** The page has just said who its visitor is: by loading, by a token or headers, or by a call. */
export function markVisitorNamed(host: Element): void {
  Reflect.set(host, NAMED_AT, Date.now());
}

export const visitorNamedAt = (host: Element): number =>
  (Reflect.get(host, NAMED_AT) as number | undefined) ?? Infinity;

/** Another tab has signed out since this page named its visitor. */
export function signedOutElsewhere(host: Element): boolean {
  const time = lastSignOut(storageKey(host));
  return visitorNamedAt(host) < time && time <= Date.now();
}

/** Signs out, or with `visitor` only if the stored conversation is another's. Tells whether it did. */
export function signOutNow(host: Element, visitor?: unknown): boolean {
  const key = storageKey(host);
  const area = (): Storage => (host.matches('[storage=session i]') ? sessionStorage : localStorage);
  const due = !visitor || (isRecord(visitor) && belongsToAnother(key, area, visitor));
  if (due) signOut(key, !host.matches('[storage=none i]'));
  return due;
}
