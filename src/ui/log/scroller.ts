/** The room left above a pinned element: enough for a field's label. */
const FIELD_MARGIN_PX = 36;
const MESSAGE_MARGIN_PX = 8;
const REVEAL_MARGIN_PX = 64;
/** The button that leads to the end covers this much of the viewport. */
const BOTTOM_MARGIN_PX = 56;

/**
 * Keeps the reader's place while content changes size: at the end when they were there, else on
 * what they are reading. Browsers' own scroll anchoring is missing from Safari and off at the top.
 */
export class Scroller {
  /** The viewport keeps to the end, or to the top of `pin` when that would scroll out of view. */
  following = true;
  pin?: Element | null;
  #lastTop = 0;
  #lastHeight = 0;
  /** The elements at the top of the viewport, innermost first, with their offsets in the content. */
  #anchors: [Element, number][] = [];
  #resumeFrame = 0;
  readonly #observer = new ResizeObserver(() => this.settle());

  constructor(
    readonly viewport: HTMLElement,
    private readonly content: Element,
    private readonly moved: () => void,
  ) {
    viewport.addEventListener('scroll', () => this.#scrolled(), { passive: true });
  }

  /** Pixels of content below the viewport. */
  get below(): number {
    const { scrollHeight, scrollTop, clientHeight } = this.viewport;
    return scrollHeight - scrollTop - clientHeight;
  }

  start(): void {
    this.#observer.observe(this.viewport);
    this.#observer.observe(this.content);
  }

  stop(): void {
    this.#observer.disconnect();
  }

  /** Puts the viewport where it belongs. It runs between layout and paint, so no jump is seen. */
  settle(): void {
    const { viewport, pin } = this;
    if (!viewport.clientHeight) return;
    if (this.following) {
      const margin = pin?.matches('.message') ? MESSAGE_MARGIN_PX : FIELD_MARGIN_PX;
      viewport.scrollTop = pin?.isConnected ? this.#offsetOf(pin) - margin : viewport.scrollHeight;
    } else {
      const [anchor, offset = 0] = this.#anchors.find(([element]) => element.isConnected) ?? [];
      const shift = anchor ? this.#offsetOf(anchor) - offset : 0;
      if (Math.abs(shift) >= 0.5) viewport.scrollTop = this.#lastTop + shift;
    }
    this.#remember();
  }

  /** Keeps to the end from the next `settle` on. */
  follow(): void {
    this.following = true;
    this.pin = undefined;
  }

  /** Stops following, and stays where the viewport now is. */
  hold(): void {
    this.following = false;
    this.#remember();
  }

  /** Holds while a press has its effect, and follows again if the end is then still in view. */
  holdBriefly(): void {
    this.hold();
    cancelAnimationFrame(this.#resumeFrame);
    this.#resumeFrame = requestAnimationFrame(() => {
      if (!this.following && this.below < 2) this.follow();
    });
  }

  /** Scrolls an element to near the top, and holds there. */
  holdAt(element: Element): void {
    this.viewport.scrollTop = this.#offsetOf(element) - REVEAL_MARGIN_PX;
    this.hold();
  }

  /** Scrolls the least that shows an element, or its top if it is too tall. */
  show(element: Element): void {
    const frame = this.viewport.getBoundingClientRect();
    const { top, bottom } = element.getBoundingClientRect();
    const showBottom = Math.max(0, bottom - frame.bottom + BOTTOM_MARGIN_PX);
    this.viewport.scrollTop += Math.min(top - frame.top - MESSAGE_MARGIN_PX, showBottom);
    this.holdBriefly();
  }

  #scrolled(): void {
    const { scrollTop, scrollHeight, clientHeight } = this.viewport;
    const step = scrollTop - this.#lastTop;
    if (Math.abs(step) < 1 || !clientHeight) return;
    // Content that shrinks and then grows again scrolls the viewport too, and that is not the reader.
    if (this.following && scrollHeight !== this.#lastHeight) return;
    // Content that grew just now can hide the end from a reader who is scrolling down to it.
    this.following = this.below < (step > 0 ? 32 : 2);
    this.pin = undefined;
    this.#lastTop = scrollTop;
    if (this.following) this.#remember();
    else this.settle();
  }

  #remember(): void {
    this.#lastTop = this.viewport.scrollTop;
    this.#lastHeight = this.viewport.scrollHeight;
    this.#anchors = [];
    if (!this.following) {
      const edge = this.viewport.getBoundingClientRect().top;
      const inView = (child: Element): boolean =>
        !child.matches('.unanchored') && child.getBoundingClientRect().bottom > edge;
      let element: Element | undefined = this.content;
      while ((element = [...element.children].find(inView))) {
        this.#anchors.unshift([element, this.#offsetOf(element)]);
      }
    }
    this.moved();
  }

  #offsetOf(element: Element): number {
    return element.getBoundingClientRect().top - this.content.getBoundingClientRect().top;
  }
}
