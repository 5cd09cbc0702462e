/** Where a file stops being text, and what to do about it. */
export interface Unreadable {
  readonly line: number;
  readonly message: string;
}

/** A text file as editors save it: UTF-8 or UTF-16, with or without a mark, with any line ends. */
export function fileText(bytes: Uint8Array): string | Unreadable {
  const [first, second] = bytes;
  const little = (first === 0xff && second === 0xfe) || second === 0;
  const big = (first === 0xfe && second === 0xff) || first === 0;
  const encoding = big ? 'utf-16be' : little ? 'utf-16le' : 'utf-8';
  const decode = (fatal: boolean): string =>
    new TextDecoder(encoding, { fatal }).decode(bytes).replace(/\r\n?/g, '\n');
  try {
    return decode(true);
  } catch {
    // A legacy code page is not guessed: the wrong one would change the words without a sign.
    const [before = ''] = decode(false).split('\uFFFD', 1);
    return { line: before.split('\n').length, message: 'not UTF-8 or UTF-16. Save it as UTF-8' };
  }
}
