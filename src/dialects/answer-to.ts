import type { Field } from './field.js';

/** The bot's message that a visitor has answered, as the plain wire's `answerTo` names it. */
export type AnswerTo = {
  readonly id: string;
  /** The label of the pressed button. Without it, the message's form or rating was sent. */
  readonly choice?: string;
};

export function readAnswerTo(frame: Field): AnswerTo | undefined {
  const [id, choice] = ['id', 'choice'].map((key) => frame.get('answerTo').get(key).text());
  return id ? { id, choice } : undefined;
}
