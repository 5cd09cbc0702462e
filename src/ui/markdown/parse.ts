import { Lexer, type MarkedOptions, type Token, type Tokens } from 'marked';
import { joinFormulaLines, readFormula, restoreLines } from './rules/formulas.js';
import { nextFootnote, readCitation, readFootnote } from './rules/references.js';
import { readTag, readTagBlock } from './rules/tags.js';
import { ChatTokenizer } from './rules/tokenizer.js';
import { escapeVerbatim } from './rules/verbatim.js';
import type { ChatLexer, FootnoteToken } from './tokens.js';

/** Text past any of these shows as written. See docs/performance.md. */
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
const inlineMarks = /[\\<[`*_~$【]/;
const blockMarks = /^(?:[\s\d>#+=|:-]|$)|\n(?:[ \t\d>#+=|:-])/;

/** The syntax that marked lacks. Each rule is asked before marked's own. */
const extensions: MarkedOptions['extensions'] = {
  renderers: {},
  childTokens: {},
  startBlock: [nextFootnote],
  block: [
    function (source) {
      const lexer = this.lexer as ChatLexer;
      return readFootnote(source, lexer) ?? readTagBlock(source, lexer);
    },
  ],
  inline: [
    function (source, tokens) {
      const lexer = this.lexer as ChatLexer;
      const before = tokens.at(-1)?.raw.slice(-1) ?? '';
      if (source[0] === '<') return readTag(source, lexer, before);
      return readCitation(source, lexer) ?? readFormula(source, before);
    },
  ],
};

class CountingLexer extends Lexer implements ChatLexer {
  readonly cited = new Set<string>();
  readonly footnotes = new Map<string, FootnoteToken>();
  private steps = 0;
  private depth = 0;

  constructor(readonly streaming: boolean) {
    super({ gfm: true, tokenizer: new ChatTokenizer(), extensions });
  }

  spend(steps: number): void {
    this.steps += steps;
    if (this.steps > markdownLimits.steps || this.depth > markdownLimits.depth) {
      throw new RangeError();
    }
  }

  override blockTokens<List extends Token[]>(source: string, list?: List, clip?: boolean): List {
    return this.nested(
      source,
      () => super.blockTokens(joinFormulaLines(source), list, clip) as List,
    );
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
export function parse(text: string, mend?: (run: string) => string): Token[] | undefined {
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
  const lexer = new CountingLexer(!!mend);
  try {
    const blocks = lexer.blockTokens(source, lexer.tokens);
    const last = lexer.inlineQueue.at(-1);
    for (const run of lexer.inlineQueue) {
      lexer.inlineTokens(
        mend && run === last ? mend(run.src) : escapeVerbatim(run.src),
        run.tokens,
      );
    }
    if (/\\[[b]|\$\$/.test(source)) restoreLines(blocks);
    // `[Note]: urgent` has the shape of a link definition. Unless a link uses it, it is prose.
    return blocks.map((block) =>
      block.type === 'def' && !mend && !lexer.cited.has(block.href as string)
        ? { type: 'paragraph', raw: block.raw, tokens: [textToken(block.raw.trim())] }
        : block,
    );
  } catch {
    return undefined;
  }
}
