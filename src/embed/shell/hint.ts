/**
 * One word in Web Storage that tells the loader, with no database opened, what to do on this page:
 * reopen the panel, load when idle to hear new messages, or only leave the teaser out.
 */
export type Hint = 'open' | 'idle' | 'seen';

/** Reads the hint, or writes it when given one. `null` removes it. */
export function hint(host: Element, value?: Hint | null): string | null | undefined {
  const kind = host.getAttribute('storage')?.trim().toLowerCase();
  const key = `tessera:1:${host.id}:${host.getAttribute('endpoint')}`;
  try {
    if (kind === 'none') return null;
    const storage = kind === 'session' ? sessionStorage : localStorage;
    if (value) storage[key] = value;
    else if (value === null) storage.removeItem(key);
    return storage.getItem(key);
  } catch {
    // Storage is blocked or full, so each page starts closed.
  }
}
