import { Field } from '../../../dialects/field.js';
import { describeProblem, Fault, type Problem } from '../../../model/fault.js';
import { parseJson } from '../../../model/json.js';
import type { Conversation } from '../../conversation.js';
import { labelOf, type Logger } from '../../log.js';
import { expectOk } from '../http.js';

/** Ends the visitor's wait when the bot has nothing to show. */
export const silence = { control: 'typing', on: false };

/** The JSON of a 2xx response. An empty body gives a field that is not present. */
export async function readJson(response: Response): Promise<Field> {
  const text = await expectOk(response).text();
  const json = parseJson(text);
  if (json === undefined && text.trim()) throw new Fault('server', 'The body is not valid JSON.');
  return new Field(json);
}

export function logProblems(log: Logger, { id }: Conversation, problems: readonly Problem[]): void {
  for (const problem of problems) {
    log.warn('bot-problem', { conversation: labelOf(id), problem: describeProblem(problem) });
  }
}
