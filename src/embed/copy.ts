import { attempt } from '../model/attempt.js';

/**
 * A copy as plain JSON, so that the page may reuse its object. What has no JSON, such as an object
 * that holds itself, is passed on as it is, for the runtime to refuse.
 */
export const copyOf = (value: unknown): unknown =>
  attempt((): unknown => JSON.parse(JSON.stringify(value))) ?? value;
