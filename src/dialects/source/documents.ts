import JSON5 from 'json5';
import { causeOf, parseJson } from '../../model/json.js';
import { tokensOf, type Span } from './tokens.js';

/** One JSON value in a text that may hold several. The span of `error` counts from `from`. */
export interface Document {
  readonly from: number;
  readonly text: string;
  readonly value?: unknown;
  readonly error?: Span & { readonly message: string };
}

function syntaxError(text: string, error: unknown): Document['error'] {
  const { lineNumber = 1, columnNumber = 1 } = error as Record<string, number | undefined>;
  const cause = causeOf(error).replace(/^JSON5: | at \d+:\d+$/g, '');
  const before = text.split('\n', lineNumber - 1);
  const lineStart = before.reduce((sum, line) => sum + line.length + 1, 0);
  // Column 0 is the line break before the line, and a text that stops short is marked at its end.
  const from = Math.max(0, Math.min(lineStart + columnNumber, text.trimEnd().length) - 1);
  return { from, to: from + 1, message: `not valid JSON: ${cause}` };
}

/** The first thing in valid JSON5 that JSON does not allow. */
function json5Error(text: string): Document['error'] {
  let previous;
  for (const token of tokensOf(text)) {
    const isTrailingComma = previous?.text === ',' && /^[\]}]/.test(token.text);
    const isBareKey = token.text === ':' && !previous?.text.startsWith('"');
    const isForeign = !/^[{}[\]:,]/.test(token.text) && parseJson(token.text) === undefined;
    const culprit = isTrailingComma || isBareKey ? previous : isForeign && token;
    if (culprit) {
      const message =
        'not valid JSON: comments, bare keys, single quotes and last commas are JSON5';
      return { from: culprit.from, to: culprit.to, message };
    }
    previous = token;
  }
  return undefined;
}

function readDocument(text: string, from: number, strict: boolean): Document {
  const json = parseJson(text);
  if (json !== undefined) return { from, text, value: json };
  try {
    return { from, text, value: JSON5.parse(text), error: strict ? json5Error(text) : undefined };
  } catch (error) {
    return { from, text, error: syntaxError(text, error) };
  }
}

/** Where each value begins: at the margin, after a line that did not promise more. */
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
