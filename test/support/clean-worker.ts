// Unit test files share a worker, because starting one costs more than most files' tests.
// This runs before each file, so that no file sees what an earlier one left.
import { afterAll, vi } from 'vitest';

vi.resetModules();

afterAll(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
  vi.unstubAllEnvs();
});
