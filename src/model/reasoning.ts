import type { Block } from './blocks.js';

// Open models write their reasoning into the text, between tags. It is stored as it came, and
// parted from the answer wherever a message is read, so that this works on every backend.

/** The source of a pattern for the names of those tags. */
export const reasoningTag = 'think|thinking|thought|reasoning';

const anyTag = new RegExp(`</?(?:${reasoningTag})>`, 'i');

/** Code, an opening tag, or a closing one. A tag in the middle of a sentence is being talked about. */
const marks = new RegExp(
  String.raw`\x60{3}[^]*?(?:\x60{3}|$)|\x60[^\x60\n]*\x60|(?<!\S )<(${reasoningTag})>|((?<! )</think(?:ing)?>|</think(?:ing)?>(?=\n))`,
  'gi',
);

/** With `isWhole`, the reply ended in order, so reasoning that never closed was the answer. */
function splitText(text: string, isWhole: boolean): Block[] {
  const blocks: Block[] = [];
  const answer = (part: string): unknown =>
    part.trim() && blocks.push({ kind: 'text', text: part.trimStart() });
  const reasoning = (part: string, state: 'running' | 'done'): unknown =>
    blocks.push({ kind: 'step', id: `reasoning-${blocks.length}`, text: part.trim(), state });
  let from = 0;
  marks.lastIndex = 0;
  for (let mark; (mark = marks.exec(text));) {
    const [, name, closing] = mark;
    if (name) {
      const rest = text.slice(marks.lastIndex);
      const end = rest.search(new RegExp(`</${name}>`, 'i'));
      answer(text.slice(from, mark.index));
      if (end < 0) {
        if (isWhole) answer(rest);
        else reasoning(rest, 'running');
        return blocks;
      }
      reasoning(rest.slice(0, end), 'done');
      from = marks.lastIndex += end + `</${name}>`.length;
    } else if (closing && !from) {
      // The model's prompt held the opening tag.
      reasoning(text.slice(0, mark.index), 'done');
      from = marks.lastIndex;
    }
  }
  answer(text.slice(from));
  return blocks;
}

const isEmptyReasoning = (block: Block): boolean =>
  block.kind === 'step' && block.state === 'done' && !block.tool && !block.text;

interface Reply {
  readonly blocks: readonly Block[];
  readonly from?: string;
  readonly streaming?: boolean;
  readonly fault?: string;
}

/** The blocks of a message, with the reasoning inside its texts made into steps. */
export function splitReasoning({ blocks, from, streaming, fault }: Reply): readonly Block[] {
  if (from === 'visitor') return blocks;
  return blocks
    .flatMap((block) =>
      block.kind === 'text' && !block.literal && anyTag.test(block.text)
        ? splitText(block.text, !streaming && !fault)
        : block,
    )
    .filter((block) => !isEmptyReasoning(block));
}
