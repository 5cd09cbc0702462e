const OPEN = '<think>';
const CLOSE = '</think>';

export interface Thoughts {
  take(piece: string): void;
  /** Hands over what was held back as the possible start of a tag. */
  flush(): void;
}

/** Open models served as they are put their reasoning first in the text, inside `<think>`. */
export function splitThoughts(
  think: (text: string) => void,
  say: (text: string) => void,
): Thoughts {
  let place: 'start' | 'thought' | 'answer' = 'start';
  let held = '';

  function take(piece: string): void {
    const text = place === 'start' ? (held + piece).trimStart() : held + piece;
    held = '';
    if (place === 'answer') return say(text);
    if (place === 'start') {
      if (text.length < OPEN.length && OPEN.startsWith(text)) return void (held = text);
      place = text.startsWith(OPEN) ? 'thought' : 'answer';
      return take(text.slice(place === 'thought' ? OPEN.length : 0));
    }
    const end = text.indexOf(CLOSE);
    if (end >= 0) {
      think(text.slice(0, end));
      place = 'answer';
      return say(text.slice(end + CLOSE.length));
    }
    const tail = text.slice(Math.max(text.lastIndexOf('<'), 0));
    if (CLOSE.startsWith(tail)) held = tail;
    think(text.slice(0, text.length - held.length));
  }

  return { take, flush: () => (place === 'thought' ? think : say)(held) };
}
