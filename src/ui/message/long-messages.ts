import { textOf, type Message } from '../../model/message.js';
import { splitReasoning } from '../../model/reasoning.js';
import type * as Folding from './fold.js';

export const loadFolding = (): Promise<typeof Folding> => import('./fold.js');

const SHORT_CHARS = 12_000;

/** Content that is short and has no endless word is cheap to draw, whatever it is made of. */
export function isLong(content: unknown): boolean {
  const json = JSON.stringify(content) ?? '';
  return json.length > SHORT_CHARS || /[^\s"]{1000}/.test(json);
}

/** A message as it is drawn without the code that folds: whole if it is short, else its first words. */
export function withoutFolding(message: Message): Message {
  if (!isLong(message)) return { ...message, blocks: splitReasoning(message) };
  const text = textOf(message)
    .slice(0, SHORT_CHARS)
    .replace(/\S{200}/g, '$& ');
  const { name, reactions, buttons } = message;
  return {
    ...message,
    ...(isLong([name, reactions, buttons]) && { name: '', reactions: {}, buttons: [] }),
    blocks: [{ kind: 'text', text: `${text}…` }],
  };
}
