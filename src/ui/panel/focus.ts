/**
 * When the focused control vanishes or is disabled, browsers drop focus on `<body>`. This hands it
 * to `refocus` instead.
 */
export function keepFocus(panel: HTMLElement, refocus: () => void): void {
  let last: HTMLElement | undefined;
  const usable = (element: Element): boolean =>
    element.isConnected && !element.matches(':disabled');
  new MutationObserver(() => {
    if (!last || usable(last)) return;
    const lost = last.matches(':focus') || document.activeElement === document.body;
    last = undefined;
    if (lost) refocus();
  }).observe(panel, { subtree: true, childList: true, attributeFilter: ['disabled'] });
  panel.addEventListener('focusin', ({ target }) => (last = target as HTMLElement));
  // A removal blurs first, so only afterwards is it clear whether the visitor left.
  panel.addEventListener('focusout', ({ target }) =>
    queueMicrotask(() => last === target && usable(last) && (last = undefined)),
  );
}
