import type { Block, Fact, ReceiptBlock } from '../../model/blocks.js';
import { isRecord } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import type { Term } from '../../model/terms.js';
import type { Field } from '../field.js';
import { addressOf, dateOf, fact, required, textBlocks } from '../parts.js';
import { replyWith } from './answers.js';
import { plain } from './document.js';

// The documents that each become one block.

function texts(content: Field, ...keys: string[]): string[] {
  return [...new Set(keys.flatMap((key) => content.get(key).text() ?? []))];
}

const statuses = new Map<string, Term>([
  ['waiting', 'statusWaiting'],
  ['open', 'statusOpen'],
  ['assigned', 'statusAssigned'],
  ['transferred', 'statusTransferred'],
  ['closed', 'statusClosed'],
  ['completed', 'statusCompleted'],
  ['cancelled', 'statusCancelled'],
  ['refunded', 'statusRefunded'],
]);

/** The status of a ticket or an invoice. One that LIME does not name is shown as written. */
function statusOf(content: Field): Fact[] {
  const status = content.get('status');
  // `ClosedAttendant` and `ClosedClient` also say who closed the ticket.
  const term = statuses.get(status.word()?.replace(/^closed\w+$/, 'closed') ?? '');
  const written = status.text()?.replace(/^./, (first) => first.toUpperCase());
  return fact({ term: 'status' }, term ? { term } : written);
}

function paymentMethod(method: Field): Fact[] {
  const name = isRecord(method.value) ? texts(method, 'name', 'account').join(' ') : method.text();
  return fact({ term: 'paymentMethod' }, name);
}

function readBill(content: Field): Omit<ReceiptBlock, 'title'> {
  const taxes = content.get('taxes').number();
  return {
    kind: 'receipt',
    reference: content.get('code').text(),
    currency: content.get('currency').text(),
    items: content
      .get('items')
      .items()
      .flatMap((item) => {
        const title = required(item.get('description', 'title'), 'this item');
        if (!title) return [];
        const quantity = item.get('quantity').number();
        const unit = item.get('unit').number();
        const amount = item.get('total').number() ?? (unit && unit * (quantity ?? 1));
        return { title, quantity, amount, currency: item.get('currency').text() };
      }),
    sums: taxes ? [{ label: { term: 'tax' }, amount: taxes }] : [],
    total: content.get('total').number(),
  };
}

export function readInvoice(content: Field): Block[] {
  const facts = [
    ...fact({ term: 'date' }, dateOf(content.get('created'))),
    ...fact({ term: 'due' }, dateOf(content.get('dueTo'))),
    ...content.get('methods').items().flatMap(paymentMethod),
    ...fact({ term: 'address' }, addressOf(content.get('billTo'))),
  ];
  const title = plain(content.get('title')) ?? ({ term: 'invoice' } as const);
  return [{ ...readBill(content), title, facts }];
}

export function readPaymentReceipt(content: Field): Block[] {
  const facts = [
    ...fact({ term: 'paid' }, dateOf(content.get('paidOn'))),
    ...paymentMethod(content.get('method')),
    ...fact({ term: 'address' }, addressOf(content.get('address'))),
  ];
  return [{ ...readBill(content), title: { term: 'receipt' }, facts }];
}

export function readInvoiceStatus(content: Field): Block[] {
  const facts = [...statusOf(content), ...fact({ term: 'date' }, dateOf(content.get('date')))];
  const reference = content.get('code').text();
  return [{ kind: 'receipt', title: { term: 'invoice' }, reference, items: [], facts }];
}

export function readTicket(content: Field): Block[] {
  const number = texts(content, 'sequentialId', 'sequentialSuffix').join('-');
  const facts = [...statusOf(content), ...fact({ term: 'team' }, content.get('team').text())];
  return [{ kind: 'card', title: { term: 'ticket', name: number && `#${number}` }, facts }];
}

export function readContact(content: Field): Block[] {
  const phones = texts(content, 'phoneNumber', 'cellPhoneNumber');
  const emails = texts(content, 'email');
  const name =
    content.get('name').text() ??
    (texts(content, 'firstName', 'lastName').join(' ') || (phones[0] ?? emails[0]));
  if (!name) return content.get('name').report('missing, so this contact is left out') ?? [];
  const { value: extras } = content.get('extras').object();
  const facts = [
    ...fact({ term: 'address' }, addressOf(content.get('address'))),
    // Read without a path, since a problem would name the key, which is content too.
    ...Object.entries(isRecord(extras) ? extras : {})
      .slice(0, limits.items)
      .flatMap(([key, value]) =>
        /^(string|number)$/.test(typeof value) ? fact(key, String(value)) : [],
      ),
  ];
  return [
    { kind: 'contact', name, photo: content.get('photoUri').url('media'), phones, emails, facts },
  ];
}

export function readSurvey(content: Field): Block[] {
  const field = content.get('scale');
  const [, look, points] = /^(numeric|star)([2-9]|10)$/.exec(field.word() ?? 'numeric5') ?? [];
  if (!look) field.report('not a known scale, so numeric5 is used');
  const scale = Number(points ?? 5);
  // Blip writes 0 for a survey that has no answer yet.
  const given = content.get('score').number() ?? 0;
  const answer = given >= 1 && given <= scale ? { score: given } : { reply: replyWith() };
  const question = plain(content.get('question')) ?? ({ term: 'rate' } as const);
  return [{ kind: 'rating', question, scale, stars: look === 'star', ...answer }];
}

export function readCopy(content: Field): Block[] {
  const title = plain(content.get('header'));
  const text = content.get('body').text();
  const footer = plain(content.get('footer'));
  const button = content.get('button').object();
  const value = required(button.get('value'), 'the button');
  return value
    ? [{ kind: 'copy', title, text, footer, value, label: plain(button.get('text')) }]
    : [title, text, footer].flatMap(textBlocks);
}
