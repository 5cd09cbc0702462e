import { html, nothing } from 'lit';
import type { ListBlock, ListRow } from '../../../model/blocks.js';
import { renderButtons } from '../../buttons.js';
import { define } from '../../element.js';
import { icon } from '../../icon.js';
import { chevronRight, tick } from '../../icons.js';
import type { MessageContext } from '../../render-context.js';
import { BlockElement } from '../element.js';
import { line, withStyles, thumbnail } from '../common.js';
import {
  renderActions,
  renderCardFace,
  renderCardText,
  renderMedium,
  withoutAmbiguousChoice,
} from './card.js';
import css from './cards.css?inline';

function renderRow(row: ListRow, context: MessageContext): unknown {
  const { media, choose, buttons } = row;
  const beside = media?.kind === 'image' && context.mayLoad(media.url);
  const chosen = choose && choose.label === context.message.answered;
  return html`<li>
    <div class="card-face list-row">
      ${beside ? thumbnail(media.preview ?? media.url, context, { alt: media.alt }) : nothing}
      ${renderCardText(row, context)}
      ${choose ? icon(chosen ? tick : chevronRight, chosen ? '' : 'flips') : nothing}
    </div>
    ${media && !beside ? html`<div class="list-medium">${renderMedium(media, context)}</div>` : nothing}
    ${renderButtons(buttons, context)}
  </li>`;
}

function renderRows(
  { header, sections }: ListBlock,
  messageContext: MessageContext,
  foot?: unknown,
): unknown {
  const cards = sections.flatMap(({ rows }) => rows).concat(header ?? []);
  const context = withoutAmbiguousChoice(messageContext, cards);
  const groups = sections.map(
    ({ title, rows }) =>
      html`${title ? html`<div class="list-heading">${line('', title)}</div>` : nothing}
        <ul role="list" aria-label=${title || nothing}>
          ${rows.map((row) => renderRow(row, context))}
        </ul>`,
  );
  return html`<div class="box list">
    ${header ? renderCardFace(header, context) : nothing}${renderActions(header?.buttons, context)}${groups}
    ${foot}
  </div>`;
}

class PagedListElement extends BlockElement<ListBlock> {
  static override properties = { pages: { state: true } };

  pages = 1;

  /** The control moves down or goes, so the focus passes to the first new row. */
  async #showMore(): Promise<void> {
    const first = this.querySelectorAll('.list-row').length;
    this.pages++;
    await this.updateComplete;
    const row = this.querySelectorAll<HTMLElement>('.list-row')[first];
    if (!row) return;
    row.tabIndex = -1;
    (row.querySelector<HTMLElement>('button:enabled, a') ?? row).focus({ preventScroll: true });
    // The last new row first, so that as many show as fit under the first.
    this.context.bringIntoView([...this.querySelectorAll('.list-more, .list-row')].at(-1) ?? row);
    this.context.bringIntoView(row);
  }

  override render(): unknown {
    const { block, context } = this;
    let room = Math.floor(block.pageSize ?? 0) * this.pages;
    const sections = block.sections.flatMap((section) => {
      const rows = section.rows.slice(0, Math.max(room, 0));
      room -= section.rows.length;
      return rows.length ? { ...section, rows } : [];
    });
    const more = html`<button type="button" class="box-action list-more" @click=${this.#showMore}>
      ${context.t('showMore')}
    </button>`;
    return renderRows({ ...block, sections }, context, room < 0 ? more : nothing);
  }
}
define('tessera-paged-list', PagedListElement);

export const renderList = withStyles<'list'>(css, (block, context) =>
  (block.pageSize ?? 0) >= 1
    ? html`<tessera-paged-list
        class="boxless"
        .block=${block}
        .context=${context}
      ></tessera-paged-list>`
    : renderRows(block, context),
);
