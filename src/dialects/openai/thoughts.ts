import { reasoningTag } from '../../model/reasoning.js';

const openings = reasoningTag.split('|').map((name) => `<${name}>`);

export interface Thoughts {
  take(piece: string): void;
  /** Hands over what was held back as the possible start of a tag. */
  flush(): void;
  /** The reasoning so far, while its tag is open. */
  unclosed(): string | undefined;
}

/** Open models served as they are put their reasoning first in the text, inside `<think>`. */
export function splitThoughts(
  think: (text: string) => void,
  say: (text: string) => void,
): Thoughts {
  let place: 'start' | 'thought' | 'answer' = 'start';
  let closing = '';
  let thought = '';
  let held = '';

  function take(piece: string): void {
    const text = place === 'start' ? (held + piece).trimStart() : held + piece;
    held = '';
    if (place === 'answer') return say(text);
    if (place === 'start') {
      const opening = openings.find((tag) => text.startsWith(tag)) ?? '';
      if (!opening && openings.some((tag) => tag.startsWith(text))) return void (held = text);
      place = opening ? 'thought' : 'answer';
      closing = opening.replace('<', '</');
      return take(text.slice(opening.length));
    }
    const end = text.indexOf(closing);
    if (end >= 0) {
      think(text.slice(0, end));
      place = 'answer';
      return say(text.slice(end + closing.length));
    }
    const tail = text.slice(Math.max(text.lastIndexOf('<'), 0));
    if (closing.startsWith(tail)) held = tail;
    const sure = text.slice(0, text.length - held.length);
    thought += sure;
    think(sure);
  }

  return {
    take,
    flush: () => (place === 'thought' ? think : say)(held),
    unclosed: () => (place === 'thought' ? thought + held : undefined),
  };
}
