import { html, nothing } from 'lit';
import type { ReceiptBlock } from '../../../model/blocks.js';
import { icon } from '../../icon.js';
import { labelText } from '../../strings/translate.js';
import type { MessageContext } from '../../render-context.js';
import { renderFacts } from '../facts.js';
import { formatMoney, itemTitle } from '../format.js';
import { line, withStyles, thumbnail } from '../common.js';
import css from './commerce.css?inline';

const receiptIcon = 'M6 3h12v18l-3-2-3 2-3-2-3 2zm3.5 5h5m-5 4h5';

function renderItems({ items, currency }: ReceiptBlock, context: MessageContext): unknown {
  if (!items.length) return nothing;
  const { locale } = context;
  const rows = items.map(({ title, text, image, quantity, amount, currency: own }) => {
    const price = amount === undefined ? undefined : formatMoney(amount, own ?? currency, locale);
    return html`<li>
      ${image ? thumbnail(image, context) : nothing}
      <div>${line('', itemTitle(title, quantity, locale))}${line('block-small', text)}</div>
      ${line('receipt-price', price)}
    </li>`;
  });
  return html`<ul class="receipt-items" role="list">
    ${rows}
  </ul>`;
}

function renderSums(
  { sums = [], total, currency }: ReceiptBlock,
  context: MessageContext,
): unknown {
  if (!sums.length && total === undefined) return nothing;
  const money = (amount: number): string => formatMoney(amount, currency, context.locale);
  const parts = sums.map(({ label, amount }) => ({ label, value: money(amount) }));
  const whole = total === undefined ? [] : [{ label: context.t('total'), value: money(total) }];
  return html`<div class="box-body receipt-sums">
    ${renderFacts(parts, context)}${renderFacts(whole, context, 'facts receipt-total')}
  </div>`;
}

export const renderReceipt = withStyles<'receipt'>(css, (block, context) => {
  const { title, reference, facts } = block;
  return html`<div class="box receipt">
    <div class="receipt-head">
      ${icon(receiptIcon)}
      <div>
        ${line('block-title', labelText(title, context.t))}${line('block-small', reference)}
      </div>
    </div>
    ${renderItems(block, context)}${renderSums(block, context)}
    ${facts?.length ? html`<div class="box-body receipt-facts">${renderFacts(facts, context)}</div>` : nothing}
  </div>`;
});
