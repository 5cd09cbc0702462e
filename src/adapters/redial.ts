import { backOff } from '../model/back-off.js';

export interface Redial {
  /** Dials again after a pause that grows with each failure, or at once when the network is back. */
  later(atLeastMs?: number): void;
  /** The connection is up. If it lasts, the next pause is short again. */
  connected(): void;
}

/** Schedules `dial` until `signal` aborts. */
export function createRedial(dial: () => void, signal: AbortSignal): Redial {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let failures = 0;
  let since = Infinity;

  function now(): void {
    if (timer === undefined) return;
    clearTimeout(timer);
    timer = undefined;
    if (!signal.aborted) dial();
  }
  globalThis.addEventListener?.('online', now, { signal });
  signal.addEventListener('abort', now);

  return {
    connected: () => void (since = Date.now()),
    later(atLeastMs = 0) {
      // A server that accepts and hangs up at once is not called in a tight loop.
      if (Date.now() - since > 5000) failures = 0;
      since = Infinity;
      clearTimeout(timer);
      if (!signal.aborted) timer = setTimeout(now, Math.max(backOff(failures++), atLeastMs));
    },
  };
}
