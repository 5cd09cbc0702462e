import { inspect, type PlacedProblem } from '../dialects/source/inspect.js';
import { describeProblem } from '../model/fault.js';

/** A problem whose message begins with its path, as the console prints it. */
export type Mark = PlacedProblem;

/** What the widget makes of the editor's text. */
export interface Reading {
  readonly payload: unknown;
  readonly dialects: readonly string[];
  readonly marks: readonly Mark[];
  /** There is text, and no payload in it can be parsed. */
  readonly broken: boolean;
}

export function read(source: string): Reading {
  const { payloads, dialects, problems } = inspect(source);
  return {
    payload: payloads.length > 1 ? payloads : payloads[0],
    dialects: [...new Set(dialects)],
    marks: problems.map((problem) => ({
      ...problem,
      message: problem.path ? describeProblem(problem) : problem.message,
    })),
    broken: !payloads.length && problems.length > 0,
  };
}
