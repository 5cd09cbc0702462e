import { html, nothing } from 'lit';
import type { ListRow } from '../../../model/blocks.js';
import { renderButtons } from '../../buttons.js';
import { icon } from '../../icon.js';
import { chevronRight, tick } from '../../icons.js';
import type { View } from '../../view.js';
import { line, styled, thumbnail } from '../parts.js';
import {
  renderActions,
  renderCardFace,
  renderCardText,
  renderMedium,
  withoutFalseTicks,
} from './card.js';
import css from './cards.css?inline';

function renderRow(row: ListRow, view: View): unknown {
  const { media, choose, buttons } = row;
  const beside = media?.kind === 'image' && view.mayLoad(media.url);
  const chosen = choose && choose.label === view.message.answered;
  return html`<li>
    <div class="card-face list-row">
      ${beside ? thumbnail(media.preview ?? media.url, view, { alt: media.alt }) : nothing}
      ${renderCardText(row, view)}
      ${choose ? icon(chosen ? tick : chevronRight, chosen ? '' : 'flips') : nothing}
    </div>
    ${media && !beside ? html`<div class="list-medium">${renderMedium(media, view)}</div>` : nothing}
    ${renderButtons(buttons, view)}
  </li>`;
}

export const renderList = styled<'list'>(css, ({ header, sections }, messageView) => {
  const view = withoutFalseTicks(
    messageView,
    sections.flatMap(({ rows }) => rows),
  );
  const groups = sections.map(
    ({ title, rows }) =>
      html`${title ? html`<div class="list-heading">${line('', title)}</div>` : nothing}
        <ul role="list" aria-label=${title || nothing}>
          ${rows.map((row) => renderRow(row, view))}
        </ul>`,
  );
  return html`<div class="sheet list">
    ${header ? renderCardFace(header, view) : nothing}${renderActions(header?.buttons, view)}${groups}
  </div>`;
});
