import type { Token, Tokens } from 'marked';
import { allSyntax } from '../markdown/all-syntax.js';
import { decodeEntities } from '../markdown/entities.js';
import { parse } from '../markdown/parse.js';
import { groupInline, type ChatToken } from '../markdown/tokens.js';
import { withAddress } from './links.js';

function joinTokens(tokens: readonly Token[], betweenBlocks = '\n'): string {
  return groupInline(tokens)
    .map((group) => [group].flat().map(tokenText).join(''))
    .filter(Boolean)
    .join(betweenBlocks);
}

function listText({ items, ordered, start }: Tokens.List): string {
  const lines = items.map(({ raw, task, checked, tokens }, at) => {
    // As in the log, "1. 1. 1." counts up and any other number stays.
    const written = parseInt(raw);
    const bullet = ordered ? `${written === start ? written + at : written}.` : '•';
    const mark = task ? (checked ? '☑' : '☐') : bullet;
    return `${mark} ${joinTokens(tokens).replaceAll('\n', '\n  ')}`;
  });
  return lines.join('\n');
}

function tokenText(token: ChatToken): string {
  switch (token.type) {
    case 'list':
      return listText(token);
    case 'table':
      return [token.header, ...token.rows]
        .map((row) => row.map((cell) => joinTokens(cell.tokens)).join(' | '))
        .join('\n');
    case 'blockquote':
      return joinTokens(token.tokens).replace(/^/gm, '> ');
    case 'link':
    case 'image':
      return withAddress(joinTokens(token.tokens), decodeEntities(token.href));
    case 'citation':
      return token.link ? withAddress(token.text, decodeEntities(token.link.href)) : token.text;
    case 'footnote':
      return `[${token.number}] ${joinTokens(token.tokens)}`;
    case 'br':
      return '\n';
    case 'hr':
      return '———';
    default:
      if ('tokens' in token && token.tokens) return joinTokens(token.tokens);
      if (token.type === 'text') return decodeEntities(token.text);
      return 'text' in token ? token.text : '';
  }
}

/** Markdown as it reads on screen, with the bullets of its lists and the addresses of its links. */
export function markdownText(markdown: string): string {
  const blocks = parse(markdown, allSyntax);
  return blocks ? joinTokens(blocks, '\n\n') : markdown;
}
