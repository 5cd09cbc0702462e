import type { Block } from '../../model/blocks.js';
import { collect, entryOf, literalBlocks } from '../common/platform.js';
import { toMarkdown, type Formatted, type Span } from '../common/spans.js';
import { fromTags } from '../common/tagged.js';
import type { Field } from '../field.js';
import { textBlocks } from '../parts.js';
import { fromMarkup } from './markup.js';

const mostEntities = 1000;

/** Entities not listed here, such as hashtags and spoilers, leave their text as it is. */
const entityStyles: Record<string, Span['style']> = {
  bold: 'b',
  italic: 'i',
  underline: 'u',
  strikethrough: 's',
  code: 'code',
  pre: 'pre',
  text_link: 'link',
  blockquote: 'quote',
  expandable_blockquote: 'quote',
};

function readEntity(entity: Field): Span | undefined {
  const style = entryOf(entityStyles, entity.get('type').word());
  if (!style) return undefined;
  const start = entity.get('offset').number() ?? -1;
  const length = entity.get('length').number() ?? 0;
  if (start < 0 || length < 1) return entity.report('needs offset and length, so it is ignored');
  const detail =
    style === 'link' ? entity.get('url').url('link', 'this link') : entity.get('language').text();
  return { style, start, end: start + length, detail };
}

function readFormatted(message: Field, field: Field, text: string): Formatted | undefined {
  const entities = message.get('entities', 'caption_entities');
  const mode = message.get('parse_mode');
  const name = mode.word();
  if (entities.present && !name) {
    // Offsets count the text as it was sent, carriage returns included.
    const sent = typeof field.value === 'string' ? field.value.slice(0, 2 * text.length + 1) : text;
    const spans = collect(entities.items(mostEntities), readEntity);
    return spans.length ? { text: sent, spans } : undefined;
  }
  if (name === 'html') return fromTags(text);
  if (name === 'markdown' || name === 'markdownv2') {
    const formatted = fromMarkup(text, name === 'markdownv2');
    if (formatted.unclosed) field.report('has a mark that is never closed, so it shows as written');
    return formatted;
  }
  return name ? mode.report('not HTML, MarkdownV2 or Markdown, so it is ignored') : undefined;
}

/** A message's text or caption: Markdown when it has formatting, and literal when it has none. */
export function readText(message: Field): Block[] {
  const field = message.get('text', 'caption');
  const text = field.text() ?? '';
  const formatted = readFormatted(message, field, text);
  return formatted?.spans.length
    ? textBlocks(toMarkdown(formatted))
    : literalBlocks(formatted?.text ?? text);
}
