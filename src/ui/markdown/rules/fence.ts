import type { Tokens } from 'marked';
import type { ChatLexer } from '../tokens.js';

const opening = /^( {0,3})(`{3,}(?=[^`\n]*(?:\n|$))|~{3,})(.*)/;
/** The languages in which models wrap a whole document, with fences of the same length inside. */
const wrapsDocument = /^(markdown|mdx?|te?xt|)$/i;

/** A fenced block. In a fenced document, a fence that names a language opens an inner block. */
export function readFence(source: string, lexer: ChatLexer): Tokens.Code | undefined {
  const [head, indent = '', fence = '', info = ''] = opening.exec(source) ?? [];
  if (!head) return;
  const lang = info.trim();
  const nests = wrapsDocument.test(lang);
  let depth = 1;
  let first: RegExpExecArray | undefined;
  let closing: RegExpExecArray | undefined;
  for (const line of source.matchAll(/\n {0,3}(`{3,}|~{3,})([^`\n]*)(?=\n|$)/g)) {
    if (!line[1]?.startsWith(fence)) continue;
    if (line[2]?.trim()) depth += Number(nests && line[1] === fence);
    else {
      first ??= line;
      if (--depth) continue;
      closing = line;
      break;
    }
  }
  if (!closing) lexer.spend(source.length);
  // An inner block that never closed was only a line of text.
  if (!lexer.streaming) closing ??= first;
  const body = source.slice(head.length + 1, closing?.index);
  const text = closing ? body : body.replace(/\n$/, '');
  return {
    type: 'code',
    raw: closing ? source.slice(0, closing.index + closing[0].length) : source,
    lang,
    text: indent ? text.replace(new RegExp(`^ {1,${indent.length}}`, 'gm'), '') : text,
  };
}
