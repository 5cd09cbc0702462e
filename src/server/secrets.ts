import { Field } from '../dialects/field.js';
import { nameOf } from '../dialects/lime/document.js';

/** Whether a visitor's message may be kept only until the bot has answered it. */
export const holdsSecret = (message: Readonly<Record<string, unknown>>): boolean =>
  message.echo === false || nameOf(new Field(message).get('type')) === 'sensitive';
