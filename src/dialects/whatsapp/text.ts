import type { Block } from '../../model/blocks.js';
import { textBlocks } from '../parts.js';

// Code and URLs come first, so that a mark inside them is left alone.
const marked =
  /`[^`]+`|https?:\/\/\S+|(?<![\p{L}\p{N}*~])([*~])(?![\s*~])([^*~\n]+)(?<!\s)\1(?![\p{L}\p{N}*~])/gu;

/** WhatsApp writes bold and struck text with one mark where Markdown takes two. */
export function toMarkdown(text: string): string {
  return text.replace(marked, (match, mark?: string) => (mark ? mark + match + mark : match));
}

/** A heading, a body and a footer as the paragraphs of one bubble. */
export function paragraphs(heading?: string, body?: string, footer?: string): Block[] {
  const parts = [
    heading?.trim() && `<b>${heading}</b>`,
    body && toMarkdown(body),
    footer?.trim() && `<i>${footer}</i>`,
  ];
  return textBlocks(parts.filter(Boolean).join('\n\n'));
}
