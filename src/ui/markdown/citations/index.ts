import { html, nothing } from 'lit';
import type { Drawing } from '../drawing.js';
import type { ChatToken } from '../tokens.js';
import css from './citations.css?inline';
import { targetsOf, type Target } from './targets.js';

export { syntax } from './syntax.js';

/** A longer title is cut, so that its tooltip stays small. */
const TITLE_CHARS = 200;
/** The room that a tooltip needs above its mark. */
const TOOLTIP_HEIGHT = 96;

/** Shows the title by the mark, and inside the width of the text, so that the log clips none of it. */
function showTitle({ currentTarget }: Event): void {
  const mark = currentTarget as HTMLElement;
  const text = mark.closest('.markdown')?.getBoundingClientRect();
  if (!text) return;
  const box = mark.getBoundingClientRect();
  const top = mark.closest('.log')?.getBoundingClientRect().top ?? 0;
  const isBelow = box.top - top < TOOLTIP_HEIGHT;
  const along = Math.min(Math.max((box.left + box.width / 2 - text.left) / text.width, 0), 1);
  mark.style.setProperty('--_along', `${along * 100}%`);
  mark.style.setProperty('--_top', `${(isBelow ? box.bottom : box.top) - text.top}px`);
  mark.dataset.tooltip = isBelow ? 'below' : 'above';
}

function hideTitle(event: Event): void {
  const mark = event.currentTarget as HTMLElement;
  if (event instanceof KeyboardEvent) {
    if (event.key !== 'Escape' || !mark.dataset.tooltip) return;
    // This Escape closes the tooltip, and the next one the panel.
    event.stopPropagation();
  } else if (event.type === 'mouseleave' && mark.matches(':focus-visible')) return;
  delete mark.dataset.tooltip;
}

function goToFootnote(event: Event, number: string): void {
  const notes = (event.currentTarget as Element).closest('.markdown');
  notes?.querySelector<HTMLElement>(`.footnote[data-number="${number}"]`)?.focus();
}

function renderMark({ label, title: whole, url, isFootnote }: Target, drawing: Drawing): unknown {
  const title = whole && whole.length > TITLE_CHARS ? `${whole.slice(0, TITLE_CHARS)}…` : whole;
  const name = title && title !== label ? `${label}: ${title}` : label;
  const inside = html`<span dir="auto">${label}</span>`;
  if (!title && !url) return html`<span class="citation">${inside}</span>`;
  const press = (event: Event): void =>
    isFootnote ? goToFootnote(event, label) : showTitle(event);
  // prettier-ignore
  return url
    ? html`<a class="citation" href=${url} target=${drawing.linkTarget} rel="noopener noreferrer" aria-label=${name} data-title=${title ?? nothing} @mouseenter=${showTitle} @focus=${showTitle} @mouseleave=${hideTitle} @blur=${hideTitle} @keydown=${hideTitle}>${inside}</a>`
    : html`<button type="button" class="citation" aria-label=${name} data-title=${title ?? nothing} @click=${press} @mouseenter=${showTitle} @focus=${showTitle} @mouseleave=${hideTitle} @blur=${hideTitle} @keydown=${hideTitle}>${inside}</button>`;
}

/** A note, or a small mark for each source or note that is cited. */
export function render(token: ChatToken, drawing: Drawing): unknown {
  if (token.type !== 'citation' && token.type !== 'footnote') return;
  drawing.adopt(css);
  if (token.type === 'footnote') {
    // prettier-ignore
    return html`<p class="footnote" role="note" tabindex="-1" data-number=${token.number}><sup>${token.number}</sup> ${drawing.draw(token.tokens)}</p>`;
  }
  const targets = targetsOf(token, drawing.sources);
  return targets.length ? targets.map((target) => renderMark(target, drawing)) : undefined;
}
