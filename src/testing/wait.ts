import { expect } from '@playwright/test';

export interface WaitOptions {
  /** Milliseconds. By default, the timeout of `expect`. */
  readonly timeout?: number;
}

/** Resolves to the first result of `look` that is not `undefined`, or to that on timing out. */
export async function waitFor<T>(
  look: () => T | undefined | Promise<T | undefined>,
  { timeout }: WaitOptions = {},
): Promise<T | undefined> {
  let latest: Promise<T | undefined> | undefined;
  const lookAgain = (): Promise<T | undefined> => (latest = Promise.resolve().then(look));
  await expect
    .poll(lookAgain, { timeout, intervals: [10, 25, 50, 100] })
    .toBeDefined()
    .catch(() => undefined);
  // The last look decides, even one that a busy page ends late. Its error is the caller's too.
  return latest ?? lookAgain();
}
