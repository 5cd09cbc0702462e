import { address } from './links.js';
import type { Syntax } from './tokens.js';

// Windows paths, masked numbers and dialling codes are full of marks that mean nothing there.

/** Code and addresses, which other rules read, or what may open a formula. */
const skipped = String.raw`(?<ticks>\x60+)[^]+?\k<ticks>|\]\([^()\n]*\)|${address}|(?<opener>\$|\\[[(]|\\(?=begin\{))`;
/** Stars around words that hold no star. */
const emphasis = String.raw`(?<![\w*])(?<stars>\*{1,3})[^\s*.#/@][^*\n]*(?<![\s\\])\k<stars>(?![*\d#])`;

const pathWord = String.raw`(?<![\w.:%~-])(?:[\w.:%~-]+|\\)(?:\\(?![[(])[^\s\\\x60]*(?:(?: [A-Z(][^\s\\]*){1,4}(?=\\))?)+`;
const starredWord = String.raw`(?<![\w#@.+/-])[\w#@.+/-]*\*[\w*#@.+/-]*`;

/** A backslash that can be no escape, since a letter follows it, or one that follows a drive or a home folder. */
const isPath = /(?<!\\)\\(?:\\\\)*[\p{L}\d]|^(?:[A-Z]:|~|%\w+%)\\[._$]/u;
/** `****1234`, `j*n@a.example`, `***.456`, `*100#`, `j**n` or `src/**`. */
const isMasked =
  /\*{4}|\*[\w.]*@|@[\w.]*\*+[\w.]|\*[./-][\d*]|^[*#]+\d[\w*#]*#|\w\*\*+\w|\/\*+(?![\w*])/;
const boldInWord = /^[a-z]+\*\*[a-z]{2,}\*\*[a-z]*\.?$/i;

const paths = new RegExp(`${skipped}|(?<word>${pathWord})`, 'gu');
const starred = new RegExp(String.raw`${skipped}|\\.|${emphasis}|(?<word>${starredWord})`, 'gu');

function escapeWords(
  text: string,
  words: RegExp,
  escape: (word: string) => string,
  syntax: readonly Syntax[],
): string {
  let escaped = '';
  let from = 0;
  for (let found; (found = words.exec(text));) {
    const { index, groups: { opener, word } = {} } = found;
    if (word) {
      escaped += text.slice(from, index) + escape(word);
      from = words.lastIndex;
    }
    for (const rules of opener ? syntax : []) {
      const length = rules.spanAt?.(text.slice(index), text.charAt(index - 1));
      if (length) words.lastIndex = index + length;
    }
  }
  return escaped + text.slice(from);
}

const escapePath = (word: string): string =>
  isPath.test(word) ? word.replace(/\\_*/g, (marks) => marks.replace(/./g, '\\$&')) : word;

function escapeMasked(word: string): string {
  // Two stars at either end may be the bold around it.
  const [, open = '', inside = '', close = ''] =
    /^(\*\*(?=\w))?(.*?)((?<=[\w#])\*\*\.?)?$/.exec(word) ?? [];
  const masked = isMasked.test(inside) && !boldInWord.test(word);
  return masked ? open + inside.replace(/[*@]/g, '\\$&') + close : word;
}

/** Escapes the backslashes and stars that are part of a word, so that they show as written. */
function escapeVerbatim(run: string, syntax: readonly Syntax[]): string {
  const text = run.includes('\\') ? escapeWords(run, paths, escapePath, syntax) : run;
  return text.includes('*') ? escapeWords(text, starred, escapeMasked, syntax) : text;
}

export const syntax: Syntax = { beforeInline: escapeVerbatim };
