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
  let found: T | undefined;
  try {
    await expect
      .poll(async () => (found = await look()), { timeout, intervals: [10, 25, 50, 100] })
      .toBeDefined();
  } catch (error) {
    // Anything but the timeout, such as a closed page, is news to the caller.
    if (!String(error).includes('toBeDefined')) throw error;
  }
  return found;
}
