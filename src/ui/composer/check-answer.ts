import type { InputRequest } from '../../model/events.js';
import { isExpected } from '../../model/validate.js';
import { fitsPattern } from '../pattern.js';

/** Whether typed text is what the bot asked for. */
export function isAcceptable(text: string, input: InputRequest): boolean {
  return isExpected(text, input) && (!input.pattern || fitsPattern(input.pattern, text));
}
