/** Offsets into a text, the second one exclusive. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

export interface Token extends Span {
  readonly text: string;
}

const token =
  /"[^"\\]*(?:\\[^][^"\\]*)*"|'[^'\\]*(?:\\[^][^'\\]*)*'|\/\/.*|\/\*[^]*?\*\/|[{}[\]:,]|[^\s{}[\]:,/]+/g;

/** The strings, comments, punctuation and bare words of a text that is valid JSON5. */
export function* tokensOf(json5: string): Generator<Token> {
  for (const { 0: text, index } of json5.matchAll(token)) {
    yield { text, from: index, to: index + text.length };
  }
}
