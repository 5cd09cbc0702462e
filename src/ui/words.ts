import type { Block } from '../model/blocks.js';
import { isRecord } from '../model/json.js';
import type { Label } from '../model/terms.js';
import { plainText } from './markdown/index.js';
import { labelText, type Translate } from './strings/translate.js';

/** The properties of a block, at any depth, that hold words for the visitor. */
const spokenKeys = new Set(
  'title text name alt label question value header cards sections rows items facts'.split(' '),
);

function collect(value: unknown, t: Translate): string[] {
  if (typeof value === 'string') return [value];
  if (Array.isArray(value)) return value.flatMap((item) => collect(item, t));
  if (!isRecord(value)) return [];
  if ('term' in value) return [labelText(value as Label, t)];
  return Object.entries(value).flatMap(([key, inner]) => {
    if (value.kind === 'card' && key === 'text' && typeof inner === 'string')
      return plainText(inner);
    return spokenKeys.has(key) ? collect(inner, t) : [];
  });
}

/** What a block other than text says, for a screen reader. */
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
