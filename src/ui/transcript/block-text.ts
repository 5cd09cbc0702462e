import { MASK } from '../../model/visitor-blocks.js';
import type { Block, BlockOf, Fact, ListRow, ReceiptBlock } from '../../model/blocks.js';
import type { Button } from '../../model/buttons.js';
import type { Message } from '../../model/message.js';
import { factText, formatMoney, inAirportTime, itemTitle, labelled } from '../blocks/format.js';
import { isBlankKey } from '../blocks/keyboard.js';
import { buttonLabel } from '../buttons.js';
import type { RenderContext } from '../render-context.js';
import { isolate } from '../strings/bidi.js';
import { labelText } from '../strings/translate.js';
import { withAddress } from './links.js';
import { markdownText } from './markdown-text.js';

export interface TextContext extends Pick<RenderContext, 't' | 'locale' | 'find'> {
  readonly message: Message;
  htmlText(html: string): string;
}

type Piece = string | undefined;

/** The pieces that have any text, one on each line. */
export const lines = (...pieces: Piece[]): string => pieces.filter(Boolean).join('\n');
const paragraphs = (...pieces: Piece[]): string => pieces.filter(Boolean).join('\n\n');

function buttonText(button: Button, { t }: TextContext): string {
  const { intent } = button;
  const label = buttonLabel(button, t);
  if (intent.kind === 'open') return withAddress(label, intent.url);
  if (intent.kind === 'share') return withAddress(label, intent.url);
  if (intent.kind === 'call' && intent.number !== label) return labelled(label, intent.number);
  return label;
}

export function buttonsText(buttons: readonly Button[] | undefined, context: TextContext): string {
  const keys = (buttons ?? []).map((button) => {
    const text = isBlankKey(button) ? ' ' : isolate(buttonText(button, context));
    return `${button.startsRow ? '\n' : ' '}[${text}]`;
  });
  return keys.join('').trim();
}

function factsText(facts: readonly Fact[] | undefined, context: TextContext): string {
  const line = ({ label, value }: Fact): string =>
    labelled(labelText(label, context.t), factText(value, context));
  return lines(...(facts ?? []).map(line));
}

function cardText(card: ListRow, context: TextContext): string {
  const { media, title = '', text = '', link, facts, buttons, choose } = card;
  const heading = labelText(title, context.t) || (choose?.label ?? '');
  // A picture that is named as its card is would only say the title again.
  const repeatsTitle = media?.kind === 'image' && (!media.alt || media.alt === heading);
  return lines(
    withAddress(heading, link?.url),
    markdownText(text),
    factsText(facts, context),
    media && blockText(repeatsTitle ? { ...media, alt: undefined } : media, context),
    buttonsText(buttons, context),
  );
}

function receiptText(receipt: ReceiptBlock, context: TextContext): string {
  const { t, locale } = context;
  const { title, reference, items, sums = [], total, facts } = receipt;
  const priced = (label: string, amount?: number, currency = receipt.currency): string =>
    amount === undefined ? label : labelled(label, formatMoney(amount, currency, locale));
  return lines(
    labelText(title, t),
    reference,
    ...items.map(({ title, quantity, amount, currency, text }) =>
      lines(priced(itemTitle(title, quantity, locale), amount, currency), text && `  ${text}`),
    ),
    ...sums.map(({ label, amount }) => priced(labelText(label, t), amount)),
    total === undefined ? undefined : priced(t('total'), total),
    factsText(facts, context),
  );
}

function quoteText(quote: BlockOf<'quote'>, context: TextContext): string {
  const original = quote.messageId === undefined ? undefined : context.find(quote.messageId);
  if (original?.sensitive) return `> ${MASK}`;
  const first = original?.blocks.find(({ kind }) => kind !== 'quote' && kind !== 'step');
  const text = quote.text
    ? markdownText(quote.text)
    : original && first && blockText(first, { ...context, message: original });
  const [opening] = (text || context.t(quote.image ? 'image' : 'message')).split('\n');
  return `> ${opening}`;
}

type Writers = {
  readonly [Kind in Block['kind']]: (block: BlockOf<Kind>, context: TextContext) => string;
};

/** A kind without an entry fails to compile. */
const writers: Writers = {
  text: ({ text, literal }, { message }) =>
    literal || message.from === 'visitor' ? text : markdownText(text),
  html: ({ html }, context) => context.htmlText(html),
  image: ({ alt, url }, { t }) => withAddress(alt || t('image'), url),
  audio: ({ title, url }, { t }) => withAddress(title || t('audio'), url),
  video: ({ title, url }, { t }) => withAddress(title || t('video'), url),
  file: ({ name, url }) => withAddress(name, url),
  frame: ({ title = '', url }) => withAddress(title, url),
  card: cardText,
  carousel: ({ cards }, context) => paragraphs(...cards.map((card) => cardText(card, context))),
  list: ({ header, sections }, context) =>
    paragraphs(
      header && cardText(header, context),
      ...sections.map(({ title, rows }) =>
        lines(title, ...rows.map((row) => `• ${cardText(row, context).replaceAll('\n', '\n  ')}`)),
      ),
    ),
  location: ({ title, text, latitude, longitude }) =>
    lines(title, text, `${latitude}, ${longitude}`),
  contact: ({ name, facts, phones, emails }, context) =>
    lines(
      name,
      factsText(facts, context),
      ...phones.map((number) => labelled(context.t('phone'), number)),
      ...emails.map((address) => labelled(context.t('email'), address)),
    ),
  form: ({ title, fields }, { t }) =>
    lines(
      title,
      ...fields.map(({ type, label, name }) => {
        const text = labelText(label, t);
        if (type === 'static') return markdownText(text);
        return `• ${(type === 'checkbox' ? markdownText(text) : text) || name}`;
      }),
    ),
  rating: ({ question, score, scale }, { t }) =>
    lines(labelText(question, t), score ? t('outOf', { count: score, total: scale }) : undefined),
  receipt: receiptText,
  pass: ({ from, to, facts }, context) => {
    const [origin, destination] = [from, to].map(({ code, city }) =>
      isolate(city ? `${code} ${city}` : code),
    );
    const local = facts.map((fact) => inAirportTime(fact, context.locale));
    const route = `${origin} → ${destination}`;
    return lines(context.t('boardingPass'), route, factsText(local, context));
  },
  copy: ({ title, text, value, footer }) => lines(title, text, value, footer),
  quote: quoteText,
  notice: ({ label }, { t }) => labelText(label, t),
  // The log keeps reasoning and tool calls folded away too.
  step: () => '',
  sources: ({ sources }, { t, locale }) =>
    lines(
      sources.length ? t('sources') : undefined,
      ...sources.map(
        ({ title, url }, at) => `${(at + 1).toLocaleString(locale)}. ${withAddress(title, url)}`,
      ),
    ),
  custom: ({ text = '' }) => markdownText(text),
};

/** A block as plain text. A kind that only a later version knows has none. */
export function blockText(block: Block, context: TextContext): string {
  const write = writers[block.kind] as ((block: Block, context: TextContext) => string) | undefined;
  return write?.(block, context) ?? '';
}
