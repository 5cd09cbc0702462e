import type { Message } from '../../model/message.js';
import { plainText } from '../markdown/index.js';
import type { Translate } from '../strings/translate.js';
import { wordsOf } from '../words.js';

/** Of a flood of messages only the last few are read out. */
const MOST = 5;
/** A screen reader has taken the text up by then. */
const SETTLED_MS = 1000;

export function spokenForm({ name, blocks, buttons = [] }: Message, t: Translate): string {
  const words = blocks.map((block) =>
    block.kind !== 'text' ? wordsOf(block, t) : block.literal ? block.text : plainText(block.text),
  );
  return (
    (name ? `${name}: ` : '') +
    [...words, buttons.map(({ label }) => label).join(', ')].join(' ').trim()
  );
}

/** Writes to a live region. Each text is worked out only if it is going to be read. */
export function announcer(region: () => Element | null): (text: () => string) => void {
  let queue: (() => string)[] = [];
  let lastAt = 0;
  const flush = (): void => {
    const lines = queue
      .slice(-MOST)
      .map((text) => Object.assign(document.createElement('p'), { textContent: text() }));
    const element = region();
    if (Date.now() - lastAt > SETTLED_MS) element?.replaceChildren();
    element?.append(...lines);
    while (element && element.children.length > MOST) element.firstChild?.remove();
    lastAt = Date.now();
    queue = [];
  };
  return (text) => {
    if (queue.push(text) === 1) queueMicrotask(flush);
  };
}
