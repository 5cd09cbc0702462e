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
  readonly link?: { readonly href: string; readonly title?: string | null };
  readonly footnote?: Pick<FootnoteToken, 'number' | 'tokens'>;
}

/** Every token that `parse` makes, at any depth. */
export type ChatToken = MarkedToken | FormatToken | MathsToken | FootnoteToken | CitationToken;

/** What the rules that read tokens may ask of the lexer. */
export interface ChatLexer extends Lexer {
  /** More of the text is on the way. */
  readonly streaming: boolean;
  /** The targets of the reference links met. */
  readonly cited: Set<string>;
  readonly footnotes: Map<string, FootnoteToken>;
  /** Counts characters that are read again, and throws past the limit. */
  spend(steps: number): void;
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
    // The text of a list item is a block too.
    if (blockTypes.has(token.type) || (token.type === 'text' && token.tokens)) groups.push(token);
    else if (Array.isArray(last)) last.push(token);
    else groups.push([token]);
  }
  return groups;
}
