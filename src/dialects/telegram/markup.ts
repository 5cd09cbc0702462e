import type { Formatted, Span } from '../common/spans.js';

const marks: Record<string, Span['style'] | undefined> = { '*': 'b', _: 'i', __: 'u', '~': 's' };

// Code and link targets are taken whole; no alternative can scan past its own opening mark again.
const version2 =
  /\\[!-~]|```(?:\\[^]|[^\\`])*```|`(?:\\[^]|[^\\`])*`|!?\[|\]\((?:\\[^]|[^\\)\]])*\)|^(?:\*\*)?>|__|\|\||[*_~\n]/gm;
const legacy = /\\[_*`[]|```[^]*?```|`[^`]*`|\[|\]\([^)\]]*\)|[*_]/g;

interface Piece {
  text: string;
}

/**
 * Reads Telegram's `MarkdownV2`, or its older `Markdown`, where nothing nests. Telegram refuses a
 * mark that is never closed; here it shows as written, and `unclosed` says so.
 */
export function fromMarkup(source: string, nests: boolean): Formatted & { unclosed: boolean } {
  // An opening mark stays in the text until its partner turns up, so spans count pieces at first.
  const pieces: Piece[] = [];
  const spans: Span[] = [];
  const open = new Map<string, { start: number; piece: Piece }>();
  const add = (text: string): number => pieces.push({ text }) - 1;
  const begin = (key: string, text: string): void => {
    const piece = { text };
    open.set(key, { start: pieces.push(piece) - 1, piece });
  };
  const finish = (key: string, style?: Span['style'], detail?: string): boolean => {
    const started = open.get(key);
    if (!started) return false;
    started.piece.text = '';
    if (style) spans.push({ style, start: started.start, end: pieces.length, detail });
    return open.delete(key);
  };
  const unescape = (text: string): string => (nests ? text.replace(/\\([!-~])/g, '$1') : text);

  let from = 0;
  for (const { 0: token, index } of source.matchAll(nests ? version2 : legacy)) {
    add(source.slice(from, index));
    from = index + token.length;
    const inside = !nests && [...open.keys()].some((key) => key !== '[' && key !== token);
    if (token[0] === '\\') add(token.slice(1));
    else if (inside || (!nests && open.has('[') && marks[token])) add(token);
    else if (token[0] === '`') {
      const block = /^```(?:([\w+#-]*)\n)?([^]*)```$/.exec(token);
      const start = add(unescape(block?.[2] ?? token.slice(1, -1)));
      spans.push({ style: block ? 'pre' : 'code', start, end: start + 1, detail: block?.[1] });
    } else if (token.endsWith('[')) begin('[', token);
    else if (token[0] === ']') {
      if (!finish('[', 'link', unescape(token.slice(2, -1)))) add(token);
    } else if (token.endsWith('>')) {
      if (!open.has('>')) begin('>', '');
    } else if (token === '\n') {
      if (source[from] !== '>') finish('>', 'quote');
      add(token);
    } else if (token === '||' && !open.has(token) && open.has('>') && !source[from]?.trim()) {
      // This ends an expandable quotation, and has no opening partner.
      continue;
    } else if (!finish(token, marks[token])) begin(token, token);
  }
  add(source.slice(from));
  finish('>', 'quote');
  open.delete('[');

  let length = 0;
  const offsets = [0, ...pieces.map((piece) => (length += piece.text.length))];
  return {
    text: pieces.map((piece) => piece.text).join(''),
    spans: spans.map((span) => ({
      ...span,
      start: offsets[span.start] ?? length,
      end: offsets[span.end] ?? length,
    })),
    unclosed: open.size > 0,
  };
}
