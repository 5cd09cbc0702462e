import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { checkPackage, createPackageFromTarballData } from '@arethetypeswrong/core';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import { launchOptions } from '../../scripts/browser.js';
import { expect } from '../support/fixtures.js';
import { gitUrl, run, serving, tarball, typeErrors } from '../support/install.js';
import { installAndTry, test } from '../support/installed.js';
import { examplesIn } from '../support/manual.js';
import { htmlPage, tag } from '../support/site.js';

async function lint(file: string) {
  const bytes = new Uint8Array(readFileSync(file));
  const { messages, pkg } = await publint({ pack: { tarball: bytes.buffer }, level: 'warning' });
  expect(messages.map((message) => formatMessage(message, pkg))).toEqual([]);

  const analysis = await checkPackage(createPackageFromTarballData(bytes));
  if (!analysis.types) throw new Error('The package has no types.');
  // Its profile for a package of ES modules alone.
  const applies = (problem) => !['node10', 'node16-cjs'].includes(problem.resolutionKind);
  expect(analysis.problems.filter(applies)).toEqual([]);
}

for (const [name, source] of Object.entries({ 'npm pack': tarball, 'a git URL': gitUrl })) {
  test(`the package works when installed from ${name}`, async ({ folder, page, chat, site }) => {
    const from = await source(folder);
    if (source === tarball) await test.step('publint and are-the-types-wrong', () => lint(from));
    const app = await installAndTry(folder, from, page);
    const modules = join(app, 'node_modules');

    await test.step('serve, and the script tag', () =>
      serving(app, ['serve', '--port', '0', '--handler', 'handler.js'], async (url) => {
        const script = (endpoint: string) =>
          htmlPage(tag({ endpoint }, `${url}/tessera/tessera.js`));
        await page.goto(site.serve('/relay', script(`${url}/chat`)));
        await chat.say('Hello');
        await chat.reply('You said Hello');
        // Without its SQLite the relay would only warn, and run from memory.
        expect(existsSync(join(app, 'tessera-data/relay.db'))).toBe(true);

        // What the app would install for itself, lent from the checkout.
        for (const name of ['@playwright/test', '@types/react']) {
          mkdirSync(join(modules, name, '..'));
          symlinkSync(resolve('node_modules', name), join(modules, name));
        }
        site.serve('/', script('https://bot.test/chat'));
        const config = {
          use: { baseURL: site.url, launchOptions: launchOptions() },
          timeout: 120_000,
          expect: { timeout: 30_000 },
        };
        writeFileSync(
          join(app, 'playwright.config.js'),
          `export default ${JSON.stringify(config)}`,
        );
        writeFileSync(join(app, 'order.spec.js'), examplesIn('testing', 'js')[0]);
        const runner = 'node_modules/@playwright/test/cli.js';
        expect(await run(app, 'node', runner, 'test')).toContain('1 passed');
      }));

    await test.step('the types', async () => {
      writeFileSync(join(app, 'help.tsx'), examplesIn('frameworks', 'tsx')[0]);
      expect(await typeErrors(app, 'types.ts', 'help.tsx', 'react.tsx', 'bare-tag.tsx')).toBe('');
    });
  });
}
