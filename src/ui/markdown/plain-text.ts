import type { Token } from 'marked';
import { decodeEntities } from './entities.js';
import { parse, type ChatToken } from './parse.js';

/** The words of some tokens, without their marks. */
export function wordsOf(tokens: readonly Token[], between = ''): string {
  return (tokens as ChatToken[])
    .map((token) => {
      if (token.type === 'list') return wordsOf(token.items, '\n');
      if (token.type === 'table') {
        return [token.header, ...token.rows]
          .map((row) => row.map((cell) => wordsOf(cell.tokens)).join(', '))
          .join('\n');
      }
      if ('tokens' in token && token.tokens) {
        return wordsOf(token.tokens, /list_item|blockquote/.test(token.type) ? '\n' : '');
      }
      if (token.type === 'text') return decodeEntities(token.text);
      return 'text' in token ? token.text : token.type === 'br' ? '\n' : '';
    })
    .filter(Boolean)
    .join(between);
}

/** What a Markdown text says, a line for each block: for a screen reader, a quote or a preview. */
export function plainText(markdown: string): string {
  const blocks = parse(markdown);
  return blocks ? wordsOf(blocks, '\n') : markdown;
}
