import { findFences, lineEndOf } from '../../model/fences.js';
import { findReasoning } from '../../model/reasoning.js';
import { plainLines, type Line, type ReadLines } from './microlanguage.js';

interface Span {
  readonly from: number;
  readonly to: number;
}

/** Makes one literal `Line` of each span, and leaves the text between the spans to `read`. */
function around(text: string, spans: readonly Span[], read: (part: string) => Line[]): Line[] {
  const between = (from: number, to?: number): Line[] => {
    // Lines are joined with line breaks again, so those that touch a span are dropped here.
    const part = text.slice(from, to).replace(from ? /^ *\n?/ : '', '');
    return part ? read(to ? part.replace(/\n$/, '') : part) : [];
  };
  return [
    ...spans.flatMap(({ from, to }, at) => [
      ...between(spans[at - 1]?.to ?? 0, from),
      { text: text.slice(from, to), isLiteral: true },
    ]),
    ...between(spans.at(-1)?.to ?? 0),
  ];
}

const codeSpans = (text: string): Span[] =>
  findFences(text).map(({ open, close }) => ({
    from: open.at - open.before.length,
    to: close ? lineEndOf(close) : text.length,
  }));

/** Keeps a model's reasoning and fenced code from `readLines`, so that they make no button or effect. */
export function skippingLiterals(readLines = plainLines): ReadLines {
  return (text, source) =>
    around(text, findReasoning(text), (answer) =>
      around(answer, codeSpans(answer), (prose) => readLines(prose, source)),
    );
}
