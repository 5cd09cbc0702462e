import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { playwright } from '@vitest/browser-playwright';
import { globSync } from 'tinyglobby';
import { defineConfig, type Plugin, type TestUserConfig } from 'vitest/config';
import { launchOptions } from './scripts/browser.js';

/** `@open-wc/testing` imports a socket that only Web Test Runner serves. */
const openWcSocket: Plugin = {
  name: 'open-wc-socket',
  resolveId: (id) => (id.endsWith('/__web-dev-server__web-socket.js') ? '\0socket' : undefined),
  load: (id) =>
    id === '\0socket'
      ? 'export const webSocket = undefined, sendMessage = () => {}, sendMessageWaitForResponse = () => {};'
      : undefined,
};

const unitFiles = globSync('test/unit/**/*.test.ts');
const simulation = unitFiles.filter((file) => /\/simulation[^/]*$/.test(file));
/** A mocked module would stay mocked for the files that come after it in a shared worker. */
const mocking = unitFiles.filter((file) => /\bvi\.(doM|m)ock\(/.test(readFileSync(file, 'utf8')));
const isolated = [...new Set([...simulation, ...mocking])];

const report = process.env.TESSERA_REPORT;

export const common: TestUserConfig = {
  reporters: report ? ['dot', ['json', { outputFile: report }]] : ['dot'],
  testTimeout: 60_000,
  hookTimeout: 60_000,
  // One more than the cores, since many tests wait on sockets and child processes.
  maxWorkers: Math.min(availableParallelism() + 1, 8),
  expect: { poll: { timeout: 15_000, interval: 10 } },
};

export default defineConfig({
  cacheDir: '.cache/vite',
  test: {
    ...common,
    projects: [
      // Projects start in the order of their names, so the simulation does not end alone.
      { extends: true, test: { name: 'isolated', include: isolated } },
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['test/unit/**/*.test.ts'],
          exclude: isolated,
          isolate: false,
          setupFiles: 'test/support/clean-worker.ts',
        },
      },
      {
        extends: true,
        plugins: [openWcSocket],
        // Found up front, or Vite reloads the page in mid-test on meeting a lazy import.
        optimizeDeps: { entries: ['src/ui/**/*.ts', 'test/components/**/*.ts'] },
        test: {
          name: 'components',
          include: ['test/components/**/*.test.ts'],
          browser: {
            enabled: true,
            headless: true,
            screenshotFailures: false,
            provider: playwright({ launchOptions: launchOptions() }),
            instances: [{ browser: 'chromium' }],
          },
        },
      },
    ],
  },
});
