// Says why a text is not JSON, in words that lead to the fix.
import { parse, tokenize } from '@humanwhocodes/momoa';
import { parseJson } from '../../model/json.js';
import { spanOf, type Span } from './locate.js';

export interface SyntaxProblem extends Span {
  readonly message: string;
}

function nameOf(character: string): string {
  if (character === '\u00A0') return 'a no-break space';
  const code = character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0');
  return /[\s\p{C}]/u.test(character) ? `the invisible character U+${code}` : `'${character}'`;
}

function describeUnexpected(before: string, rest: string): string {
  const [word] = /^[\p{L}_$][\p{L}\d_$]{0,30}/u.exec(rest) ?? [];
  const [character = ''] = rest.slice(0, 2);
  const followsValue = /["'\]}\w]$/.test(before.trimEnd());
  if (/^[\r\n]/.test(rest)) return 'a line ends inside quotes. Close them, or write \\n';
  if (/^[“”„‘’]/.test(rest)) return 'curly quotes. Use straight ones';
  if (followsValue && (word || /^["'[{\d]/.test(rest))) {
    return 'a comma or colon is missing before this, or a quote inside text needs a backslash';
  }
  if (!word) return `${nameOf(character)} does not belong here`;
  return `${word} is not a value. Put text in quotes, or write true, false or null`;
}

/** The first mistake in a text that is not even JSON5. */
export function findSyntaxError(text: string): SyntaxProblem {
  const end = text.trimEnd().length;
  const at = (from: number, cause: string): SyntaxProblem => ({
    from,
    to: from + 1,
    message: `not valid JSON: ${cause}`,
  });
  let offset = end;
  try {
    // The parser blames the last token when a text stops short, so it gets one more to fail on.
    parse(`${text.slice(0, end)}\n@`, { mode: 'json5' });
  } catch (error) {
    if (error instanceof RangeError) return at(0, 'nested too deeply');
    offset = (error as { offset?: number }).offset ?? 0;
  }
  return offset < end
    ? at(offset, describeUnexpected(text.slice(0, offset), text.slice(offset)))
    : at(Math.max(0, end - 1), 'it ends too early. A closing bracket or quote is missing');
}

const json5Message = 'not valid JSON, so a bot cannot send this';

export const isJson5Problem = ({ message }: SyntaxProblem): boolean =>
  message.startsWith(json5Message);

/** Why JSON refuses a token of JSON5, if it does. */
function describeJson5Token(token: string, next: string): string | undefined {
  if (/^[{}[\]:]/.test(token)) return undefined;
  if (token === ',') return /^[\]}]/.test(next) ? 'a comma after the last item' : undefined;
  if (token.startsWith('/')) return 'a comment';
  if (token.startsWith("'")) return 'single quotes. Use double ones';
  if (next === ':' && !token.startsWith('"')) return 'a key without quotes';
  if (parseJson(token) !== undefined) return undefined;
  if (token.startsWith('"')) return 'a tab or an unknown escape inside quotes';
  return /NaN|Infinity/.test(token)
    ? `JSON has no ${token}. Send null or a number`
    : 'a number in a form that JSON does not have';
}

/** The first thing in valid JSON5 that JSON does not allow. */
export function findJson5Syntax(text: string): SyntaxProblem | undefined {
  const spans = tokenize(text, { mode: 'json5' }).map(spanOf);
  const tokens = spans.map(({ from, to }) => text.slice(from, to));
  const problem = ({ from, to }: Span, cause: string): SyntaxProblem => ({
    from,
    to,
    message: `${json5Message}: ${cause}`,
  });
  for (const [at, span] of spans.entries()) {
    const cause = describeJson5Token(tokens[at] ?? '', tokens[at + 1] ?? '');
    if (cause) return problem(span, cause);
    const space = /[^ \t\r\n]/.exec(text.slice(span.to, spans[at + 1]?.from ?? span.to));
    if (!space) continue;
    const from = span.to + space.index;
    return problem({ from, to: from + 1 }, nameOf(space[0]));
  }
  return undefined;
}

/** Ways in which pasted JSON stops being JSON, so that the widget would show it as words. */
const wrappings: readonly [RegExp, string][] = [
  [
    /^(?:(?:(?:event|id|retry)?:.*)?\r?\n){0,20}data: ?(?:\{|\[ *\{)/,
    'a line of an event stream, so the payload in it is not checked. Keep only the JSON after data:',
  ],
  [
    /^(?:```|~~~)\w*\s+(?:\[\s*)?\{\s*["'\w][^]*(?:```|~~~)$/,
    'JSON inside a Markdown code fence, so it shows as code. Remove the fence',
  ],
  [
    /^(?:(?:export )?(?:const|let|var) [^=\n]+=|[\w.$]+ *=|export default|return|[\w.$]+\()\s*(?:\[\s*)?\{[^]*[\]}][\s);]*$/,
    'code round the JSON, so it shows as text. Keep only the JSON',
  ],
  [
    /^(?:"[\w$#.-]+"\s*:\s*(?:["[{\d]|true|false|null)|'?\w+'?:\s*["'[{][^]*\}[,;]?$)/,
    'JSON without its first {, so it shows as text',
  ],
];

/** Keys that mark JSON as a payload. A reply may well show other JSON as an example. */
const payloadKey =
  /"(?:text|buttons|attributes|control|quick_replies|attachment|messaging_product)"\s*:|"type"\s*:\s*"\w+\//;

/** A payload below some words, as when the whole of a model's answer is pasted. */
function findPayloadInProse(text: string): SyntaxProblem | undefined {
  const from = text.search(/^(?:\{|\[\s{0,80}\{)/m);
  if (from < 0) return undefined;
  const [block = ''] = text.slice(from).split(/^(?:```|~~~)/m, 1);
  const json = block.slice(0, Math.max(block.lastIndexOf('}'), block.lastIndexOf(']')) + 1);
  if (!payloadKey.test(json) || parseJson(json) === undefined) return undefined;
  const message = 'words round the JSON, so all of it shows as text. Keep only the JSON';
  return { from, to: from + json.search(/$/m), message };
}

/** For a text that does not start like JSON: the sign that it was meant to. */
export function findWrappedJson(text: string): SyntaxProblem | undefined {
  const trimmed = text.trim();
  const [, message] = wrappings.find(([pattern]) => pattern.test(trimmed)) ?? [];
  if (!message) return findPayloadInProse(text);
  const from = text.length - text.trimStart().length;
  return { from, to: from + trimmed.search(/$/m), message };
}
