/** Doubles from 0.5 s to 30 s, less a random share of up to half, so that visitors spread out. */
export function backOff(failures: number): number {
  return Math.min(500 * 2 ** failures, 30_000) * (1 - Math.random() / 2);
}
