import type { StepBlock } from '../../../model/blocks.js';

/** The step's own title, or else its tool's name as words: `save_schedule` is "Save schedule". */
export function stepTitle({ title, tool = '' }: StepBlock): string {
  if (title !== undefined) return title;
  const words = tool
    .split(/[\s_-]+|(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})/)
    .map((word) => (/^[A-Z][a-z\d]*$/.test(word) ? word.toLowerCase() : word))
    .join(' ')
    .trim();
  return words.charAt(0).toUpperCase() + words.slice(1) || tool;
}
