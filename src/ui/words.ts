import type { Block } from '../model/blocks.js';
import type { Label } from '../model/terms.js';
import { labelText, type Translate } from './strings/translate.js';

const WORDY =
  /^(title|text|name|alt|label|question|value|html|header|cards|sections|rows|items|facts|\d+)$/;

function collect(value: unknown, t: Translate): string[] {
  if (typeof value === 'string') return [value];
  if (!value || typeof value !== 'object') return [];
  if ('term' in value) return [labelText(value as Label, t)];
  return Object.entries(value).flatMap(([key, inner]) =>
    WORDY.test(key) ? collect(inner, t) : [],
  );
}

/** What a block other than text says, for screen readers and transcripts. */
export function wordsOf(block: Block, t: Translate): string {
  if (block.kind === 'step') return '';
  if (block.kind === 'html') {
    return block.html
      .replace(/<(style|script)\b[^]*?(<\/\1>|$)|<[^<>]*>/gi, ' ')
      .replace(/\s+/g, ' ')
      .trim();
  }
  return collect(block, t).join(', ') || t(block.kind === 'image' ? 'image' : 'message');
}
