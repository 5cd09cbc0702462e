import { Lexer, Tokenizer, type Links, type MarkedToken, type Token, type Tokens } from 'marked';
import { address } from './links.js';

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
const inlineMarks = /[\\<[`*_~]/;
const blockMarks = /^(?:[\s\d>#+=|:-]|$)|\n(?:[ \t\d>#+=|:-])/;
const date = /^ *\d+\. \d+\.(?!\d{1,3}\b)/;

/**
 * Prose, up to the next mark that could open something. It takes in whole addresses, and the
 * underscores and stars inside words, so that `/_a_/`, `snake_case` and `2*3*4` stay as written.
 */
let prose: RegExp | undefined;
const proseSource = String.raw`^(?:${address}|\x60+|[^])(?:${address}|(?<=[\p{L}\d])_+|(?<=\w)\*(?=\w)|(?<=\d)\*\*(?=\d)|\*(?=\s)|!(?!\[)|<(?!\w)|~(?!~)|[^\\<![\x60*_~])*`;

/** marked's tokenizer, bent where CommonMark mangles what people write, and made to count its work. */
class ChatTokenizer extends Tokenizer {
  declare lexer: ChatLexer;

  // Called before every block, whose rules may each read on to the next blank line.
  override space(source: string): Tokens.Space | undefined {
    const blank = source.indexOf('\n\n');
    this.lexer.spend((blank < 0 ? source.length : blank) / 2);
    return super.space(source);
  }

  override list(source: string): Tokens.List | undefined {
    if (date.test(source) || /^\d+[.)]\s*$/.test(source)) return;
    const list = super.list(source);
    const dated = list?.items.find((item) => date.test(item.raw));
    return dated ? super.list(source.slice(0, source.indexOf(`\n${dated.raw}`))) : list;
  }

  /** Only lines that start with `>`, as in messengers: a line after them is the answer to the quote. */
  override blockquote(source: string): Tokens.Blockquote | undefined {
    const [raw] = /^ {0,3}>.*(?:\n {0,3}>.*)*/.exec(source) ?? [];
    if (!raw) return;
    const text = raw.replace(/^ *>[ \t]?/gm, '');
    return { type: 'blockquote', raw, text, tokens: this.lexer.blockTokens(text, []) };
  }

  /** One underlined line. CommonMark would make a heading of the whole paragraph above a `---`. */
  override lheading(source: string): Tokens.Heading | undefined {
    const [raw, text = '', rule] = /^ *(.+)\n {0,3}(=+|-+)[ \t]*(?=\n|$)/.exec(source) ?? [];
    if (!raw) return;
    const depth = rule?.[0] === '=' ? 1 : 2;
    return { type: 'heading', raw, depth, text, tokens: this.lexer.inline(text.trim()) };
  }

  override html(): undefined {}

  override url(): undefined {}

  /** A pair of formatting tags without attributes, or `<br>`. */
  override tag(source: string): Tokens.Tag | undefined {
    const [raw, tag, inside = ''] =
      /^<(?:br ?\/?>\n?|(b|strong|i|em|u|ins|s|del|strike|mark|small|su[bp]|code|kbd)>([^]*?)<\/\1>)/i.exec(
        source,
      ) ?? [];
    if (!raw) return;
    const token = tag
      ? { type: 'format', raw, tag: tag.toLowerCase(), tokens: this.lexer.inlineTokens(inside) }
      : { type: 'br', raw };
    // marked passes on whatever a tokenizer returns.
    return token as unknown as Tokens.Tag;
  }

  override reflink(source: string, links: Links): ReturnType<Tokenizer['reflink']> {
    const token = super.reflink(source, links);
    if (token?.type === 'text') this.lexer.spend(source.length / 8);
    else if (token) this.lexer.cited.add(token.href);
    return token;
  }

  /** CommonMark refuses `**送料：**無料` and `**Note:**text` for the punctuation inside the stars. */
  override emStrong(
    source: string,
    masked: string,
    before?: string,
  ): ReturnType<Tokenizer['emStrong']> {
    const [raw, text = ''] = /^\*\*([^\s*`][^*`\n]*)(?<![\s\\(])\*\*(?!\*)/.exec(source) ?? [];
    return raw
      ? { type: 'strong', raw, text, tokens: this.lexer.inlineTokens(text) }
      : super.emStrong(source, masked, before);
  }

  /** One tilde means "about" or a range. */
  override del(source: string, masked: string, before?: string): Tokens.Del | undefined {
    return source.startsWith('~~') ? super.del(source, masked, before) : undefined;
  }

  override inlineText(source: string): Tokens.Text {
    // A mark that arrives here opened nothing, which may have taken a search to the end.
    if (/^(?:!?\[|<\w|`|[*_]\S|~~)/.test(source)) this.lexer.spend(source.length);
    // Made on first use: its Unicode classes are slow to read, and would delay the first paint.
    const raw = (prose ??= new RegExp(proseSource, 'iu')).exec(source)?.[0] ?? source;
    return { type: 'text', raw, text: raw };
  }
}

class ChatLexer extends Lexer {
  /** The targets of the reference links met. */
  readonly cited = new Set<string>();
  private steps = 0;
  private depth = 0;

  spend(steps: number): void {
    this.steps += steps;
    if (this.steps > markdownLimits.steps || this.depth > markdownLimits.depth) {
      throw new RangeError();
    }
  }

  override blockTokens<List extends Token[]>(source: string, list?: List, clip?: boolean): List {
    return this.nested(source, () => super.blockTokens(source, list, clip) as List);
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

export interface FormatToken {
  readonly type: 'format';
  readonly raw: string;
  readonly tag: string;
  readonly tokens: Token[];
}

/** Every token that `parse` makes, at any depth. */
export type ChatToken = MarkedToken | FormatToken;

export const unixLines = (text: string): string => text.replace(/\r\n?/g, '\n');

const textToken = (text: string): Tokens.Text => ({ type: 'text', raw: text, text });

/**
 * The blocks of a text, or `undefined` when it is past a limit. `mend` may
 * rewrite the last run of inline text before it is read.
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
  const lexer = new ChatLexer({ gfm: true, tokenizer: new ChatTokenizer() });
  try {
    const blocks = lexer.blockTokens(source, lexer.tokens);
    const last = lexer.inlineQueue.at(-1);
    for (const run of lexer.inlineQueue) {
      lexer.inlineTokens(mend && run === last ? mend(run.src) : run.src, run.tokens);
    }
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
