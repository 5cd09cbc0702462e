// Keeps the page's own scripts from taking the visitor's focus or wheel. The listeners capture on
// `window`, so they run before the page's listeners on `document`, capturing or not.

/** A focus trap, such as a modal's, pulls focus back when it hears of focus elsewhere. */
export function hideFromFocusTraps(root: ShadowRoot, signal: AbortSignal): void {
  const options = { capture: true, signal };
  const onFocusIn = (event: FocusEvent): void => {
    // There is none while focus is in the page's DOM, which includes what is slotted from it.
    const focused = root.activeElement;
    if (!focused) return;
    event.stopPropagation();
    // The widget's own listeners get a copy that does not leave its shadow root.
    focused.dispatchEvent(new FocusEvent('focusin', { bubbles: true }));
  };
  const onFocusOut = (event: FocusEvent): void => {
    // Only in a dialog: other parts of the page may check a field when it loses focus.
    const inDialog = (event.target as Element).closest?.('[aria-modal], [role$=dialog]');
    if (inDialog && event.relatedTarget === root.host) event.stopPropagation();
  };
  addEventListener('focusin', onFocusIn, options);
  addEventListener('focusout', onFocusOut, options);
}

/** A smooth-scrolling library cancels every wheel event that it hears, and scrolls the page. */
export function hideFromScrollLibraries(panel: Element, signal: AbortSignal): void {
  const onScrollInput = (event: Event): void => {
    const path = event.composedPath();
    if (!path.includes(panel)) return;
    event.stopImmediatePropagation();
    // A listener that came before this one has already stopped the browser from scrolling.
    if (event.defaultPrevented && event instanceof WheelEvent) {
      import('./scroll-by-wheel.js').then(
        ({ scrollByWheel }) => scrollByWheel(path, panel, event),
        console.warn,
      );
    }
  };
  for (const type of ['wheel', 'touchmove']) {
    addEventListener(type, onScrollInput, { capture: true, passive: true, signal });
  }
}
