import { causeOf } from './json.js';

/** Each code is one plain sentence for the visitor. */
export type FaultCode =
  | 'unreachable'
  | 'timeout'
  | 'server'
  | 'denied'
  | 'busy'
  | 'limit'
  | 'tooLarge'
  | 'wrongType'
  | 'cut';

interface FaultOptions {
  /** Sending again is harmless: it certainly never left, or the server ignores repeats. */
  readonly resend?: boolean;
  readonly retryAfterMs?: number;
}

/** A failure to deliver. `code` is for the visitor, `message` gives the owner the cause. */
export class Fault extends Error {
  constructor(
    readonly code: FaultCode,
    message: string,
    readonly options: FaultOptions = {},
  ) {
    super(message);
  }
}

/** Anything thrown, as a `Fault`. */
export function asFault(error: unknown): Fault {
  // By shape, since another build or the owner's own adapter may have another `Fault` class.
  return (error as Partial<Fault> | undefined)?.options
    ? (error as Fault)
    : new Fault('server', causeOf(error));
}

/** A lazy chunk could not be fetched, so whatever waited for it certainly never left. */
export const notLoaded = (error: unknown): Fault =>
  new Fault('unreachable', `Code did not load: ${causeOf(error)}`, { resend: true });

/** Something wrong in a payload: a JSON path (empty for the whole of it) and a sentence. */
export interface Problem {
  readonly path: string;
  readonly message: string;
}

export function describeProblem({ path, message }: Problem): string {
  return `${path || 'payload'}: ${message}`;
}

/** For the `catch` of an import. */
export const rejectAsNotLoaded = (error: unknown): Promise<never> =>
  Promise.reject(notLoaded(error));
