import { address } from './links.js';
import type { Syntax } from './tokens.js';

// Windows paths, patterns, Python's names, masked numbers and dialling codes are full of marks that mean nothing there.

/** Code and addresses, which other rules read, or what may open a formula. */
const skipped = String.raw`(?<ticks>\x60+)[^]+?\k<ticks>|\]\([^()\n]*\)|${address}|(?<opener>\$|\\[[(]|\\(?=begin\{))`;
/** Stars around words that hold no star. */
const emphasis = String.raw`(?<![\w*])(?<stars>\*{1,3})[^\s*.#/@][^*\n]*(?<![\s\\])\k<stars>(?![*\d#])`;

/** A backslash that opens no formula: no bracket follows it, or one that closes without a backslash. */
const separator = String.raw`\\(?:(?![[(])|(?=\([\w .-]*\)|\[[\w .-]*\]))`;
const pathWord = String.raw`(?<![\w.:%~-])(?:[\w.:%~-]+|\\)(?:${separator}[^\s\\\x60]*(?:(?: [A-Z(][^\s\\]*){1,4}(?=\\))?)+`;
const starredWord = String.raw`(?<![\w#@.+/-])[\w#@.+/-]*\*[\w*#@.+/-]*`;

/** A backslash that can be no escape, since a letter follows it, or one that follows a drive or a home folder. */
const isPath = /(?<!\\)\\(?:\\\\)*[\p{L}\d]|^(?:[A-Z]:|~|%\w+%)\\[._$#([]/u;
/** `****1234`, `j*n@a.example`, `***.456`, `*100#`, `j**n` or `src/**`. */
const isMasked =
  /\*{4}|\*[\w.]*@|@[\w.]*\*+[\w.]|\*[./-][\d*]|^[*#]+\d[\w*#]*#|\w\*\*+\w|\/\*+(?![\w*])/;
const boldInWord = /^[a-z]+\*\*[a-z]{2,}\*\*[a-z]*\.?$/i;

/** A regular expression has a class such as `\d`, or starts with `^`. The shrug is kept whole too. */
const patternWord = String.raw`(?<!\S)(?=[^\s\x60]{0,200}(?:(?<!\\)\\[dsw](?:[+*?{\]]|\\\W)|¯\\_)|\/?\^[^\s\x60]{0,200}\\)[^\s\x60]+`;
/** `__init__.py`, `a.__len__`, `__call__()`, and names that are known without such company. */
const dunderWord = String.raw`(?<=\w[./])__\w+|(?<!\w)__(?:\w+__(?=\.\w|[(/])|(?:init|main|name|file|all|dict|doc|str|repr|call|class|future|pycache|proto|tests)__)`;
/** Bold with a space before its closing stars. Without the colon, `**a and **b` would be such a span. */
const looseBold = String.raw`(?<!\S)\*\*[^\s*][^*\n]*(?:(?<=[:：]) +\*\*(?!\*)| \*\*(?!\S))`;

const patterns = new RegExp(`${skipped}|(?<word>${patternWord})`, 'gu');
const dunders = new RegExp(`${skipped}|(?<word>${dunderWord})`, 'gu');
const looseBolds = new RegExp(`${skipped}|(?<word>${looseBold})`, 'gu');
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

/** With entities, since the search for paths would escape a backslash again. */
function escapePattern(word: string): string {
  const [, bold = '', inside = word, rest = ''] = /^(\*\*)(.+)(\*\*\W?)$/.exec(word) ?? [];
  return bold + inside.replace(/[\\*_[$<]/g, (mark) => `&#${mark.charCodeAt(0)};`) + rest;
}

/** A mark that a text must have, the words to look for then, and how each is rewritten. */
const rewrites: readonly [mark: string, words: RegExp, rewrite: (word: string) => string][] = [
  ['\\', patterns, escapePattern],
  ['\\', paths, escapePath],
  ['__', dunders, (word) => word.replaceAll('_', '\\_')],
  [' **', looseBolds, (bold) => `${bold.slice(0, -2).trimEnd()}** `],
  ['*', starred, escapeMasked],
];

/** Escapes the marks that are part of a word, so that they show as written. */
function escapeVerbatim(run: string, syntax: readonly Syntax[]): string {
  return rewrites.reduce(
    (text, [mark, words, rewrite]) =>
      text.includes(mark) ? escapeWords(text, words, rewrite, syntax) : text,
    run,
  );
}

export const syntax: Syntax = { beforeInline: escapeVerbatim };
