import type { Token } from 'marked';
import { decodeEntities } from './entities.js';
import { groupInline, type ChatToken } from './tokens.js';

function wordsOfToken(token: ChatToken): string {
  if (token.type === 'list') return wordsOf(token.items);
  if (token.type === 'table') {
    return [token.header, ...token.rows]
      .map((row) => row.map((cell) => wordsOf(cell.tokens)).join(', '))
      .join('\n');
  }
  if (token.type === 'footnote') return `[${token.number}] ${wordsOf(token.tokens)}`;
  if ('tokens' in token && token.tokens) return wordsOf(token.tokens);
  if (token.type === 'text') return decodeEntities(token.text);
  return 'text' in token ? token.text : token.type === 'br' ? '\n' : '';
}

/** The words of some tokens without their marks, and each block on a line of its own. */
export function wordsOf(tokens: readonly Token[]): string {
  return groupInline(tokens)
    .map((group) => [group].flat().map(wordsOfToken).join(''))
    .filter(Boolean)
    .join('\n');
}
