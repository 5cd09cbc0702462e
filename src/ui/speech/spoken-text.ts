import type { Token } from 'marked';
import { attempt } from '../../model/attempt.js';
import { siteOf } from '../blocks/site.js';
import { allSyntax } from '../markdown/all-syntax.js';
import { decodeEntities } from '../markdown/entities.js';
import { splitAtLinks } from '../markdown/links.js';
import { parse } from '../markdown/parse.js';
import { groupInline, type ChatToken } from '../markdown/tokens.js';

/** Chrome's online voices fall silent after 14 seconds of one utterance, and raise no event. */
const MOST_CHARS = 160;
/** Scripts in which a character is a whole syllable take about three times as long to say. */
const syllabic = /[\p{sc=Han}\p{sc=Kana}\p{sc=Hira}\p{sc=Hang}]/u;

/** Of a web address, only its site is worth hearing. */
function withSiteNames(prose: string): string {
  return splitAtLinks(prose)
    .map(({ text, href }) => (href && attempt(() => siteOf(href))) || text)
    .join('');
}

function spoken(tokens: readonly Token[]): string {
  return groupInline(tokens)
    .map((group) => [group].flat().map(spokenToken).join(''))
    .join('\n');
}

function spokenToken(token: ChatToken): string {
  switch (token.type) {
    case 'code':
    case 'citation':
    case 'footnote':
      return '';
    case 'maths':
      // A short formula is part of its sentence.
      return token.display ? '' : token.tex.replace(/[\\{}_]+/g, ' ');
    case 'list':
      return spoken(token.items);
    case 'table':
      return [token.header, ...token.rows]
        .map((row) => row.map((cell) => spoken(cell.tokens)).join(', '))
        .join('\n');
    case 'br':
      return '\n';
    default:
      if ('tokens' in token && token.tokens) return spoken(token.tokens);
      if (token.type === 'text') return withSiteNames(decodeEntities(token.text));
      return 'text' in token ? token.text : '';
  }
}

/** What a Markdown text says, without its marks, blocks of code, citations and addresses. */
export function spokenText(markdown: string): string {
  const blocks = parse(markdown, allSyntax);
  return blocks ? spoken(blocks) : markdown;
}

/** Cuts a text into sentences, and a long sentence at a comma or else a space. */
export function utterancesOf(text: string): string[] {
  return text
    .split(/\n|(?<=[.!?؟।])\s+(?!\p{Ll})|(?<=[。！？])/u)
    .flatMap((sentence) => {
      const most = syllabic.test(sentence) ? Math.floor(MOST_CHARS / 3) : MOST_CHARS;
      const piece = `.{1,${most}}$|.{1,${most - 1}}(?:[,;:،](?= )|[、，])|.{1,${most}}(?= )|.{1,${most}}`;
      return sentence.replace(/\s+/g, ' ').match(new RegExp(piece, 'gu')) ?? [];
    })
    .map((piece) => piece.trim())
    .filter((piece) => /[\p{L}\p{N}]/u.test(piece));
}
