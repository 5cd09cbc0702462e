import type { Fact, ReceiptBlock } from '../../model/blocks.js';
import type { Label } from '../../model/terms.js';
import type { Field } from '../field.js';
import { addressOf, fact, required, type Content } from '../parts.js';

function sum(label: Label, field: Field): { label: Label; amount: number }[] {
  const amount = field.number();
  return amount === undefined ? [] : [{ label, amount }];
}

function orderDate(timestamp: Field): Fact['value'] | undefined {
  const date = new Date((timestamp.number() ?? NaN) * 1000).toJSON() as string | null;
  return date ? { date } : undefined;
}

export function readReceipt(template: Field): Content {
  const summary = template.get('summary').object();
  const reference = template.get('order_number').text();
  const receipt: ReceiptBlock = {
    kind: 'receipt',
    title: template.get('merchant_name').text() ?? { term: 'receipt' },
    reference,
    currency: template.get('currency').text(),
    items: template
      .get('elements')
      .items()
      .flatMap((item) => {
        const title = required(item.get('title'), 'this item');
        if (!title) return [];
        return {
          title,
          text: item.get('subtitle').text(),
          image: item.get('image_url').url('media'),
          quantity: item.get('quantity').number(),
          amount: item.get('price').number(),
          currency: item.get('currency').text(),
        };
      }),
    sums: [
      ...sum({ term: 'subtotal' }, summary.get('subtotal')),
      ...sum({ term: 'shipping' }, summary.get('shipping_cost')),
      ...sum({ term: 'tax' }, summary.get('total_tax')),
      // An adjustment is a discount, whichever sign it is written with.
      ...template
        .get('adjustments')
        .items()
        .flatMap((item) => sum(item.get('name').text() ?? '', item.get('amount')))
        .map(({ label, amount }) => ({ label, amount: 0 - Math.abs(amount) })),
    ],
    total: summary.get('total_cost').number(),
    facts: [
      ...fact({ term: 'name' }, template.get('recipient_name').text()),
      ...fact({ term: 'date' }, orderDate(template.get('timestamp'))),
      ...fact({ term: 'paymentMethod' }, template.get('payment_method').text()),
      ...fact({ term: 'address' }, addressOf(template.get('address'))),
    ],
  };
  const url = template.get('order_url').url('link');
  return {
    blocks: [receipt],
    buttons: url ? [{ label: '', intent: { kind: 'open', url, target: 'tab' } }] : [],
  };
}
