import type { Lexer, MarkedToken, Token } from 'marked';

/** Text inside a formatting tag such as `<b>`. */
export interface FormatToken {
  readonly type: 'format';
  readonly raw: string;
  readonly tag: string;
  readonly tokens: Token[];
}

/** A formula. `text` is the formula as written, with its delimiters. */
export interface MathsToken {
  readonly type: 'maths';
  readonly raw: string;
  readonly text: string;
  readonly tex: string;
  readonly display: boolean;
}

/** `[^1]: Handbook`. */
export interface FootnoteToken {
  readonly type: 'footnote';
  readonly raw: string;
  readonly number: string;
  readonly tokens: Token[];
}

/** `[1]`, `[^1]` or `【3:1†care.pdf】`. `text` stands for it in plain text. */
export interface CitationToken {
  readonly type: 'citation';
  readonly raw: string;
  readonly text: string;
  /** What is between the brackets. */
  readonly label: string;
  /** Its definition in the same text, if it has one. */
  readonly link?: { readonly href: string; readonly title?: string };
  readonly footnote?: Pick<FootnoteToken, 'number' | 'tokens'>;
}

/** Every token that `parse` makes, at any depth. */
export type ChatToken = MarkedToken | FormatToken | MathsToken | FootnoteToken | CitationToken;

/** What the rules that read tokens may ask of the lexer. */
export interface ChatLexer extends Lexer {
  /** More of the text is on the way. */
  readonly streaming: boolean;
  /** Counts characters that are read again, and throws past the limit. */
  spend(steps: number): void;
}

/** The rules of a feature that loads on first use. They are asked before marked's own. */
export interface Syntax {
  /** Reads a block at the start of the source. */
  block?(source: string, lexer: ChatLexer): Token | undefined;
  /** Where such a block starts inside the paragraph at the start of the source. */
  nextBlock?(source: string): number | undefined;
  /** Reads an inline token at the start of the source. `before` is the token before, as written. */
  inline?(source: string, lexer: ChatLexer, before: string): Token | undefined;
  /** Rewrites a source before its blocks are read. */
  beforeBlocks?(source: string, streaming: boolean): string;
  /** Rewrites the text of a paragraph, a cell or a heading before it is read. */
  beforeInline?(run: string, syntax: readonly Syntax[]): string;
  /** The length of a span at the start of the source that no other feature may rewrite. */
  spanAt?(source: string, before: string): number | undefined;
  /** Changes the tokens of the whole text once they are read. */
  afterInline?(blocks: Token[]): void;
  /** A text that is still arriving, without any end that cannot be shown yet. */
  showable?(text: string): string;
}

const blockTypes = new Set<ChatToken['type']>([
  'paragraph',
  'heading',
  'blockquote',
  'list',
  'list_item',
  'table',
  'code',
  'hr',
  'footnote',
]);

/** Blocks as they are, and each run of inline tokens as an array. HTML tags can mix the two. */
export function groupInline(tokens: readonly Token[]): (ChatToken | ChatToken[])[] {
  const groups: (ChatToken | ChatToken[])[] = [];
  for (const token of tokens as ChatToken[]) {
    const last = groups.at(-1);
    if (blockTypes.has(token.type)) groups.push(token);
    else if (Array.isArray(last)) last.push(token);
    else groups.push([token]);
  }
  return groups;
}
