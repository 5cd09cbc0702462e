import { html, nothing } from 'lit';
import type { Block } from '../../../model/blocks.js';
import { plainText } from '../../markdown/index.js';
import { foldMessage } from '../../message/fold.js';
import { labelText, type Translate } from '../../strings/translate.js';
import { line, withStyles, thumbnail } from '../common.js';
import css from './annotations.css?inline';

/** More characters than the quote's two lines can show. */
const longest = 1000;

function withoutMarkdown(text: string): string {
  return plainText(text.slice(0, longest));
}

function summaryOf(block: Block, t: Translate): string | undefined {
  switch (block.kind) {
    case 'text':
      return block.literal ? block.text.slice(0, longest) : withoutMarkdown(block.text);
    case 'image':
      return block.alt || t('image');
    case 'audio':
    case 'video':
      return block.title || t(block.kind);
    case 'file':
    case 'contact':
      return block.name;
    case 'carousel':
      return block.cards[0] && summaryOf(block.cards[0], t);
    case 'list':
      return block.header && summaryOf(block.header, t);
    case 'pass':
      return t('boardingPass');
    case 'rating':
      return labelText(block.question, t);
    case 'notice':
      return labelText(block.label, t);
    case 'quote':
    case 'step':
      return undefined;
    default:
      return (
        ('title' in block && labelText(block.title ?? '', t)) ||
        ('text' in block ? block.text : undefined)
      );
  }
}

export const renderQuote = withStyles<'quote'>(css, (block, context) => {
  const { t } = context;
  const original = block.messageId === undefined ? undefined : context.find(block.messageId);
  const blocks = original ? foldMessage(original).shown.blocks : [];
  const author = (block.from ?? original?.from) === 'visitor' ? t('you') : original?.name;
  const text = block.text
    ? withoutMarkdown(block.text)
    : blocks.map((quoted) => summaryOf(quoted, t)).find(Boolean);
  const picture = blocks.find((quoted) => quoted.kind === 'image');
  const image = block.image ?? picture?.preview ?? picture?.url;
  const content = html`<span>
      ${line('quote-author', author)} ${line('quote-text', text || t(image ? 'image' : 'message'))}
    </span>
    ${image ? thumbnail(image, context) : nothing}`;
  return original
    ? html`<button type="button" class="quote" @click=${() => context.reveal(original.id)}>
        ${content}
      </button>`
    : html`<blockquote class="quote">${content}</blockquote>`;
});
