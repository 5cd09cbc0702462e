import type { Block } from '../../model/blocks.js';
import type { Button } from '../../model/buttons.js';
import type { ChatEvent } from '../../model/events.js';
import { limits } from '../../model/limits.js';
import { Field } from '../field.js';
import { linkButton, replyButton } from './buttons.js';
import { embed } from './embed.js';

/** One message's worth of text, with its tags taken out. */
export interface Passage {
  readonly text: string;
  readonly media: readonly Block[];
  readonly buttons: readonly Button[];
  /** What follows the message: a hand-off, the end, or the pause before the next passage. */
  readonly after: readonly ChatEvent[];
}

const mayHoldTags = /\\|^(\*|td)/im;
const fenceLine = /^\s*(`{3,}(?!.*`)|~{3,})(.*)/;
const bulletLine = /^\*\s(?![\s*]*$)/;
const mediaLine =
  /^(?:td(image|frame|video)(,[^:]*)?:|\\image:(?:(\d*)-(\d*):)?)\s*(https?:.*|\S+)$/i;
const commandLine = /^\\(?:split(?::\s*(\d+))?$|close$|webhook(?::|$)|_td\w+)/i;
const agentTag = /^\\(_td)?agent(\s.*)?$|\s\\agent$/i;
const intentTag = /td(?:action(showecho)?: ?(\S+)|intent(noecho)?:(.+))/i;
const linkTag = /(?:^|\s)(?:([<>])\s+)?(https?:\/\/\S+)|^\[([^\]]+)\]\((\S+)\)$/i;

export function wait(ms: number, source: Field): ChatEvent {
  if (ms > limits.waitMs) source.report(`waits over ${limits.waitMs} ms, so it is cut short`);
  return { type: 'wait', ms: Math.max(0, Math.min(ms, limits.waitMs)) };
}

function readButton(content: string, within: (text?: string) => Field): Button | undefined {
  const [tag, echo, action, noEcho, intent] = intentTag.exec(content) ?? [];
  if (tag) {
    const name = (action ?? intent ?? '').trim();
    const silent = action ? !echo : !!noEcho;
    return replyButton(content.replace(tag, '').trim() || name, name, silent);
  }
  const [link, arrow, url, title, href] = linkTag.exec(content) ?? [];
  if (!link) return replyButton(content);
  const target = arrow && (arrow === '<' ? 'parent' : 'self');
  return linkButton(title ?? content.replace(link, '').trim(), within(url ?? href), target);
}

function readMedia(tag: RegExpExecArray, within: (text?: string) => Field): Block | undefined {
  const [, name, sizes = '', oldWidth = 200, oldHeight = 200, address] = tag;
  const isImage = !name || /^i/i.test(name);
  const url = within(address).url(isImage ? 'media' : 'frame', 'a tag');
  const size = {
    width: Number(name ? /w(\d{1,5})/i.exec(sizes)?.[1] : oldWidth) || undefined,
    height: Number(name ? /h(\d{1,5})/i.exec(sizes)?.[1] : oldHeight) || undefined,
  };
  if (!url) return undefined;
  return isImage ? { kind: 'image', url, ...size } : embed(url, size);
}

/**
 * Takes the tags out of `text`, and files problems on `source`. With `everyBullet`, each `* ` line
 * is a button; else only those that end a passage or name an intent. With `paragraphs`, a blank
 * line splits as `\split` does.
 */
export function readMicrolanguage(
  text: string,
  source: Field,
  everyBullet?: boolean,
  paragraphs?: boolean,
): Passage[] {
  if (!paragraphs && !mayHoldTags.test(text)) return [{ text, media: [], buttons: [], after: [] }];

  const within = (value?: string): Field => new Field(value, source.problems, source.path);
  const passages: Passage[] = [];
  let lines: string[] = [];
  let media: Block[] = [];
  let after: ChatEvent[] = [];
  let bullets: number[] = [];
  let lastProse = -1;
  let inList = false;
  let nested = false;
  let fence = '';

  const finish = (pause?: number): void => {
    const buttons = bullets.flatMap((at) => {
      const content = lines[at]?.slice(2).trim() ?? '';
      if (!(everyBullet || (at > lastProse && !nested) || intentTag.test(content))) return [];
      lines[at] = '';
      return readButton(content, within) ?? [];
    });
    if (pause !== undefined) after.push(wait(pause, source));
    passages.push({ text: lines.join('\n').trim(), media, buttons, after });
    [lines, media, after, bullets, lastProse, inList, nested] = [[], [], [], [], -1, false, false];
  };

  /** What is left of a line outside a code fence. */
  const withoutTag = (line: string): string => {
    const bare = line.trimEnd();
    const mediaTag = mediaLine.exec(bare);
    const [command, ms = 1000] = commandLine.exec(bare) ?? [];
    if (agentTag.test(bare)) {
      after.push({ type: 'handoff' });
      return bare.replace(agentTag, '');
    }
    if (mediaTag) {
      const block = readMedia(mediaTag, within);
      if (block) media.push(block);
    } else if (!command) return line;
    else if (/^.split/i.test(command)) finish(Number(ms));
    else if (/^.(_td)?close$/i.test(command)) after.push({ type: 'end' });
    else source.report('has a directive that only a Tiledesk server runs, so that is left out');
    return '';
  };

  for (const written of text.split('\n')) {
    const [, marks = '', info] = fenceLine.exec(written) ?? [];
    const isCode = fence || marks;
    fence = fence && marks.startsWith(fence) && !info?.trim() ? '' : isCode;
    if (paragraphs && !isCode && !written.trim() && lastProse >= 0) finish(500);

    const line = isCode ? written : withoutTag(written);
    const at = lines.push(line) - 1;
    if (!isCode && bulletLine.test(line)) {
      bullets.push(at);
      inList = true;
    } else if (line.trim()) {
      lastProse = at;
      // Indented lines under a bullet make it a Markdown list, down to its last item.
      nested = inList &&= /^\s/.test(line);
    }
  }
  finish();
  return passages;
}
