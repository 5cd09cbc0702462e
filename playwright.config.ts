import { availableParallelism } from 'node:os';
import { defineConfig } from '@playwright/test';
import { launchOptions } from './scripts/browser.js';

const report = process.env.TESSERA_REPORT;

export default defineConfig({
  testDir: 'test/e2e',
  fullyParallel: true,
  forbidOnly: true,
  retries: 0,
  // One more than the cores, since a test spends part of its time waiting for the page.
  workers: Math.min(availableParallelism() + 1, 8),
  timeout: 60_000,
  expect: { timeout: 15_000 },
  reporter: report ? [['dot'], ['json', { outputFile: report }]] : 'list',
  use: { launchOptions: launchOptions(), locale: 'en-US', timezoneId: 'UTC' },
});
