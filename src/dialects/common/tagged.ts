import { entryOf } from './platform.js';
import type { Formatted, Span } from './spans.js';

/** A tag that stands for `null` is dropped, and its text kept. */
const styles: Record<string, Span['style'] | null> = {
  b: 'b',
  strong: 'b',
  i: 'i',
  em: 'i',
  u: 'u',
  ins: 'u',
  s: 's',
  strike: 's',
  del: 's',
  a: 'link',
  code: 'code',
  pre: 'pre',
  blockquote: 'quote',
  br: null,
  font: null,
  span: null,
  'tg-spoiler': null,
  'tg-emoji': null,
  'tg-time': null,
};

const named: Record<string, string> = {
  lt: '<',
  gt: '>',
  amp: '&',
  quot: '"',
  apos: "'",
  nbsp: '\u00a0',
};

function decodeEntities(text: string): string {
  return text.replace(/&(#x[\da-f]{1,6}|#\d{1,7}|[a-z]{2,4});/gi, (whole, name: string) => {
    if (name[0] !== '#') return entryOf(named, name.toLowerCase()) ?? whole;
    const code = Number(`0${name.slice(1)}`);
    return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}

/** Reads the few formatting tags that messengers allow. Any other tag stays as written. */
export function fromTags(source: string): Formatted {
  const spans: Span[] = [];
  const open = new Map<Span['style'], { start: number; detail?: string }[]>();
  let text = '';
  let from = 0;
  for (const tag of source.matchAll(/<(\/?)([a-z][a-z-]*)([\s/][^<>]*)?>/gi)) {
    const [whole, closing, spelling = '', attributes = ''] = tag;
    const name = spelling.toLowerCase();
    const style = entryOf(styles, name);
    if (style === undefined) continue;
    text += decodeEntities(source.slice(from, tag.index)) + (name === 'br' ? '\n' : '');
    from = tag.index + whole.length;
    if (!style) continue;
    const stack = open.get(style) ?? [];
    open.set(style, stack);
    if (closing) {
      const started = stack.pop();
      if (started) spans.push({ ...started, style, end: text.length });
    } else {
      const href = /\bhref\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+))/i.exec(attributes);
      stack.push({
        start: text.length,
        detail: href ? decodeEntities(href.slice(1).join('')) : '',
      });
      const pre = style === 'code' && open.get('pre')?.at(-1);
      if (pre) pre.detail = /\blanguage-([\w+#-]+)/.exec(attributes)?.[1];
    }
  }
  text += decodeEntities(source.slice(from));
  for (const [style, stack] of open) {
    for (const started of stack) spans.push({ ...started, style, end: text.length });
  }
  return { text, spans };
}
