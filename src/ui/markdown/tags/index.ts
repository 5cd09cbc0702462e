import type { Token, Tokens } from 'marked';
import type { ChatLexer, Syntax } from '../tokens.js';

// The HTML tags that bots mix into Markdown. Each becomes a token, so no markup reaches the page.

const opening = /^<(a|p|[uo]l|li|h[1-6]|blockquote)(\s[^<>]*)?>/i;
const href = /\shref\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+))/i;

interface Element {
  readonly name: string;
  readonly attributes: string;
  readonly inside: string;
  readonly raw: string;
}

/** The element that starts the source. One that never closes is text, unless more may come. */
function readElement(source: string, lexer: ChatLexer): Element | undefined {
  const [tag, spelling = '', attributes = ''] = opening.exec(source) ?? [];
  if (!tag) return;
  const name = spelling.toLowerCase();
  let depth = 0;
  for (const { 0: found, index } of source.matchAll(RegExp(`</?${name}(\\s[^<>]*)?>`, 'gi'))) {
    depth += found[1] === '/' ? -1 : 1;
    if (depth) continue;
    const raw = source.slice(0, index + found.length);
    return { name, attributes, inside: source.slice(tag.length, index), raw };
  }
  lexer.spend(source.length);
  return lexer.streaming
    ? { name, attributes, inside: source.slice(tag.length), raw: source }
    : undefined;
}

/** Cuts at the list's own `<li>` tags, whose closing tags are optional. */
function itemsOf(list: string): string[] {
  let depth = 0;
  return list
    .replace(/<(\/?)(li|[uo]l)(?:\s[^<>]*)?>/gi, (tag, closes: string, name: string) => {
      if (/^li/i.test(name)) return depth ? tag : '\r';
      depth += closes ? -1 : 1;
      return tag;
    })
    .split('\r')
    .filter((item) => item.trim());
}

function blockOf({ name, attributes, inside, raw }: Element, lexer: ChatLexer): Token {
  const paragraph = (text: string): Tokens.Generic => ({
    type: 'paragraph',
    raw,
    tokens: lexer.inlineTokens(text.trim()),
  });
  if (name === 'p') return paragraph(inside);
  if (name === 'blockquote') return { type: name, raw, tokens: [paragraph(inside)] };
  if (name[0] === 'h') return { ...paragraph(inside), type: 'heading', depth: Number(name[1]) };
  const start = Number(/\sstart=["']?(\d+)/i.exec(attributes)?.[1] ?? 1);
  const items = itemsOf(inside).map((item) => ({
    type: 'list_item',
    raw: `${start}`,
    tokens: [paragraph(item)],
  }));
  return { type: 'list', raw, ordered: name === 'ol', start, items };
}

/** A link, a paragraph or a list. Of all attributes, only a link's address and a list's start count. */
function readTag(source: string, lexer: ChatLexer, before: string): Token | undefined {
  // A tag between two spaces is being talked about, as in "put <p> before it and </p> after".
  const element = !(before.endsWith(' ') && /^<\w+> /.test(source)) && readElement(source, lexer);
  if (!element) return;
  if (element.name === 'a') {
    const target = href.exec(element.attributes)?.slice(1).join('');
    const tokens = lexer.inlineTokens(element.inside);
    return target ? { type: 'link', raw: element.raw, href: target, tokens } : undefined;
  }
  const space = /^\s*/.exec(source.slice(element.raw.length))?.[0];
  return { ...blockOf(element, lexer), raw: element.raw + space };
}

/** An element at the start of a block runs to its closing tag, blank lines and indents included. */
function readTagBlock(source: string, lexer: ChatLexer): Token | undefined {
  const element = readElement(source, lexer);
  if (!element || element.name === 'a') return;
  const raw = element.raw + /^.*/.exec(source.slice(element.raw.length))?.[0];
  return { type: 'paragraph', raw, text: raw, tokens: lexer.inline(raw) };
}

export const syntax: Syntax = { block: readTagBlock, inline: readTag };
