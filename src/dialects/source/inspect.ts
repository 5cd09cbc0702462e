import type { Problem } from '../../model/fault.js';
import { limits } from '../../model/limits.js';
import { decodeAll } from '../all.js';
import type { DecodeOptions } from '../dialect.js';
import type { DialectName } from '../table.js';
import { readDocuments, type Document } from './documents.js';
import { locator } from './locate.js';
import type { Span } from './tokens.js';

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

/** Language models like to wrap their JSON so, and the visitor would see it as code. */
const fencedJson = /^\s*```\w*\s+(?:\[\s*)?\{\s*"[^]*```\s*$/;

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

/** Decodes what a bot author wrote (plain text, JSON, JSON5, one value or many). Never throws. */
export function inspect(text: string, options: InspectOptions = {}): Inspection {
  const isJson = !!text.trim() && (options.json || startsLikeJson.test(text.slice(0, 100_000)));
  const plain: Document[] = text.trim() ? [{ from: 0, text, value: text }] : [];
  const payloads: unknown[] = [];
  const dialects: DialectName[] = [];
  const problems: (Problem & Span)[] = [];

  for (const document of isJson ? readDocuments(text, !!options.strict) : plain) {
    const { value, error } = document;
    const add = (problem: Problem, { from, to }: Span): void => {
      problems.push({ ...problem, from: document.from + from, to: document.from + to });
    };
    if (error) add({ path: '', message: error.message }, error);
    if (value === undefined) continue;
    if (!isJson && fencedJson.test(text)) {
      const message = 'JSON inside a Markdown code fence, so it shows as code. Remove the fence';
      add({ path: '', message }, { from: text.indexOf('`'), to: text.trimEnd().length });
    }

    // A widget measures a reply's text before it parses it, so a long one goes in as text.
    const isLong = isJson && document.text.length > limits.payloadChars;
    const deliveries = decodeAll(isLong ? document.text : value, options);
    deliveries.forEach(({ dialect }, at) => {
      dialects.push(dialect);
      payloads.push(Array.isArray(value) ? value[at] : value);
    });
    const found = deliveries.flatMap((delivery) => delivery.problems ?? []);
    const spanOf = locator(document.text, isJson ? found.map(({ path }) => path) : []);
    for (const problem of found) {
      add(problem, (!isJson && tagLineOf(text, problem, options)) || spanOf(problem.path));
    }
  }
  return { payloads, dialects, problems: withLines(text, problems) };
}
