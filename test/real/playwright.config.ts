import { defineConfig } from '@playwright/test';
import usual from '../../playwright.config.js';

export default defineConfig({
  testDir: '.',
  outputDir: '../../test-results/real',
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 20_000 },
  reporter: 'list',
  use: usual.use,
});
