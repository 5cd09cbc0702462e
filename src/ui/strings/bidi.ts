// Right-to-left text reorders the numbers and signs beside it, so that `+971 50 123` reads as
// `123 50 971+`. Plain text has no `<bdi>`, and takes Unicode's isolates instead.

const rightToLeft = /[\u0590-\u08ff\u200f\ufb1d-\ufdff\ufe70-\ufefc]/;

export function hasRightToLeft(text: string): boolean {
  return rightToLeft.test(text);
}

/**
 * `value` with a direction of its own, for use in `sentence`. Where neither has right-to-left
 * text it comes back unchanged, so that a test or a search still finds the words.
 */
export function isolate(value: string, sentence = ''): string {
  return value && hasRightToLeft(value + sentence) ? `\u2068${value}\u2069` : value;
}

/** `dir="auto"` goes by the first letter even inside an isolate, so a mark is put before that. */
export function withDirectionOf(sentence: string, filled: string): string {
  if (!filled.startsWith('\u2068')) return filled;
  return (hasRightToLeft(sentence) ? '\u200f' : '\u200e') + filled;
}
