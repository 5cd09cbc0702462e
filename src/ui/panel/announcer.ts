import type { Message } from '../../model/message.js';
import { plainText } from '../markdown/index.js';
import { withStrings, type Translate } from '../strings/translate.js';

/** Of a flood of messages only the last few are read out. */
const MOST = 5;
/** A screen reader has taken the text up by then. */
const SETTLED_MS = 1000;

export async function spokenForm(
  { name, blocks, buttons = [] }: Message,
  t: Translate,
): Promise<string> {
  const words = [name && `${name}:`];
  for (const block of blocks) {
    if (block.kind === 'text') words.push(block.literal ? block.text : plainText(block.text));
    else words.push((await withStrings(import('../words.js'))).wordsOf(block, t));
  }
  return [...words, buttons.map(({ label }) => label).join(', ')].join(' ').trim();
}

type Wording = () => string | Promise<string>;

/** Writes to a live region, in order. Each text is worked out only if it is going to be read. */
export function announcer(region: Element): (text: Wording) => void {
  const queue: Wording[] = [];
  let written = Promise.resolve();
  let lastAt = 0;
  const flush = async (): Promise<void> => {
    for (const wording of queue.splice(0).slice(-MOST)) {
      const line = document.createElement('p');
      line.append(await wording());
      if (Date.now() - lastAt > SETTLED_MS) region.replaceChildren();
      if (region.children.length >= MOST) region.firstChild?.remove();
      region.append(line);
      lastAt = Date.now();
    }
  };
  return (text) => {
    // A chunk that fails to load is reported by the log, which needs it too.
    if (queue.push(text) === 1) written = written.then(flush).catch(() => undefined);
  };
}
