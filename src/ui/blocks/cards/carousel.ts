import { html, nothing } from 'lit';
import type { CarouselBlock } from '../../../model/blocks.js';
import { define } from '../../element.js';
import { icon } from '../../icon.js';
import { chevronLeft, chevronRight } from '../../icons.js';
import { BlockElement } from '../element.js';
import { withStyles } from '../common.js';
import { renderCard, withoutAmbiguousChoice } from './card.js';
import css from './carousel.css?inline';

const plus = 'M12 5v14m-7-7h14';

class CarouselElement extends BlockElement<CarouselBlock> {
  static override properties = {
    pages: { state: true },
    atStart: { state: true },
    atEnd: { state: true },
  };

  pages = 1;
  atStart = true;
  atEnd = true;
  #resizes = new ResizeObserver(() => this.#measure());

  get #track(): HTMLElement {
    return this.querySelector('.carousel-track') as HTMLElement;
  }

  get #shown(): number {
    const { cards, pageSize = 0 } = this.block;
    return pageSize >= 1 ? Math.floor(pageSize) * this.pages : cards.length;
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.#resizes.observe(this);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#resizes.disconnect();
  }

  #measure(): void {
    const { scrollLeft, scrollWidth, clientWidth } = this.#track;
    // Right to left, the offset counts down from zero.
    const offset = Math.abs(scrollLeft);
    this.atStart = offset < 2;
    this.atEnd = offset > scrollWidth - clientWidth - 2;
  }

  /** Moves by as many whole cards as are in view. The snap points settle the rest. */
  #step(direction: number): void {
    const track = this.#track;
    const card = track.firstElementChild?.clientWidth ?? 1;
    const sign = getComputedStyle(track).direction === 'rtl' ? -direction : direction;
    track.scrollBy({ left: sign * card * Math.max(1, Math.floor(track.clientWidth / card)) });
  }

  /** Scrolls to the focused card. A browser would not, when part of the control is in view. */
  #showFocusedCard(event: FocusEvent): void {
    const target = event.target as Element;
    if (!target.matches(':focus-visible')) return;
    target.closest('.carousel-track > *')?.scrollIntoView({ block: 'nearest', inline: 'start' });
  }

  async #showMore(): Promise<void> {
    const first = this.#shown;
    this.pages++;
    await this.updateComplete;
    const slide = this.#track.children[first] as HTMLElement | undefined;
    slide?.focus({ preventScroll: true });
    slide?.scrollIntoView({ block: 'nearest', inline: 'start' });
    this.#measure();
  }

  /** Uses `aria-disabled`, because `disabled` would take the focus away at the last card. */
  #renderArrow(name: 'previous' | 'next', path: string, atLimit: boolean): unknown {
    return html`<button
      type="button"
      class="carousel-arrow repeats carousel-${name}"
      aria-label=${this.context.t(name)}
      aria-disabled=${atLimit}
      tabindex=${atLimit ? -1 : 0}
      @click=${() => this.#step(name === 'next' ? 1 : -1)}
    >
      ${icon(path, 'flips')}
    </button>`;
  }

  override render(): unknown {
    const { cards } = this.block;
    const { t } = this.context;
    const context = withoutAmbiguousChoice(this.context, cards);
    const slides = cards
      .slice(0, this.#shown)
      .map(
        (card, at) =>
          html`<div
            class="carousel-slide"
            role="group"
            tabindex="-1"
            aria-label=${t('outOf', { count: at + 1, total: cards.length })}
          >
            ${renderCard(card, context)}
          </div>`,
      );
    const more = html`<button type="button" class="carousel-more" @click=${this.#showMore}>
      ${icon(plus)}${t('showMore')}
    </button>`;
    return html`<div
        class="carousel-track"
        role="group"
        tabindex="0"
        aria-label=${t('cards')}
        @scroll=${this.#measure}
        @focusin=${this.#showFocusedCard}
      >
        ${slides}${slides.length < cards.length ? more : nothing}
      </div>
      ${this.#renderArrow('previous', chevronLeft, this.atStart)}
      ${this.#renderArrow('next', chevronRight, this.atEnd)}`;
  }
}
define('tessera-carousel', CarouselElement);

export const renderCarousel = withStyles<'carousel'>(css, (block, context) =>
  block.cards.length > 1
    ? html`<tessera-carousel
        class="carousel"
        .block=${block}
        .context=${context}
      ></tessera-carousel>`
    : block.cards.map((card) => renderCard(card, context)),
);
