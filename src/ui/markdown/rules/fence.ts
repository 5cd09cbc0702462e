import type { Tokens } from 'marked';

const fence =
  /^( {0,3})(`{3,}(?=[^`\n]*(?:\n|$))|~{3,}(?!~))(.*)([^]*?)(?:\n {0,3}\2[`~]*[ \t]*(?=\n|$)|\n?$)/;

/** A fenced block as CommonMark has it. `code/syntax.ts` first tidies those that models bend. */
export function readFence(source: string): Tokens.Code | undefined {
  const [raw, indent, , info = '', body = ''] = fence.exec(source) ?? [];
  if (!raw) return;
  const text = body.slice(1);
  return {
    type: 'code',
    raw,
    lang: info.trim(),
    text: indent ? text.replace(new RegExp(`^ {1,${indent.length}}`, 'gm'), '') : text,
  };
}
