import type { Message } from '../../model/message.js';
import { plainText } from '../../ui/markdown/index.js';
import { foldMessage } from '../../ui/message/fold.js';
import { wordsOf } from '../../ui/words.js';

/** Enough of a long reply to fill a row. */
const DESCRIBED_CHARS = 1000;

/** Each piece of a stream asks again for the message before it. */
const descriptions = new WeakMap<Message, string>();

/** The result is stored, so it holds no translated text. The list labels a message that has none. */
export function describe(message: Message): string {
  const known = descriptions.get(message);
  if (known !== undefined) return known;
  const words = foldMessage(message).shown.blocks.map((block) => {
    if (block.kind !== 'text') return wordsOf(block, () => '');
    const text = block.text.slice(0, DESCRIBED_CHARS);
    return block.literal ? text : plainText(text);
  });
  descriptions.set(message, words.join(' '));
  return words.join(' ');
}
