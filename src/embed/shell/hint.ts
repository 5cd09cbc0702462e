/**
 * One word in Web Storage that tells the loader, with no database opened, what to do on this page:
 * reopen the panel, load when idle to hear new messages, or only leave the teaser out.
 */
export type Hint = 'open' | 'idle' | 'seen';

type Hints = Record<string, Hint>;

/** Reads the hint, after `change` when given one. */
export function hint(
  host: Element,
  change?: (hints: Hints, key: string) => void,
): Hint | undefined {
  const key = `tessera:1:${host.id}:${host.getAttribute('endpoint')}`;
  try {
    if (host.matches('[storage=none i]')) return;
    const hints = (host.matches('[storage=session i]') ? sessionStorage : localStorage) as Hints;
    change?.(hints, key);
    return hints[key];
  } catch {
    // Storage is blocked or full, so each page starts closed.
  }
}
