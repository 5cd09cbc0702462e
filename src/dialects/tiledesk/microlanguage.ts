import type { Block } from '../../model/blocks.js';
import type { Button } from '../../model/buttons.js';
import type { ChatEvent } from '../../model/events.js';
import { Field } from '../field.js';
import { linkButton, replyButton } from './buttons.js';

/** One message's worth of text, with its tags taken out. */
export interface Passage {
  readonly text: string;
  readonly media: readonly Block[];
  readonly buttons: readonly Button[];
  /** What follows the message: a hand-off, the end, or the pause before the next passage. */
  readonly after: readonly ChatEvent[];
}

/** The words of a line without its tag, and what the tag stands for. */
export interface Line {
  readonly text: string;
  readonly block?: Block;
  readonly event?: ChatEvent;
  /** It is code or a model's reasoning, which may span lines and makes no button. */
  readonly isLiteral?: boolean;
}

export type ReadLines = (text: string, source: Field) => Line[];

export const plainLines: ReadLines = (whole) => whole.split('\n').map((text) => ({ text }));

const bulletLine = /^\*\s(?![\s*]*$)/;
const intentTag = /td(?:action(showecho)?: ?(\S+)|intent(noecho)?:(.+))/i;
const linkTag = /(?:^|\s)(?:([<>])\s+)?(https?:\/\/\S+)|^\[([^\]]+)\]\((\S+)\)$/i;

/** Bold, italics, code, or a link that has words after it or is written in Markdown among words. */
const formatted =
  /\*\*\S.*\*\*|(?<!\S)([*_])\1?[^\s*_][^*_]*\1\1?(?!\w)|`.+`|\S\s*\[[^[\]]+\]\(|\]\(\S+\).*\p{L}|https?:\/\/\S+\s+\p{L}/u;
/** Too long for a label: over 60 characters, or a sentence of six words or more. */
const isSentence = (line: string): boolean => /^.{61}|^(?:\S+ ){5,}\S*[.!]$|^.{12,}。$/.test(line);

/** Several sentences with full stops, of which one is longer than "No, thanks." */
const areStatements = (lines: readonly string[]): boolean =>
  lines.length > 1 &&
  lines.every((line) => /[^.][.。]$/.test(line)) &&
  lines.some((line) => /\S \S+ \S|.{8}。/.test(line));

/** Whether the `* ` lines that end a text are a list, as a model writes one, and not buttons. */
function isList(lines: readonly string[], above = ''): boolean {
  const labels = lines.filter((line) => !intentTag.test(line));
  return (
    labels.some((line) => formatted.test(line)) ||
    (labels.length === lines.length &&
      (lines.every((line) => isSentence(line.replace(linkTag, ''))) ||
        // After a question, short sentences are its answers.
        (areStatements(lines) && !/[?？؟]/.test(above))))
  );
}

function readButton(content: string, { problems, path }: Field): Button | undefined {
  const [tag, echo, action, noEcho, intent] = intentTag.exec(content) ?? [];
  if (tag) {
    const name = (action ?? intent ?? '').trim();
    const silent = action ? !echo : !!noEcho;
    return replyButton(content.replace(tag, '').trim() || name, name, silent);
  }
  const [link, arrow, url, title, href] = linkTag.exec(content) ?? [];
  if (!link) return replyButton(content);
  const label = title ?? content.replace(link, '').trim();
  const target = arrow && (arrow === '<' ? 'parent' : 'self');
  return linkButton(label, new Field(url ?? href, problems, path), target);
}

/**
 * Takes the buttons and tags out of `text`, and files problems on `source`. With `everyBullet`,
 * each `* ` line is a button; else only those that name an intent, and labels that end a passage.
 */
export function readMicrolanguage(
  text: string,
  source: Field,
  everyBullet: boolean | undefined,
  readLines = plainLines,
): Passage[] {
  const passages: Passage[] = [];
  let lines: string[] = [];
  let media: Block[] = [];
  let after: ChatEvent[] = [];
  let bullets: number[] = [];
  let lastProse = -1;
  let inList = false;
  let nested = false;

  const finish = (): void => {
    const contentOf = (at: number): string => lines[at]?.slice(2).trim() ?? '';
    const closing = bullets.filter((at) => at > lastProse).map(contentOf);
    const endsInButtons = !nested && !isList(closing, lines[lastProse]);
    const buttons = bullets.flatMap((at) => {
      const content = contentOf(at);
      if (!(everyBullet || (at > lastProse && endsInButtons) || intentTag.test(content))) return [];
      lines[at] = '';
      return readButton(content, source) ?? [];
    });
    const rest = lines.join('\n').trim();
    passages.push({ text: rest, media, buttons, after });
    [lines, media, after, bullets, lastProse, inList, nested] = [[], [], [], [], -1, false, false];
  };

  for (const { text: line, block, event, isLiteral } of readLines(text, source)) {
    const at = lines.push(line) - 1;
    if (!isLiteral && bulletLine.test(line)) {
      bullets.push(at);
      inList = true;
    } else if (line.trim()) {
      lastProse = at;
      // Indented lines under a bullet make it a Markdown list, down to its last item.
      nested = inList &&= /^\s/.test(line);
    }

    if (block) media.push(block);
    if (event && !after.some(({ type }) => type === event.type)) after.push(event);
    if (event?.type === 'wait') finish();
  }
  finish();
  return passages;
}
