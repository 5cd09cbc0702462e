export type Side = 'left' | 'right';

/** A narrower page would be of no use, so the sidebar then lies over it. */
const LEAST_PAGE_PX = 320;

/** Text wraps anew when the page's width changes. This keeps the reader at their line. */
function keepingPlace(change: () => void): void {
  const anchor =
    scrollY > 0 &&
    document
      .elementsFromPoint(innerWidth / 2, innerHeight / 3)
      .find(({ localName }) => localName !== 'tessera-chat');
  const topOf = (): number => (anchor ? anchor.getBoundingClientRect().top : 0);
  const before = topOf();
  change();
  const moved = topOf() - before;
  if (moved) scrollBy({ top: moved, behavior: 'instant' });
}

/** The room that the page gives up. It is a sheet of its own, so the page's styles are never edited. */
export class PageRoom {
  readonly #sheet = new CSSStyleSheet();
  #rules = '';

  /** A width of 0 gives the room back. */
  set(side: Side, width: number): void {
    const rules =
      width && innerWidth - width >= LEAST_PAGE_PX
        ? `@media screen { :root {
            --tessera-sidebar-width: ${width}px;
            margin-${side}: ${width}px !important;
            width: auto !important;
          } }`
        : '';
    if (rules === this.#rules) return;
    this.#rules = rules;
    keepingPlace(() => {
      this.#sheet.replaceSync(rules);
      const others = document.adoptedStyleSheets.filter((sheet) => sheet !== this.#sheet);
      document.adoptedStyleSheets = rules ? [...others, this.#sheet] : others;
    });
  }
}
