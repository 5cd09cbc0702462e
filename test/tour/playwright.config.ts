import { defineConfig } from '@playwright/test';
import base from '../../playwright.config.js';

const phone = {
  viewport: { width: 390, height: 780 },
  deviceScaleFactor: 2,
  isMobile: true,
  hasTouch: true,
};

/** The tour as a person looks at it. `npm test` plays it too, once and without a report. */
export default defineConfig({
  ...base,
  testDir: '../e2e',
  testMatch: 'tour.spec.ts',
  outputDir: '../../tour/screenshots',
  reporter: [
    ['list'],
    ['html', { outputFolder: '../../tour/report', open: 'never', title: 'Tessera tour' }],
  ],
  projects: [
    { name: 'desktop', use: { viewport: { width: 1280, height: 830 }, deviceScaleFactor: 1.5 } },
    { name: 'phone', use: { ...phone, colorScheme: 'dark' } },
  ],
});
