import type { Block } from '../../model/blocks.js';
import type { ChatEvent } from '../../model/events.js';
import { limits } from '../../model/limits.js';
import { Field } from '../field.js';
import { embed } from '../common/players.js';
import type { Line, ReadLines } from './microlanguage.js';

const mediaLine =
  /^(?:td(image|frame|video)(,[^:]*)?:|\\image:(?:(\d{0,5})-(\d{0,5}):)?)\s*(https?:.*|\S+)$/i;
const commandLine = /^\\(?:split(?::\s*(\d+))?$|close$|webhook(?::|$)|_td\w+)/i;
const agentTag = /^\\(_td)?agent(\s.*)?$|\s\\agent$/i;

export function wait(ms: number, source: Field): ChatEvent {
  if (ms > limits.waitMs) source.report(`waits over ${limits.waitMs} ms, so it is cut short`);
  return { type: 'wait', ms: Math.max(0, Math.min(ms, limits.waitMs)) };
}

function readMediaTag(tag: RegExpExecArray, { problems, path }: Field): Block | undefined {
  const [, name, sizes = '', oldWidth = 200, oldHeight = 200, address] = tag;
  const isImage = !name || /^i/i.test(name);
  const url = new Field(address, problems, path).url(isImage ? 'media' : 'frame', 'a tag');
  if (!url) return undefined;
  const size = {
    width: Number(name ? /w(\d{1,5})/i.exec(sizes)?.[1] : oldWidth) || undefined,
    height: Number(name ? /h(\d{1,5})/i.exec(sizes)?.[1] : oldHeight) || undefined,
  };
  return isImage ? { kind: 'image', url, ...size } : embed(url, size);
}

/** Every tag but the buttons: media, `\split`, `\agent` and the other directives. */
function readLine(written: string, source: Field): Line {
  const line = written.trimEnd();
  if (agentTag.test(line)) return { text: line.replace(agentTag, ''), event: { type: 'handoff' } };

  const media = mediaLine.exec(line);
  if (media) return { text: '', block: readMediaTag(media, source) };

  const [command, ms = 1000] = commandLine.exec(line) ?? [];
  if (!command) return { text: written };
  if (/^.split/i.test(command)) return { text: '', event: wait(Number(ms), source) };
  if (/^.(_td)?close$/i.test(command)) return { text: '', event: { type: 'end' } };
  source.report('has a directive that only a Tiledesk server runs, so that is left out');
  return { text: '' };
}

export const readLines: ReadLines = (text, source) =>
  text.split('\n').map((line) => readLine(line, source));

/** In one-line text, a written `\n` is a line break, unless it is in code, a Windows path or a TeX command. */
export function withLineBreaks(text: string): string {
  if (text.includes('\n') || !text.includes('\\n')) return text;
  const candidates =
    /`[^`]*`|(\b[A-Za-z]:|%\w+%|\\)\\\S*|\\n(?!(?:abla|e[gq]?|ewcommand|[gl]eq|i|mid|ot|otin|u)(?![a-z]))/g;
  return text.replace(candidates, (found) => (found === '\\n' ? '\n' : found)).trim();
}

/** As `readLines`, and a run of blank lines counts as `\split:500`. */
export const readSplittingAtBlankLines: ReadLines = (text, source) =>
  text.split('\n').map((line, at, lines) => {
    const startsGap = !line.trim() && lines[at - 1]?.trim() !== '';
    return startsGap ? { text: '', event: wait(500, source) } : readLine(line, source);
  });
