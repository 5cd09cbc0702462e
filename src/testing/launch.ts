import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser } from '@playwright/test';

const commands = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

/** Starts the browser at `path`; without one Playwright's own, one on PATH, Chrome or Edge. */
export async function launchBrowser(path: string | undefined, headed: boolean): Promise<Browser> {
  const headless = !headed;
  if (path && !existsSync(path)) throw new Error(`There is no browser at ${path}.`);
  if (path) return chromium.launch({ headless, executablePath: path });
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = (headed ? commands : ['chromium-headless-shell', ...commands])
    .flatMap((command) => folders.map((folder) => join(folder, command)))
    .filter((file) => existsSync(file))
    .map((executablePath) => ({ executablePath }));
  for (const choice of [{}, ...onPath, { channel: 'chrome' }, { channel: 'msedge' }]) {
    try {
      return await chromium.launch({ headless, ...choice });
    } catch (error) {
      if (!/doesn't exist|is not found/.test(String(error))) throw error;
    }
  }
  throw new Error('No browser found. Run "npx playwright install chromium", or give --browser.');
}
