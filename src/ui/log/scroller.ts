/**
 * Keeps the reader's place while content changes size: at the end when they were there, else on
 * what they are reading. Browsers' own scroll anchoring is missing from Safari and off at the top.
 */
export class Scroller {
  /** The view keeps to the end, or to the top of `pin` when that would scroll out of view. */
  following = true;
  pin?: Element | null;
  #lastTop = 0;
  #lastHeight = 0;
  /** The elements at the top of the view, innermost first, with their places in the content. */
  #anchors: [Element, number][] = [];
  readonly #observer = new ResizeObserver(() => this.settle());

  constructor(
    readonly view: HTMLElement,
    private readonly content: Element,
    private readonly moved: () => void,
  ) {
    view.addEventListener('scroll', () => this.#scrolled(), { passive: true });
    this.#observer.observe(view);
    this.#observer.observe(content);
  }

  /** Pixels of content below the view. */
  get below(): number {
    const { scrollHeight, scrollTop, clientHeight } = this.view;
    return scrollHeight - scrollTop - clientHeight;
  }

  stop(): void {
    this.#observer.disconnect();
  }

  /** Runs after layout and before paint, so no jump is ever seen. */
  settle(): void {
    const { view, pin } = this;
    if (!view.clientHeight) return;
    if (this.following) {
      view.scrollTop = pin?.isConnected ? this.#placeOf(pin) - 8 : view.scrollHeight;
    } else {
      const [anchor, place = 0] = this.#anchors.find(([element]) => element.isConnected) ?? [];
      const shift = anchor ? this.#placeOf(anchor) - place : 0;
      if (Math.abs(shift) >= 0.5) view.scrollTop = this.#lastTop + shift;
    }
    this.#remember();
  }

  /** Stops following, and stays where the view now is. */
  hold(): void {
    this.following = false;
    this.#remember();
  }

  #scrolled(): void {
    const { scrollTop, scrollHeight, clientHeight } = this.view;
    const step = scrollTop - this.#lastTop;
    if (Math.abs(step) < 1 || !clientHeight) return;
    // Content that shrinks and then grows again moves the view too, and that is not the reader.
    if (this.following && scrollHeight !== this.#lastHeight) return;
    // Content that grew just now can hide the end from a reader who is scrolling down to it.
    this.following = this.below < (step > 0 ? 32 : 2);
    this.pin = undefined;
    this.#lastTop = scrollTop;
    if (this.following) this.#remember();
    else this.settle();
  }

  #remember(): void {
    this.#lastTop = this.view.scrollTop;
    this.#lastHeight = this.view.scrollHeight;
    this.#anchors = [];
    if (!this.following) {
      const edge = this.view.getBoundingClientRect().top;
      const inView = (child: Element): boolean =>
        !child.matches('.unanchored') && child.getBoundingClientRect().bottom > edge;
      let element: Element | undefined = this.content;
      while ((element = [...element.children].find(inView))) {
        this.#anchors.unshift([element, this.#placeOf(element)]);
      }
    }
    this.moved();
  }

  #placeOf(element: Element): number {
    return element.getBoundingClientRect().top - this.content.getBoundingClientRect().top;
  }
}
