import { evaluate, parse } from '@humanwhocodes/momoa';
import { parseJson } from '../../model/json.js';
import { findJson5Syntax, findSyntaxError, type SyntaxProblem } from './syntax.js';

/** One JSON value in a text that may hold several. The span of `error` counts from `from`. */
export interface Document {
  readonly from: number;
  readonly text: string;
  readonly value?: unknown;
  readonly error?: SyntaxProblem;
}

function readDocument(text: string, from: number, strict: boolean): Document {
  const json = parseJson(text);
  if (json !== undefined) return { from, text, value: json };
  try {
    const value = evaluate(parse(text, { mode: 'json5' }));
    return { from, text, value, error: strict ? findJson5Syntax(text) : undefined };
  } catch {
    return { from, text, error: findSyntaxError(text) };
  }
}

/** Where each value begins: in the first column, after a line that does not end in a comma or an opening. */
function startsOf(text: string): number[] {
  const starts = [0];
  let previous = '';
  for (const { 0: line, index } of text.matchAll(/^.+/gm)) {
    const isComplete = /[^,:[{]$/.test(previous);
    if (isComplete && /^[[{"]/.test(line) && !/^"[^"]*"\s*:/.test(line)) starts.push(index);
    if (!/^\s*(\/\/|$)/.test(line)) previous = line.trimEnd();
  }
  return starts;
}

/** One value, or several in a row: one a line, or each printed over many lines. */
export function readDocuments(text: string, strict: boolean): Document[] {
  const whole = readDocument(text, 0, strict);
  if (whole.value !== undefined) return [whole];
  const starts = startsOf(text);
  const documents = starts.map((from, at) =>
    readDocument(text.slice(from, starts[at + 1]), from, strict),
  );
  // One unindented value with a comma missing also looks like several, but its first does not end.
  const [first] = documents;
  const isOneValue = first?.value === undefined && first?.text.trim().includes('\n');
  return isOneValue ? [whole] : documents;
}
