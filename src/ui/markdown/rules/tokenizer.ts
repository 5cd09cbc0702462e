import { Tokenizer, type Tokens } from 'marked';
import { address } from '../links.js';
import type { ChatLexer } from '../tokens.js';
import { readFence } from './fence.js';
import { readList } from './list.js';

/**
 * Prose, up to the next mark that could open something. It takes in whole addresses, and the
 * underscores and stars inside words, so that `/_a_/`, `snake_case` and `2*3*4` stay as written.
 */
let prose: RegExp | undefined;
const proseSource = String.raw`^(?:${address}|\x60+|[^])(?:${address}|(?<=[\p{L}\d])_+|(?<=[a-z\d])\*(?=\w)|(?<=\d)\*\*(?=\d)|\*(?=\s)|!(?!\[)|<(?!\w)|~(?!~)|[^\\<![\x60*_~$【])*`;

/** A label and an address, which may each hold one level of brackets, and then any title. */
const inlineLink =
  /^(!?)\[((?:[^[\]\\]|\\[^]|\[[^[\]]*\])*)\]\(\s*(?:<([^<>\n]*)>|((?:[^()\\\n]|\\.|\([^()\n]*\))*?))(?:\s["'](.*?)["'])? ?\)/;
/** An address may have spaces if it starts as an address does, or ends as a file name does. */
const isAddress = /^\S*$|^https?:|^\/|\.\w{2,4}$/;

const unescape = (text: string): string => text.replace(/\\([!-/:-@[-`{-~])/g, '$1');

/** marked's tokenizer, changed where CommonMark mangles what people write. It also counts its work. */
export class ChatTokenizer extends Tokenizer {
  declare lexer: ChatLexer;

  // Called before every block, whose rules may each read on to the next blank line.
  override space(source: string): Tokens.Space | undefined {
    const blank = source.indexOf('\n\n');
    this.lexer.spend((blank < 0 ? source.length : blank) / 2);
    return super.space(source);
  }

  override list(source: string): Tokens.List | undefined {
    return readList(source, this.lexer);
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

  // Features that load on first use read these.
  override html(): undefined {}

  override def(): undefined {}

  override reflink(): undefined {}

  override table(): undefined {}

  /** `<https://…>` or `<ada@shop.example>`. Other words in angle brackets, as `<key:value>`, are text. */
  override autolink(source: string): Tokens.Link | undefined {
    const [raw, text = '', scheme] =
      /^<((https?:|mailto:|tel:|sms:)[^\s<>]+|[\w.+-]+@[\w.-]+)>/i.exec(source) ?? [];
    const href = scheme ? text : `mailto:${text}`;
    return raw
      ? { type: 'link', raw, href, text, tokens: [{ type: 'text', raw, text }] }
      : undefined;
  }

  /** Addresses become links when they are drawn. */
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

  override fences(source: string): Tokens.Code | undefined {
    return readFence(source);
  }

  /** Escapes in a row make one token. */
  override escape(source: string): Tokens.Escape | undefined {
    const [raw] = /^(?:\\[!-/:-@[-`{-~])+/.exec(source) ?? [];
    return raw ? { type: 'escape', raw, text: unescape(raw) } : undefined;
  }

  override link(source: string): Tokens.Link | Tokens.Image | undefined {
    const [raw, image, text = '', bracketed, bare = '', title] = inlineLink.exec(source) ?? [];
    if (!raw || !isAddress.test(bare.trim())) return;
    const href = unescape(bracketed ?? bare.trim()).replaceAll(' ', '%20');
    const tokens = this.lexer.inlineTokens(text);
    return { type: image ? 'image' : 'link', raw, href, title: title ?? null, text, tokens };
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
  override del(source: string): Tokens.Del | undefined {
    const [raw, text = ''] = /^~~(?![\s~])((?:[^~]|~(?!~))+)(?<![\s\\])~~/.exec(source) ?? [];
    return raw ? { type: 'del', raw, text, tokens: this.lexer.inlineTokens(text) } : undefined;
  }

  override inlineText(source: string): Tokens.Text {
    // A mark that arrives here opened nothing, which may have taken a search to the end.
    // Most brackets close at once, as in `[1]`, and cost less.
    if (/^(?:!?\[|<\w|`|[*_]\S|~~)/.test(source)) {
      this.lexer.spend(source.length / (/^\[\w*\](?!\()/.test(source) ? 8 : 1));
    }
    // Made on first use: its Unicode classes are slow to read, and would delay the first paint.
    const raw = (prose ??= new RegExp(proseSource, 'iu')).exec(source)?.[0] ?? source;
    // Past the first character, a backslash can only be an escape inside an address.
    return { type: 'text', raw, text: raw.replace(/(?!^)\\/g, '') };
  }
}
