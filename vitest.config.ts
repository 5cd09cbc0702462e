import { playwright } from '@vitest/browser-playwright';
import { defineConfig, type Plugin } from 'vitest/config';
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

const simulation = 'test/unit/conversation/simulation.test.ts';
const report = process.env.TESSERA_REPORT;

export default defineConfig({
  cacheDir: '.cache/vite',
  test: {
    reporters: report ? ['dot', ['json', { outputFile: report }]] : ['dot'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: 2,
    expect: { poll: { timeout: 15_000, interval: 10 } },
    projects: [
      // Projects start in the order of their names, so the longest test does not end alone.
      { extends: true, test: { name: 'simulation', include: [simulation] } },
      {
        extends: true,
        test: { name: 'unit', include: ['test/unit/**/*.test.ts'], exclude: [simulation] },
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
