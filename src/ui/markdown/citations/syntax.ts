import type { Token, Tokens } from 'marked';
import type { ChatLexer, CitationToken, FootnoteToken, Syntax } from '../tokens.js';

/** `[1]`, `[1, 2]`, `[doc1]`, `[^note]` or `【3:1†care.pdf】`, unless it is the label of a link. */
const citation =
  /^(?:\[(\^[\w-]{1,30}\^?|(?:doc)?\d{1,3}(?:[,–-] ?\d{1,3})*)\](?!\(|\[(?!doc\d)[a-z])|【(\d{1,3}(?:(?::\d+)?†[^】\n]{0,200})?)】)/;
const footnote = /^ {0,3}\[\^([\w-]{1,30})\^?\]:\s*(.*(?:\n+(?: {2}|\t).*)*)/;

const definition = /^ {0,3}\[([^[\]\n]+)\]:\s*<?(\S+?)>?(?:\s+["'(](.*)["')])? *(?=\n|$)/;
const reference = /^(!?)\[([^[\]]+)\](?:\[([^[\]]*)\]|(?!\())/;

/** A name that only a program has, with any indexes after it: `arr`, `x`, `my_list`, `userIds`, `m[0]`. */
const variable =
  /(?<![\p{L}\d'’])(?:[a-z]|arr|array|arg[sv]|lst|nums|vec|buf|str|obj|\w+_\w+|[a-z]{2,}[A-Z][a-z]\w*)(?:\[\w+\])*$/u;

/** Whether the brackets at the start of the source are an index, as in `arr[1]` or `row[1] = 2`. */
function isIndex(source: string, before: string): boolean {
  if (!/^\[\d+\]/.test(source) || !/[\w\]]/.test(before.slice(-1))) return false;
  return variable.test(before.slice(-80)) || /^(?:\[\d+\])+(?: ?[+-]?=|\.[a-z]+\()/.test(source);
}

interface Definition {
  readonly href: string;
  readonly title?: string;
  /** The line itself, which shows as prose unless a link uses it: `[Note]: urgent` has its shape. */
  readonly line: Tokens.Paragraph;
}

/** What a text defines. Every block is read before any inline token, so order does not matter. */
interface Defined {
  readonly links: Map<string, Definition>;
  readonly footnotes: Map<string, FootnoteToken>;
}

const definedByLexer = new WeakMap<ChatLexer, Defined>();

function definedIn(lexer: ChatLexer): Defined {
  const defined = definedByLexer.get(lexer) ?? { links: new Map(), footnotes: new Map() };
  definedByLexer.set(lexer, defined);
  return defined;
}

const keyOf = (label: string): string => label.trim().replace(/\s+/g, ' ').toLowerCase();

function linkOf(used: Definition): NonNullable<CitationToken['link']> {
  used.line.tokens = [];
  return { href: used.href, title: used.title };
}

function readDefinition(source: string, lexer: ChatLexer): Token | undefined {
  const [raw, label = '', href = '', title] = definition.exec(source) ?? [];
  if (!raw) return;
  // The settled part of a stream may have used it.
  const tokens = lexer.streaming ? [] : [{ type: 'text', raw, text: raw.trim() }];
  const line: Tokens.Paragraph = { type: 'paragraph', raw, text: raw, tokens };
  const { links } = definedIn(lexer);
  if (!links.has(keyOf(label))) links.set(keyOf(label), { href, title, line });
  return line;
}

/** `[the guide][care]`, `[care][]` or `[care]`, as a link or an image. */
function readReference(source: string, lexer: ChatLexer): Token | undefined {
  const [raw, image, text = '', label] = reference.exec(source) ?? [];
  const defined = raw && definedIn(lexer).links.get(keyOf(label || text));
  if (!defined) return;
  return {
    type: image ? 'image' : 'link',
    raw,
    ...linkOf(defined),
    tokens: lexer.inlineTokens(text),
  };
}

function readCitation(source: string, lexer: ChatLexer): CitationToken | undefined {
  const [raw, square, label = square ?? ''] = citation.exec(source) ?? [];
  if (!raw) return;
  const { links, footnotes } = definedIn(lexer);
  const name = label.replaceAll('^', '');
  // A note is written after its mark, so a stream has the mark first.
  const awaited = lexer.streaming && /^\d+$/.test(name) ? { number: name, tokens: [] } : undefined;
  const note = name === label ? undefined : (footnotes.get(name) ?? awaited);
  const defined = links.get(name);
  // `[1]: Handbook` names a source and gives no address.
  const link = defined && /[/.:#]/.test(defined.href) ? linkOf(defined) : undefined;
  const shown = note?.number ?? label.split('†')[1];
  return { type: 'citation', raw, text: shown ? `[${shown}]` : raw, label, link, footnote: note };
}

function readFootnote(source: string, lexer: ChatLexer): FootnoteToken | undefined {
  const [raw, name = '', text = ''] = footnote.exec(source) ?? [];
  if (!raw) return;
  const { footnotes } = definedIn(lexer);
  const number = /^\d+$/.test(name) ? name : `${footnotes.size + 1}`;
  const tokens = lexer.inline(text.replace(/\n[ \t]+/g, '\n'));
  const token = { type: 'footnote', raw, number, tokens } as const;
  footnotes.set(name, token);
  return token;
}

/** Where a note starts in the paragraph at the head of the source, which it then ends. */
function nextFootnote(source: string): number | undefined {
  const found = /\n(?:\n|(?=\[\^[\w-]+\^?\]:))/.exec(source);
  return found?.[0] === '\n' ? found.index + 1 : undefined;
}

export const syntax: Syntax = {
  block: (source, lexer) => readFootnote(source, lexer) ?? readDefinition(source, lexer),
  nextBlock: nextFootnote,
  inline: (source, lexer, before) =>
    isIndex(source, before)
      ? undefined
      : (readCitation(source, lexer) ?? readReference(source, lexer)),
};
