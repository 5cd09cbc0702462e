import type { ImageBlock } from '../../../model/blocks.js';

type Size = Pick<ImageBlock, 'width' | 'height' | 'ratio'>;

const tallest = 400;
/** A medium without a size is as wide as a card at most, and as tall as a 4:3 photo of that width. */
const usual = { width: 300, height: 225 };

function positive(value: number | undefined): number | undefined {
  return value && value > 0 && value < Infinity ? value : undefined;
}

/** Width over height, as far as it is given, and within what a bubble can show. */
export function ratioOf({ width, height, ratio }: Size): number | undefined {
  const given = positive((width ?? 0) / (height ?? 0)) ?? positive(ratio);
  return given && Math.min(Math.max(given, 1 / 4), 8);
}

/**
 * The style of a box that holds a medium's place before it loads. What the bot said wins over
 * `guess`. With no size at all the box has the usual height, so that learning the true shape of
 * most pictures changes only its width, and moves nothing below it.
 */
export function boxStyle(size: Size, guess: Size): string {
  const ratio = ratioOf(size) ?? ratioOf(guess) ?? 4 / 3;
  const height = positive(size.height);
  const width =
    positive(size.width) ??
    (height
      ? height * ratio
      : Math.min(usual.height * ratio, usual.width, positive(guess.width) ?? Infinity));
  return `--_width:${Math.min(width, tallest * ratio)}px;--_ratio:${ratio}`;
}
