import { findFences, lineEndOf, startsLine, type FenceMark } from '../../../model/fences.js';
import type { Syntax } from '../tokens.js';

/** A fence that opens in the middle of a list's item stays in the item if its code is indented. */
function indentFor(open: FenceMark, source: string): string {
  if (!/^(?:\s|[*+-] |\d+[.)] )/.test(open.before)) return '';
  return /^ */.exec(source.slice(lineEndOf(open) + 1))?.[0] ?? '';
}

/** Rewrites fences as CommonMark wants them: on lines of their own, and longer than any inside. */
function tidyFences(source: string, streaming: boolean): string {
  let tidy = '';
  let from = 0;
  const replace = (mark: FenceMark, written: string): void => {
    const passed = source.slice(from, mark.at);
    tidy += (written.startsWith('\n') ? passed.trimEnd() : passed) + written;
    from = mark.at + mark.run.length;
  };
  for (const { open, close, nests } of findFences(source, streaming)) {
    const run = nests ? open.run + open.run.charAt(0) : open.run;
    const indent = startsLine(open) ? ' '.repeat(open.before.length) : indentFor(open, source);
    const lineBreak = `\n${indent}`;
    replace(open, startsLine(open) ? run : lineBreak + run);
    if (!close) break;
    const [above, below] = [close.before, close.after].map((rest) => rest.trim() && lineBreak);
    replace(close, `${above}${nests ? run : close.run}${below}`);
  }
  return tidy + source.slice(from);
}

export const syntax: Syntax = { beforeBlocks: tidyFences };
