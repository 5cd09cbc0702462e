import { safeUrl } from '../../model/url.js';

/** A stretch of formatted text, in UTF-16 units. `detail` is a link's URL or the code's language. */
export interface Span {
  readonly style: 'b' | 'i' | 'u' | 's' | 'code' | 'pre' | 'link' | 'quote';
  readonly start: number;
  readonly end: number;
  readonly detail?: string;
}

/** Plain text with its formatting beside it. Spans may nest and overlap. */
export interface Formatted {
  readonly text: string;
  readonly spans: readonly Span[];
}

type Style = Span['style'];
type Run = { readonly text: string } & Partial<Record<Style, Span>>;

const urlCharacter = String.raw`[\p{L}\p{N}!#-&*-/:;=?@_~]`;
const brackets = String.raw`\(${urlCharacter}{0,200}\)`;
const bareUrl = new RegExp(
  String.raw`(https?://(?:${urlCharacter}|${brackets})*(?:[\p{L}\p{N}/=_#-]|${brackets}))`,
  'u',
);

/** Markdown that shows the text as written, with its formatting and nothing more. */
export function toMarkdown(formatted: Formatted): string {
  const blocks = groupBy(runsOf(formatted), (run) => run.pre ?? run.quote).map(([span, runs]) => {
    if (span?.style === 'pre') {
      const code = trimLines(textOf(runs).split('\n'), Boolean).join('\n');
      const fence = backticks(code, 3);
      return code && `${fence}${/^[\w+#-]+/.exec(span.detail ?? '')?.[0] ?? ''}\n${code}\n${fence}`;
    }
    const lines = trimLines(linesOf(runs).map(writeLine), Boolean);
    return lines.map((line) => (span ? `> ${line}` : line)).join('\n');
  });
  return blocks.filter(Boolean).join('\n\n');
}

/** Markdown for text that has no formatting. */
export function escapeMarkdown(text: string): string {
  return toMarkdown({ text, spans: [] });
}

/** Cuts the text wherever a style starts or ends. The outermost span of each style counts. */
function runsOf({ text, spans }: Formatted): Run[] {
  const edges = spans
    .filter((span) => span.start < span.end)
    .flatMap((span) => [
      { at: span.start, step: 1, span },
      { at: span.end, step: -1, span },
    ])
    .sort((a, b) => a.at - b.at || a.step - b.step);
  const depths: Partial<Record<Style, number>> = {};
  const active: Partial<Record<Style, Span>> = {};
  const runs: Run[] = [];
  let from = 0;
  for (const { at, step, span } of edges) {
    if (at > from) runs.push({ ...active, text: text.slice(from, at) });
    from = Math.max(from, at);
    const depth = (depths[span.style] = (depths[span.style] ?? 0) + step);
    active[span.style] = depth ? (active[span.style] ?? span) : undefined;
  }
  return [...runs, { text: text.slice(from) }].filter((run) => run.text);
}

function groupBy<Key>(runs: readonly Run[], keyOf: (run: Run) => Key): [Key, Run[]][] {
  const groups: [Key, Run[]][] = [];
  for (const run of runs) {
    const last = groups.at(-1);
    if (last && last[0] === keyOf(run)) last[1].push(run);
    else groups.push([keyOf(run), [run]]);
  }
  return groups;
}

function linesOf(runs: readonly Run[]): Run[][] {
  const lines: Run[][] = [[]];
  for (const run of runs) {
    run.text.split(/\r\n?|\n/).forEach((text, at) => {
      if (at) lines.push([]);
      if (text) lines.at(-1)?.push({ ...run, text });
    });
  }
  return lines;
}

const textOf = (runs: readonly Run[]): string => runs.map((run) => run.text).join('');

const trimLines = (lines: string[], filled: (line: string) => boolean): string[] =>
  lines.slice(Math.max(lines.findIndex(filled), 0), lines.findLastIndex(filled) + 1);

function writeLine(runs: readonly Run[]): string {
  if (!textOf(runs).trim()) return '';
  return groupBy(runs, (run) => safeLink(run.link))
    .map(([url, linked]) =>
      url ? link(writeRuns(linked, escape), url) : writeRuns(linked, linkify),
    )
    .join('')
    .replace(/^[ \t]+/, (indent) => '\u00a0'.repeat(indent.length))
    .replace(/^(\d+(?=[.)])|(?=[-+=#>:]))/, '$1\\');
}

const safeLink = (span?: Span): string | undefined => span?.detail && safeUrl(span.detail, 'link');

// Tags, because `**` depends on the characters around it and cannot start inside a word.
function writeRuns(runs: readonly Run[], write: (text: string) => string): string {
  // Brackets and backticks in code would end a link's label early.
  const tagsOf = (run: Run): string =>
    run.code && !run.link
      ? 'code'
      : (['b', 'i', 'u', 's'] as const).filter((tag) => run[tag]).join('');
  return groupBy(runs, tagsOf)
    .map(([tags, same]) => {
      const text = textOf(same);
      if (tags !== 'code') {
        return [...tags].reduce((inner, tag) => `<${tag}>${inner}</${tag}>`, write(text));
      }
      const padding = /^[` ]|[` ]$/.test(text) && text.trim() ? ' ' : '';
      const fence = backticks(text, 1);
      return fence + padding + text + padding + fence;
    })
    .join('');
}

function backticks(code: string, least: number): string {
  const runs = code.match(/`+/g) ?? ([] as string[]);
  return '`'.repeat(runs.reduce((most, run) => Math.max(most, run.length + 1), least));
}

// An underscore inside a word means nothing, and an address with one stays whole.
const escape = (text: string): string =>
  text.replace(
    /[\\`*~[\]<|]|\$(?!\d+(?:[.,]\d+)?(?:[ ,.]|$))|&(?=[\w#])|!$|(?<![a-z\d])_|_(?![a-z\d])/gi,
    '\\$&',
  );

// Outside a link's label `]` needs no escape, and `\[…\]` would be a formula.
const escapeProse = (text: string): string => escape(text).replaceAll('\\]', ']');

const link = (label: string, url: string): string =>
  `[${label}](<${url.replace(/[\s<>\\`|[\]]/g, encodeURIComponent)}>)`;

// An escape inside a bare address would become part of it, so the link is spelled out.
const linkify = (text: string): string =>
  text
    .split(bareUrl)
    .map((part, at) => (at % 2 ? link(escape(part), part) : escapeProse(part)))
    .join('');
