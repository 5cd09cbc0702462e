import { test } from '@playwright/test';

function isInTest(): boolean {
  try {
    return !!test.info();
  } catch {
    return false;
  }
}

/** In a test, a line in the report whose failure points at the caller. Elsewhere, just `body`. */
export function step<Result>(title: string, body: () => Promise<Result>): Promise<Result> {
  return isInTest() ? test.step(title, body, { box: true }) : body();
}
