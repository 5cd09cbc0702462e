/** Calls `stop` when the control that could stop it is gone: the panel has closed, or the page is left. */
export function whenOutOfSight(control: Element, stop: () => void, signal: AbortSignal): void {
  const observer = new ResizeObserver(() => control.getClientRects().length || stop());
  observer.observe(control);
  signal.addEventListener('abort', () => observer.disconnect());
  addEventListener('pagehide', stop, { signal });
}
