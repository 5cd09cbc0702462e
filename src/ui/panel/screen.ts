/** Where the panel takes the whole screen. panel.css has the same query. */
export const smallScreen = (): MediaQueryList => matchMedia('(max-width:480px),(max-height:480px)');

/**
 * Keeps `--_top` and `--_height` on the part of the screen that a phone's keyboard leaves free, and
 * calls `resized` when the screen changes.
 */
export function followViewport(
  panel: HTMLElement,
  resized: () => void,
  until: AbortController,
): void {
  const viewport = visualViewport;
  const measure = (): void => {
    // Pinch zoom shrinks the visual viewport too, and the panel should then be left to grow.
    const free = viewport && viewport.scale < 1.01 && viewport.height < innerHeight - 1;
    panel.style.cssText = free
      ? `--_top:${viewport.offsetTop}px;--_height:${viewport.height}px`
      : '';
    resized();
  };
  for (const type of ['resize', 'scroll']) viewport?.addEventListener(type, measure, until);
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
  if (open) focused?.focus({ preventScroll: true });
}
