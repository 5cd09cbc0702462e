import { defineConfig } from '@playwright/test';
import { launchOptions } from './scripts/browser.js';

const report = process.env.TESSERA_REPORT;

export default defineConfig({
  testDir: 'test/e2e',
  fullyParallel: true,
  forbidOnly: true,
  retries: 0,
  workers: 3,
  timeout: 60_000,
  expect: { timeout: 15_000 },
  reporter: report ? [['dot'], ['json', { outputFile: report }]] : 'list',
  // The slowest tests start first, so that no core idles at the end.
  projects: [
    { name: 'package', testMatch: 'package.spec.ts' },
    { name: 'widget', testIgnore: 'package.spec.ts' },
  ],
  use: { launchOptions: launchOptions(), locale: 'en-US', timezoneId: 'UTC' },
});
