import { html, nothing } from 'lit';
import { hasRightToLeft } from '../../strings/bidi.js';
import type { CardBlock, ListRow } from '../../../model/blocks.js';
import type { Button } from '../../../model/buttons.js';
import { renderButton } from '../../buttons.js';
import { icon } from '../../icon.js';
import { arrowOut, chevronRight } from '../../icons.js';
import { markdown } from '../../markdown/index.js';
import { labelText } from '../../strings/translate.js';
import type { Renderer, MessageContext } from '../../render-context.js';
import { renderFacts } from '../facts.js';
import * as media from '../media/index.js';
import { ratioOf } from '../media/size.js';
import { line, withStyles, thumbnail } from '../common.js';
import { siteOf } from '../site.js';
import css from './cards.css?inline';

type CardMedia = NonNullable<CardBlock['media']>;

export function renderMedium(medium: CardMedia, context: MessageContext): unknown {
  return (media[medium.kind] as Renderer<CardMedia['kind']>)(medium, context);
}

/**
 * A message remembers only the label that was pressed. Where several cards carry that label, as
 * with "Add to basket", none of them is marked as chosen rather than all.
 */
export function withoutAmbiguousChoice(
  context: MessageContext,
  cards: readonly ListRow[],
): MessageContext {
  const { message } = context;
  const pressed = cards
    .flatMap(({ buttons = [], choose = [] }) => buttons.concat(choose))
    .filter(({ label }) => label === message.answered);
  return pressed.length > 1 ? { ...context, message: { ...message, answered: '' } } : context;
}

/** The title, as a control that stretches over its card or row when that leads somewhere. */
function renderTitle({ title = '', link, choose }: ListRow, context: MessageContext): unknown {
  const text = labelText(title, context.t);
  const site = link && (siteOf(link.url) || link.url);
  const action: Button | undefined =
    choose ?? (link && { label: text || (site ?? ''), intent: link });
  const heading = line('block-title', text || action?.label);
  return action
    ? renderButton(action, context, 'card-link', action.label || text ? heading : undefined)
    : heading;
}

/** The direction that a card's title and text share, by their first letters. */
function directionOf({ title, text }: CardBlock): 'ltr' | 'rtl' | undefined {
  const [first, second] = [title, text].map((words) => {
    const letter = typeof words === 'string' ? /\p{L}/u.exec(words)?.[0] : undefined;
    return letter === undefined ? undefined : hasRightToLeft(letter) ? 'rtl' : 'ltr';
  });
  return first === second ? first : undefined;
}

export function renderCardText(card: ListRow, context: MessageContext): unknown {
  const { title, text, facts, link, choose } = card;
  if (!title && !text && !facts?.length && !link && !choose) return nothing;
  const mark = link?.target === 'viewer' ? chevronRight : arrowOut;
  return html`<div class="box-body">
    ${renderTitle(card, context)}
    ${text ? html`<div class="block-prose ${title || choose ? 'block-text' : ''}" dir="auto">${markdown(text, context)}</div>` : nothing}
    ${renderFacts(facts, context)}
    ${
      link && !choose
        ? html`<span class="card-site block-small"
            >${line('', title && siteOf(link.url))}${icon(mark, 'flips')}</span
          >`
        : nothing
    }
  </div>`;
}

function renderCover({ media: medium, link }: CardBlock, context: MessageContext): unknown {
  if (!medium) return nothing;
  const picture = medium.kind === 'image' ? medium : undefined;
  const ratio = Math.max((picture && ratioOf(picture)) ?? 3 / 2, 3 / 4);
  // On a card that leads somewhere, the picture leads there too instead of enlarging.
  const cover =
    picture && link && context.mayLoad(picture.url)
      ? thumbnail(picture.preview ?? picture.url, context, { alt: picture.alt })
      : renderMedium(medium, context);
  return html`<div class="card-cover" .style=${`--_cover:${ratio}`}>${cover}</div>`;
}

/** A card without its outline, as it also heads a list. */
export function renderCardFace(card: CardBlock, context: MessageContext): unknown {
  return html`<div class="card-face" dir=${directionOf(card) ?? nothing}>
    ${renderCover(card, context)}${renderCardText(card, context)}
  </div>`;
}

export function renderActions(
  buttons: readonly Button[] | undefined,
  context: MessageContext,
): unknown {
  return buttons?.map((button) => renderButton(button, context, 'box-action'));
}

export const renderCard = withStyles<'card'>(
  css,
  (card, context) =>
    html`<div class="box card">
      ${renderCardFace(card, context)}${renderActions(card.buttons, context)}
    </div>`,
);
