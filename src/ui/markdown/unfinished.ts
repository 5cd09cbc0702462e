import type { Token } from 'marked';
import { address } from './links.js';
import { parse } from './parse.js';
import type { Syntax } from './tokens.js';

/** How much of a long line is searched for open marks. It keeps the patterns here quick. */
const reach = 1500;

/** A last line that may yet become a bullet, a number, a heading, a rule, a fence or a table row. */
const undecidedLine = /^[\s>]*(?:[-#*+=_`~|: ]*|\d+[.)][\d. ]*|[-*+] \[[ x]?\]? ?|\|.*)$/i;

/** At the very end: half an address, tag, citation, entity or emoji, or marks with nothing after them. */
const halfWritten = new RegExp(
  String.raw`(?:<?${address}|(?<!\S)\S+@\S*|<\/?[a-z]*\d?|<(?:a|p|[uo]l|li) [^<>]*|【[\d:]*(?:†[^】]*)?|&#?\w{0,8}|!(?<= !)|[\\\ud800-\udbff])$`,
  'iu',
);

const marks = new RegExp(
  String.raw`\\\(.*?\\\)|\$[^\s$][^$]*\$(?!\d)|\\.|\[(?:\^[\w-]+|\d+)\](?!\()|\]\([^)]*\)|${address}|(\x60+)(.*?)(\1|\x60*$)|(!?)\[([^[\]]*)(?:\](?:\([^)]*)?)?$|<(/?)(b|strong|i|em|u|s|code)>|(\*+|_+|~~)`,
  'giu',
);

/** Closes the code and emphasis left open on a line, and shows half a link as its label. */
function closeMarks(line: string): string {
  const closers: string[] = [];
  const text = line.replace(/(?<![*_~\s])[*_~\s]+$/, '');
  const mended = text.replace(marks, (...match: (string | undefined)[]) => {
    const [written = '', ticks, code, , image, label, closing, tag, run, at] = match;
    if (ticks) return code ? ticks + code + ticks : '';
    // A number after a bracket is more often a citation than the label of a link.
    if (label !== undefined) return image || /^(\^.*|\d+)$/.test(label) ? '' : closeMarks(label);
    if (tag && closing) closers.pop();
    else if (tag) closers.push(`</${tag}>`);
    else if (run) {
      const before = text.charAt(Number(at) - 1);
      const after = text.charAt(Number(at) + run.length);
      if (before.trim() && closers.join('').endsWith(run)) closers.length -= run.length;
      else if (after.trim() && !/\w/.test(before)) closers.push(...run);
    }
    return written;
  });
  return mended.trimEnd() + closers.reverse().join('');
}

/** Parses a text that is still arriving, so that nothing shows which the next piece would undo. */
export function parseUnfinished(arrived: string, syntax: readonly Syntax[]): Token[] | undefined {
  const text = syntax.reduce((shown, rules) => rules.showable?.(shown) ?? shown, arrived);
  const lineStart = text.lastIndexOf('\n') + 1;
  const line = text.slice(lineStart);
  const held = undecidedLine.test(line.slice(0, reach)) || (lineStart > 0 && /^ *\d+$/.test(line));
  const source = held ? text.slice(0, lineStart) : text;
  return parse(source, syntax, (run, written) => {
    const start = run.lastIndexOf('\n') + 1;
    const last = written.slice(written.lastIndexOf('\n') + 1);
    // A table's first row reads as a paragraph until the rule under it is whole.
    if (/^\|/.test(last) && source.endsWith(`${last}\n`)) return run.slice(0, start);
    if (held || !line.trimEnd().endsWith(last.trimEnd()) || /^ *(```|~~~)/.test(line)) return run;
    const near = run.length - reach;
    const from = near > start ? Math.max(near, run.indexOf('. ', near)) : start;
    return run.slice(0, from) + closeMarks(run.slice(from).replace(halfWritten, ''));
  });
}
