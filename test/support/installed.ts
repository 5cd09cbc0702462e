import {
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { chatOn, expect, test as base } from './fixtures.js';
import { install, run, serving } from './install.js';

export const test = base.extend<{ folder: string }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from the pattern
  folder: async ({}, use) => {
    const folder = realpathSync(mkdtempSync(join(tmpdir(), 'tessera-')));
    await use(folder);
    rmSync(folder, { recursive: true });
  },
});

/** Installs the package into a new app, tries its exports and commands, and returns the app's folder. */
export async function installAndTry(folder: string, from: string, page: Page) {
  const chat = chatOn(page);
  const app = await test.step('npm install', () => install(folder, from));
  const modules = join(app, 'node_modules');
  expect(readdirSync(modules).filter((name) => name[0] !== '.')).toEqual(['tessera-chat']);
  expect(existsSync(join(modules, 'tessera-chat/docs/embedding.md'))).toBe(true);
  cpSync('test/consumer', app, { recursive: true });

  await test.step('the exports', async () => {
    expect(JSON.parse(await run(app, 'node', 'imports.js'))).toEqual({
      status: 200,
      dialect: 'lime',
      required: 'function',
      schema: 'string',
      tag: 'tessera-chat',
    });
  });

  await test.step('check', async () => {
    writeFileSync(
      join(app, 'bad.json'),
      '{\n  "text": "Hi", "buttons": [{ "type": "url", "value": "Go" }] }',
    );
    await expect(run(app, 'npx', '--no', 'tessera-chat', 'check', 'bad.json')).rejects.toThrow(
      /bad\.json:2:\d+.*link: missing/,
    );
  });

  await test.step('demo', () =>
    serving(app, ['demo', '--port', '0'], async (url) => {
      await page.goto(url);
      await chat.press('Browse plants');
      await expect(chat.messages('bot').locator('img').first()).not.toHaveJSProperty(
        'naturalWidth',
        0,
      );
      await page.goto(`${url}/playground/`);
      await chatOn(page.frameLocator('iframe').locator('tessera-chat')).reply('Welcome');
    }));

  return app;
}
