import type { Block } from './blocks.js';

// Open models write their reasoning into the text, between tags. It is stored as it came, and
// parted from the answer wherever a message is read, so that this works on every backend.

/** The source of a pattern for the names of those tags. */
export const reasoningTag = 'think|thinking|thought|reasoning';

export const anyReasoningTag = new RegExp(`</?(?:${reasoningTag})>`, 'i');

/** Code, an opening tag, or a closing one. A tag in the middle of a sentence is being talked about. */
const marks = new RegExp(
  String.raw`\x60{3}[^]*?(?:\x60{3}|$)|\x60[^\x60\n]*\x60|(?<!\S )<(${reasoningTag})>|((?<![^.!?\s] )</think(?:ing)?>|</think(?:ing)?>(?= *\n))`,
  'gi',
);

interface Reasoning {
  /** Its place in the text, with its tags. */
  readonly from: number;
  readonly to: number;
  readonly words: string;
  /** Its tag never closes. */
  readonly isOpen?: boolean;
}

export function findReasoning(text: string): Reasoning[] {
  const found: Reasoning[] = [];
  for (let mark; (mark = marks.exec(text));) {
    const [, name, closing] = mark;
    if (name) {
      const rest = text.slice(marks.lastIndex);
      const end = rest.search(new RegExp(`</${name}>|$`, 'i'));
      const to = (marks.lastIndex += end + `</${name}>`.length);
      found.push({ from: mark.index, to, words: rest.slice(0, end), isOpen: to > text.length });
    } else if (closing && !found.length) {
      // The model's prompt held the opening tag.
      found.push({ from: 0, to: marks.lastIndex, words: text.slice(0, mark.index) });
    }
  }
  return found;
}

/** With `isWhole`, the reply ended in order, so reasoning that never closed was the answer. */
function splitText(text: string, isWhole: boolean): Block[] {
  const blocks: Block[] = [];
  const answer = (part: string): unknown =>
    part.trim() && blocks.push({ kind: 'text', text: part.trimStart() });
  let end = 0;
  for (const { from, to, words, isOpen } of findReasoning(text)) {
    answer(text.slice(end, from));
    end = to;
    const state = isOpen ? 'running' : 'done';
    if (isOpen && isWhole) answer(words);
    else blocks.push({ kind: 'step', id: `reasoning-${blocks.length}`, text: words.trim(), state });
  }
  answer(text.slice(end));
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
      block.kind === 'text' && !block.literal && anyReasoningTag.test(block.text)
        ? splitText(block.text, !streaming && !fault)
        : block,
    )
    .filter((block) => !isEmptyReasoning(block));
}
