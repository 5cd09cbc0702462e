import { loadedSyntax } from './features.js';
import { parse } from './parse.js';
import { wordsOf } from './words.js';

/** The tags and table rules that are left when a text is announced before its features have loaded. */
const leftovers = /<a href[^<>]*>|<\/a>|<\/?(?:p|[uo]l|li)>(?! )|^[-|: ]{5,}$/gim;

/** What a Markdown text says, a line for each block: for a screen reader, a quote or a preview. */
export function plainText(markdown: string, syntax = [...loadedSyntax]): string {
  const blocks = parse(markdown, syntax);
  return blocks ? wordsOf(blocks).replace(leftovers, ' ') : markdown;
}
