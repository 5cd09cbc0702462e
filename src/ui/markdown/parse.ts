import { Lexer, type Token, type Tokens } from 'marked';
import { ChatTokenizer } from './rules/tokenizer.js';
import type { ChatLexer, Syntax } from './tokens.js';

/** Text past any of these shows as written. See docs/text.md. */
const markdownLimits = {
  lines: 20_000,
  /** Quotes, lists and emphasis inside one another. */
  depth: 24,
  /** Punctuation marks and spaces in a row. */
  run: 2000,
  /** Characters that the parser may read again in search of a closing mark. */
  steps: 5_000_000,
  /** The steps that one paragraph, cell or span counts for, which bounds the DOM. */
  stepsPerPiece: 50,
} as const;

const longRun = new RegExp(`(?<![ -/:-@[-\`{-~\t])[ -/:-@[-\`{-~\t]{${markdownLimits.run}}`);
const inlineMarks = /[\\<[`*_~$&【]/;
const blockMarks = /^(?:[\s\d>#+=|:-]|$)|\n(?:[ \t\d>#+=|:-])/;

class CountingLexer extends Lexer implements ChatLexer {
  private steps = 0;
  private depth = 0;

  constructor(
    private readonly syntax: readonly Syntax[],
    readonly streaming: boolean,
  ) {
    super({ gfm: true, tokenizer: new ChatTokenizer() });
    this.options.extensions = {
      renderers: {},
      childTokens: {},
      startBlock: syntax.map((rules) => (source) => rules.nextBlock?.(source)),
      block: syntax.map((rules) => (source) => rules.block?.(source, this)),
      inline: syntax.map(
        (rules) => (source, tokens) => rules.inline?.(source, this, tokens.at(-1)?.raw ?? ''),
      ),
    };
  }

  spend(steps: number): void {
    this.steps += steps;
    if (this.steps > markdownLimits.steps || this.depth > markdownLimits.depth) {
      throw new RangeError();
    }
  }

  override blockTokens<List extends Token[]>(source: string, list?: List): List {
    const prepared = this.syntax.reduce(
      (text, rules) => rules.beforeBlocks?.(text, this.streaming) ?? text,
      source,
    );
    return this.nested(source, () => super.blockTokens(prepared, list) as List);
  }

  override inline(source: string, tokens?: Token[]): Token[] {
    this.spend(markdownLimits.stepsPerPiece);
    return super.inline(source, tokens);
  }

  override inlineTokens(source: string, tokens: Token[] = []): Token[] {
    if (inlineMarks.test(source)) {
      return this.nested(source, () => super.inlineTokens(source, tokens));
    }
    tokens.push(textToken(source));
    return tokens;
  }

  private nested<Result>(source: string, lex: () => Result): Result {
    this.depth++;
    this.spend(source.length + markdownLimits.stepsPerPiece);
    const result = lex();
    this.depth--;
    return result;
  }
}

export const unixLines = (text: string): string => text.replace(/\r\n?/g, '\n');

const textToken = (text: string): Tokens.Text => ({ type: 'text', raw: text, text });

/**
 * The blocks of a text, or `undefined` when it is past a limit. A text that is still arriving
 * comes with `mend`, which may rewrite its last run of inline text before that is read.
 */
export function parse(
  text: string,
  syntax: readonly Syntax[],
  mend?: (run: string, written: string) => string,
): Token[] | undefined {
  const source = unixLines(text);
  if (
    !mend &&
    source.length < markdownLimits.run &&
    !inlineMarks.test(source) &&
    !blockMarks.test(source)
  ) {
    // Plain text, which is most messages, needs no parser.
    return source
      .match(/[^\n]+(?:\n[^\n]+)*/g)
      ?.map((raw) => ({ type: 'paragraph', raw, tokens: [textToken(raw)] }));
  }
  if (longRun.test(source) || source.split('\n').length > markdownLimits.lines) return;
  const lexer = new CountingLexer(syntax, !!mend);
  try {
    const blocks = lexer.blockTokens(source, lexer.tokens);
    const last = lexer.inlineQueue.at(-1);
    for (const run of lexer.inlineQueue) {
      const prepared = syntax.reduce(
        (text, rules) => rules.beforeInline?.(text, syntax) ?? text,
        run.src,
      );
      lexer.inlineTokens(mend && run === last ? mend(prepared, run.src) : prepared, run.tokens);
    }
    for (const rules of syntax) rules.afterInline?.(blocks);
    return blocks;
  } catch {
    return undefined;
  }
}
