const WHEEL_LINE_PX = 20;

/** Scrolls as the browser would have, had a script of the page not cancelled the event. */
export function scrollByWheel(
  path: EventTarget[],
  panel: Element,
  { deltaY, deltaMode }: WheelEvent,
): void {
  const box = path
    .slice(0, path.indexOf(panel))
    .find(
      (node): node is Element =>
        node instanceof Element &&
        node.scrollHeight > node.clientHeight &&
        getComputedStyle(node).overflowY === 'auto',
    );
  box?.scrollBy(0, deltaMode ? deltaY * WHEEL_LINE_PX : deltaY);
}
