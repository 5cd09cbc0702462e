/** Where the panel takes the whole screen. panel.css has the same query. */
const smallScreen = (): MediaQueryList => matchMedia('(max-width:480px),(max-height:480px)');

/**
 * Keeps a full-screen panel on what is in view. `position: fixed` fills more than that beside a
 * phone's keyboard, and on a page that overflows sideways.
 */
function fit(dialog: HTMLElement): void {
  const viewport = window.visualViewport;
  // Pinch zoom shrinks the visual viewport too, and the panel should then be left to grow.
  dialog.style.cssText =
    dialog.matches(':modal') && viewport && viewport.scale < 1.01
      ? `top:${viewport.offsetTop}px;left:${viewport.offsetLeft}px;width:${viewport.width}px;height:${viewport.height}px`
      : '';
}

/** Refits the panel, and calls `resized`, when the screen changes. */
export function followViewport(panel: HTMLElement, resized: () => void, signal: AbortSignal): void {
  const measure = (): void => {
    panel.querySelectorAll<HTMLElement>('dialog.panel').forEach(fit);
    resized();
  };
  for (const type of ['resize', 'scroll']) {
    window.visualViewport?.addEventListener(type, measure, { signal });
  }
}

/** Whether following a link would change the page behind a full-screen panel, unseen. */
export function hidesLinkTarget(url: string): boolean {
  // A mail or phone link opens another app, and leaves the page as it is.
  return smallScreen().matches && !/^\s*(mailto|tel|sms):/i.test(url);
}

/** Opens or closes the dialog: modal on a small screen, where it hides the page. */
export function syncDialog(dialog: HTMLDialogElement, open: boolean): void {
  const modal = open && smallScreen().matches;
  if (dialog.open === open && dialog.matches(':modal') === modal) return;
  const focused = dialog.querySelector<HTMLElement>(':focus');
  if (dialog.open) dialog.close();
  if (modal) dialog.showModal();
  // Unlike `show()`, the attribute takes no focus.
  else dialog.open = open;
  fit(dialog);
  if (open) focused?.focus({ preventScroll: true });
}
