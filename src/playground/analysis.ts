import { inspect, type PlacedProblem } from '../dialects/source/inspect.js';
import { isJson5Problem } from '../dialects/source/syntax.js';
import { describeProblem } from '../model/fault.js';

/** A problem whose message begins with its path, as the console prints it. */
export type Mark = PlacedProblem;

/** What the widget makes of the editor's text. */
export interface Analysis {
  readonly payload: unknown;
  readonly dialects: readonly string[];
  readonly marks: readonly Mark[];
  /** There is text, and no payload in it can be parsed. */
  readonly isBroken: boolean;
  /** It is a JavaScript literal, which the preview draws but a bot cannot send. */
  readonly isLiteral: boolean;
}

export function analyse(source: string): Analysis {
  const { payloads, dialects, problems } = inspect(source, { strict: true });
  return {
    payload: payloads.length > 1 ? payloads : payloads[0],
    dialects: [...new Set(dialects)],
    marks: problems.map((problem) => ({
      ...problem,
      message: problem.path ? describeProblem(problem) : problem.message,
    })),
    isBroken: !payloads.length && problems.length > 0,
    isLiteral: problems.some(isJson5Problem),
  };
}
