import type { ChatLexer, CitationToken, FootnoteToken } from '../tokens.js';

/** `[1]`, `[1, 2]`, `[doc1]`, `[^note]` or `【3:1†care.pdf】`, unless it is the label of a link. */
const citation =
  /^(?:\[(\^[\w-]{1,30}\^?|(?:doc)?\d{1,3}(?:[,–-] ?\d{1,3})*)\](?!\(|\[(?!doc\d)[a-z])|【(\d{1,3}(?:(?::\d+)?†[^】\n]{0,200})?)】)/;
const footnote = /^ {0,3}\[\^([\w-]{1,30})\^?\]:\s*(.*(?:\n+(?: {2}|\t).*)*)/;

export function readCitation(source: string, lexer: ChatLexer): CitationToken | undefined {
  const [raw, square, label = square ?? ''] = citation.exec(source) ?? [];
  if (!raw) return;
  const name = label.replaceAll('^', '');
  // A note is written after its mark, so a stream has the mark first.
  const awaited = lexer.streaming && /^\d+$/.test(name) ? { number: name, tokens: [] } : undefined;
  const note = name === label ? undefined : (lexer.footnotes.get(name) ?? awaited);
  const defined = lexer.tokens.links[name];
  // `[1]: Handbook` names a source and gives no address.
  const link = defined && /[/.:#]/.test(defined.href) ? defined : undefined;
  if (link) lexer.cited.add(link.href);
  const shown = note?.number ?? label.split('†')[1];
  return { type: 'citation', raw, text: shown ? `[${shown}]` : raw, label, link, footnote: note };
}

export function readFootnote(source: string, lexer: ChatLexer): FootnoteToken | undefined {
  const [raw, name = '', text = ''] = footnote.exec(source) ?? [];
  if (!raw) return;
  const number = /^\d+$/.test(name) ? name : `${lexer.footnotes.size + 1}`;
  const tokens = lexer.inline(text.replace(/\n[ \t]+/g, '\n'));
  const token = { type: 'footnote', raw, number, tokens } as const;
  lexer.footnotes.set(name, token);
  return token;
}

/** Where a note starts in the paragraph at the head of the source, which it then ends. */
export function nextFootnote(source: string): number | undefined {
  const found = /\n(?:\n|(?=\[\^[\w-]+\^?\]:))/.exec(source);
  return found?.[0] === '\n' ? found.index + 1 : undefined;
}
