import type { Problem } from '../../model/fault.js';
import { limits } from '../../model/limits.js';
import { decodeAll } from '../all.js';
import type { DecodeOptions } from '../dialect.js';
import { Field } from '../field.js';
import type { DialectName } from '../table.js';
import { isMisspeltKey } from '../misspelt-keys.js';
import { knownControls } from '../tiledesk/controls.js';
import { readDocuments, type Document } from './documents.js';
import { decodeExport } from './exports.js';
import { locator, type Span } from './locate.js';
import { findWrappedJson } from './syntax.js';

/** A problem at its place. Lines and columns count from 1, columns in UTF-16 code units. */
export interface PlacedProblem extends Problem, Span {
  readonly line: number;
  readonly column: number;
}

export interface InspectOptions extends DecodeOptions {
  /** Reports what is JSON5 but not JSON, which a widget would refuse. */
  readonly strict?: boolean;
  /** Reads the text as JSON even when it does not start like JSON. */
  readonly json?: boolean;
}

export interface Inspection {
  /** Every payload that could be parsed, in order. Plain text is one payload, a string. */
  readonly payloads: readonly unknown[];
  /** The dialect of each payload. */
  readonly dialects: readonly DialectName[];
  /** In the order of the text. */
  readonly problems: readonly PlacedProblem[];
}

/** A Markdown link or `[1]` starts with a bracket too, so what follows the bracket decides. */
const startsLikeJson = /^(?:\s|\/\/.*[\r\n]|\/\*(?:[^*]|\*(?!\/))*\*\/)*(?:\{|\[\s*(?:[{"'\]/]|$))/;

function withLines(text: string, problems: (Problem & Span)[]): PlacedProblem[] {
  const breaks = text.matchAll(/\r\n?|\n/g);
  let next = breaks.next();
  let line = 1;
  let lineStart = text.startsWith('\uFEFF') ? 1 : 0;
  return problems
    .sort((a, b) => a.from - b.from)
    .map((problem) => {
      for (; !next.done && next.value.index + next.value[0].length <= problem.from; line++) {
        lineStart = next.value.index + next.value[0].length;
        next = breaks.next();
      }
      return { ...problem, line, column: Math.max(1, problem.from - lineStart + 1) };
    });
}

/** In plain text a path says nothing, so this finds the first line with that problem by itself. */
function tagLineOf(text: string, { message }: Problem, options: DecodeOptions): Span | undefined {
  for (const { 0: line, index } of text.slice(0, limits.textChars).matchAll(/^.+/gm)) {
    const problems = decodeAll({ text: line }, options)[0]?.problems;
    if (problems?.some((problem) => problem.message === message)) {
      return { from: index, to: index + line.length };
    }
  }
  return undefined;
}

/** One payload of a document, with problems whose paths start at the document's root. */
interface Decoded {
  readonly payload: unknown;
  readonly dialect: DialectName;
  readonly problems?: readonly Problem[];
}

/** A widget passes over an unknown control in silence, for a later version's sake. An author wants to know. */
function controlProblems(payload: unknown, path: string): Problem[] {
  const field = new Field(payload, [], path).get('control');
  const control = field.word();
  if (control && !knownControls.includes(control)) {
    field.report('not a known control, so this frame is left out');
  }
  return field.problems;
}

function decodeDocument({ text, value }: Document, options: DecodeOptions): Decoded[] {
  // A widget measures a reply's text before it parses it, so a long one goes in as text.
  const input = text.length > limits.payloadChars ? text : value;
  return (
    decodeExport(value, options) ??
    decodeAll(input, options).map(({ dialect, events, problems }, at) => {
      const [payload, path] = Array.isArray(value)
        ? [value[at] as unknown, `[${at}]`]
        : [value, ''];
      const isSilent = !events.length && !problems?.length;
      return { payload, dialect, problems: isSilent ? controlProblems(payload, path) : problems };
    })
  );
}

/** Decodes what a bot author wrote (plain text, JSON, JSON5, one value or many). Never throws. */
export function inspect(text: string, options: InspectOptions = {}): Inspection {
  if (!text.trim()) return { payloads: [], dialects: [], problems: [] };
  const startsAsJson = startsLikeJson.test(text.slice(0, 100_000));
  const wrapped = startsAsJson ? undefined : findWrappedJson(text);
  const isJson = startsAsJson || (!!options.json && !wrapped);
  const documents: Document[] = isJson
    ? readDocuments(text, !!options.strict)
    : [{ from: 0, text, value: text, error: wrapped }];
  const problems: (Problem & Span)[] = [];

  const decoded = documents.flatMap((document) => {
    const add = (problem: Problem, { from, to }: Span): void => {
      problems.push({ ...problem, from: document.from + from, to: document.from + to });
    };
    if (document.error) add({ path: '', message: document.error.message }, document.error);
    if (document.value === undefined) return [];

    const payloads = decodeDocument(document, options);
    const found = payloads.flatMap((payload) => payload.problems ?? []);
    const placeOf = locator(document.text, isJson ? found.map(({ path }) => path) : []);
    for (const problem of found) {
      const place = placeOf(problem.path);
      const exact = isJson
        ? isMisspeltKey(problem) && place.key
        : tagLineOf(text, problem, options);
      add(problem, exact || place);
    }
    return payloads;
  });
  return {
    payloads: decoded.map(({ payload }) => payload),
    dialects: decoded.map(({ dialect }) => dialect),
    problems: withLines(text, problems),
  };
}
