/**
 * When the focused control vanishes or is disabled, browsers drop focus on `<body>`. This hands it
 * to `refocus` instead. Returns the way to stop.
 */
export function keepFocus(panel: HTMLElement, refocus: () => void): () => void {
  let last: HTMLElement | undefined;
  const usable = (element: Element): boolean =>
    element.isConnected && !element.matches(':disabled');
  const observer = new MutationObserver(() => {
    if (!last || usable(last)) return;
    const lost = last.matches(':focus') || document.activeElement === document.body;
    last = undefined;
    if (lost) refocus();
  });
  const track = (event: FocusEvent): void => {
    const target = event.target as HTMLElement;
    if (event.type === 'focusin') last = target;
    // A removal blurs first, so only afterwards is it clear whether the visitor left.
    else queueMicrotask(() => last === target && usable(target) && (last = undefined));
  };
  observer.observe(panel, { subtree: true, childList: true, attributeFilter: ['disabled'] });
  panel.addEventListener('focusin', track);
  panel.addEventListener('focusout', track);
  return () => {
    observer.disconnect();
    panel.removeEventListener('focusin', track);
    panel.removeEventListener('focusout', track);
  };
}
