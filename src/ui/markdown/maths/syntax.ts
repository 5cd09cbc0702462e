import type { Token } from 'marked';
import type { MathsToken, Syntax } from '../tokens.js';

/** Stands for a line break inside a formula while blocks are read. */
const formulaBreak = '\x1f';

/** A formula holds no code and no blank line, nor the start of another formula. */
const body = String.raw`(?:\\[^[(\x60\n]|\\\n|[^\\\x60\n]|\n(?!\n)){1,4000}?`;
const displayed = String.raw`\\\[${body}\\\]|\$\$(?!\$)${body}\$\$(?!\$)|\\begin\{(?<name>\w+\*?)\}${body}\\end\{\k<name>\}`;
const inline = String.raw`\\\(${body}\\\)|\$(?:\\\$|[^$\x60\n]){1,400}(?<!\\)\$(?![\w$])`;

/** The source of a pattern for whatever has the delimiters of a formula. */
const delimited = `${displayed}|${inline}`;

const atStart = new RegExp(`^(?:${delimited})`);
const displays = new RegExp(String.raw`(?<![\\$])(?:${displayed})`, 'g');

const texCommand = /(?<!\\)\\[a-z]/i;
const operator = /[=^<>]|[\w)}][+_*][\w({]|\S\s[-+*/]\s\S/;
/** `x`, `2x`, `f(x)`, `a, b`. */
const symbols = /^-?\d*[a-z](?:[a-z]?'?(?:\([\w, ]+\))?|(?:, ?[a-z])+)$/i;

/** `|x|`, `x-y`, `n!`, `[0, 1]`, `P(A|B)`, `3.14` or `\$5`: no word, and no range of prices. */
const terms =
  /^(?:(?=.*[a-z|([])(?!.*[a-z]{3}|\d+[km]?[-/])(?:[a-z\d.|()[\]/!'-]|, ?)*[a-z\d|)\]!']|(?:-|\\\$)?\d+(?:\.\d+)?)$/i;

/** Prices and escaped brackets have the same delimiters, so what is between them decides. */
function isFormula(opener: string, tex: string, before: string): boolean {
  const hasWords = /(?<![\\{_^a-z])[a-z]{3,}[.,]?(?:\s|$)/i.test(tex);
  const isTex = texCommand.test(tex) || (operator.test(tex) && !hasWords);
  const startsWord = !/[\w$]/.test(before.slice(-1));
  if (opener === '$') {
    const isMaths = isTex || symbols.test(tex) || terms.test(tex);
    return startsWord && /^\s/.test(tex) === /\s$/.test(tex) && isMaths;
  }
  if (opener === '\\[') return isTex || /^\s[^]*\s$/.test(tex);
  return isTex || /[=^]/.test(tex) || (startsWord && !hasWords && /\w/.test(tex));
}

function readFormula(source: string, before = ''): MathsToken | undefined {
  const [written] = atStart.exec(source) ?? [];
  if (!written) return;
  // An environment has no delimiters but its own `\begin` and `\end`.
  const [opener = ''] = /^(?:\$\$?|\\[[(])/.exec(written) ?? [];
  const text = written.replaceAll(formulaBreak, '\n');
  const tex = text.slice(opener.length, text.length - opener.length);
  if (!isFormula(opener, tex, before)) return;
  const display = opener !== '$' && opener !== '\\(';
  // A displayed formula ends its line by itself.
  const raw = display && source[written.length] === '\n' ? `${written}\n` : written;
  return { type: 'maths', raw, text, tex, display };
}

/** Puts each displayed formula on one line, so that none of its lines passes for a bullet or a rule. */
function joinFormulaLines(source: string): string {
  // One inside a quote waits until the quote has lost its marks.
  return source.replace(displays, (found) =>
    readFormula(found) && !/\n *>/.test(found) ? found.replaceAll('\n', formulaBreak) : found,
  );
}

/** Undoes `joinFormulaLines` wherever it was wrong, as inside a block of code. */
function restoreLines(tokens: object): void {
  for (const [key, value] of Object.entries(tokens) as [string, unknown][]) {
    if (typeof value === 'string') Reflect.set(tokens, key, value.replaceAll(formulaBreak, '\n'));
    else if (value && key !== 'footnote' && typeof value === 'object') restoreLines(value);
  }
}

/** How far back from the end of a stream an open formula is looked for. */
const reach = 1500;

/** A whole formula or span of code, or else the start of a formula that has not ended yet. */
const formulas = new RegExp(
  String.raw`\x60[^\x60\n]+\x60|\\\\|${delimited}|(?<open>\\[[(](?![\w .-]*[)\]])|\\begin\{|\$\$(?![ $])|\$\\)(?:[^\x60\n]|\n(?!\n))*$`,
  'g',
);

/** The text up to a formula that is still being written, whose lines could pass for bullets. */
function withoutOpenFormula(text: string): string {
  const from = Math.max(0, text.length - reach, text.lastIndexOf('\n\n'));
  const last = [...text.slice(from).matchAll(formulas)].at(-1);
  const inFence = (): boolean => text.split(/^ *```/m).length % 2 === 0;
  return last?.groups?.open && !inFence() ? text.slice(0, from + last.index) : text;
}

/** GitHub's way to write a displayed formula. */
function readMathFence(source: string): Token | undefined {
  const [raw, tex] = /^ {0,3}```math *\n([^`]+)\n *```/.exec(source) ?? [];
  if (!raw || !tex) return;
  const formula: MathsToken = { type: 'maths', raw, text: tex, tex, display: true };
  return { type: 'paragraph', raw, text: tex, tokens: [formula] };
}

export const syntax: Syntax = {
  block: readMathFence,
  inline: (source, _lexer, before) => readFormula(source, before),
  spanAt: (source, before) => readFormula(source, before)?.raw.length,
  beforeBlocks: joinFormulaLines,
  afterInline: restoreLines,
  showable: withoutOpenFormula,
};
