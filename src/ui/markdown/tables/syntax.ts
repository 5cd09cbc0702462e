import type { Tokens } from 'marked';
import type { ChatLexer, Syntax } from '../tokens.js';

/** A header, the rule under it, and rows up to a line without a pipe or the start of another block. */
const table =
  /^(?! {4}| *(?:>|#+ |```|~~~|[-*+] |\d+[.)] ))(.+)\n(?=.*\|) {0,3}(\|?[ \t]*:?-+:?[ \t]*(?:\|[ \t]*:?-+:?[ \t]*)*(?:\|[ \t]*)?)(?=\n|$)((?:\n(?![ \t]*(?:$|\n|>|#+ |```|~~~|[-*+] |\d+[.)] |---+(?:\n|$)|\[\^))(?=.*\|).+)*)/;

const pipes = /\\.|\|/g;
/** Steps over code, formulas and link labels, in which writers seldom escape a pipe. */
const pipesBetweenSpans =
  /(`+)[^`]+\1|\\\(.{1,200}?\\\)|\$[^\s$][^$]*(?<!\s)\$(?!\d)|\[[^[\]]*\]\(|\\.|\|/g;

function splitAt(row: string, separators: RegExp): string[] {
  const cells = [];
  let from = 0;
  for (const { 0: found, index } of row.matchAll(separators)) {
    if (found !== '|') continue;
    if (index) cells.push(row.slice(from, index));
    from = index + 1;
  }
  if (from < row.length) cells.push(row.slice(from));
  return cells.map((cell) => cell.trim().replaceAll('\\|', '|'));
}

function cellsOf(row: string, columns: number): string[] {
  const cells = splitAt(row.trim(), pipes);
  return cells.length === columns ? cells : splitAt(row.trim(), pipesBetweenSpans);
}

/** A sentence under a table may have a pipe in its code or formula. */
const isRow = (line: string): boolean =>
  [...line.matchAll(pipesBetweenSpans)].some(([found]) => found === '|');

/** A table whose rows have the cells that were written: none is dropped, and none is added. */
function readTable(source: string, lexer: ChatLexer): Tokens.Table | undefined {
  const [found, head = '', rule = '', below = ''] = table.exec(source) ?? [];
  if (!found || !head.includes('|')) return;
  const lines = below.split('\n');
  const prose = lines.findIndex((line, at) => at && !isRow(line));
  const body = prose < 0 ? below : lines.slice(0, prose).join('\n');
  const raw = found.slice(0, found.length - below.length) + body;
  const align: Tokens.Table['align'] = cellsOf(rule, Infinity).map((cell) =>
    cell.endsWith(':') ? (cell.startsWith(':') ? 'center' : 'right') : null,
  );
  const [header = [], ...rows] = (head + body).split('\n').map((row, line) =>
    cellsOf(row, align.length).map((text, column) => ({
      text,
      tokens: lexer.inline(text),
      header: !line,
      align: align[column] ?? null,
    })),
  );
  return { type: 'table', raw, align, header, rows };
}

export const syntax: Syntax = { block: readTable };
