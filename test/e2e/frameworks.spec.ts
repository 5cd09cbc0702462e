import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'rolldown';
import { compileScript, parse } from 'vue/compiler-sfc';
import { expect, test } from '../support/fixtures.js';
import { examplesIn } from '../support/manual.js';
import { htmlPage } from '../support/site.js';

/** Inside the checkout, where "tessera-chat" resolves through the package's own exports. */
function write(name: string, text: string): string {
  const path = test.info().outputPath(name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}

const react = () => write('help.tsx', examplesIn('frameworks', 'tsx')[0]);

function vue() {
  const compilerOptions = { isCustomElement: (tag) => tag === 'tessera-chat' };
  const { descriptor } = parse(examplesIn('frameworks', 'vue')[0], {
    templateParseOptions: compilerOptions,
  });
  const options = { id: 'help', inlineTemplate: true, templateOptions: { compilerOptions } };
  write('help.js', compileScript(descriptor, options).content);
}

/** React 19 is installed under its own name, and 18 under an alias. */
const optionsFor = (version?: number) => ({
  resolve: version === 18 ? { alias: { react: 'react-18', 'react-dom': 'react-dom-18' } } : {},
  // Only a framework with server components reads 'use client'.
  checks: { moduleLevelDirective: false },
});

async function renderedOnServer(version?: number): Promise<string> {
  react();
  const file = test.info().outputPath('rendered.mjs');
  const input = write('server.jsx', examplesIn('frameworks', 'jsx')[0]);
  const output = { file, codeSplitting: false };
  await build({ input, platform: 'node', ...optionsFor(version), output });
  // In a process of its own: Playwright would take seconds to compile the bundle again.
  const print = `console.log((await import('${pathToFileURL(file)}')).page)`;
  const { stdout: page, stderr } = spawnSync(
    process.execPath,
    ['--input-type=module', '-e', print],
    { encoding: 'utf8', env: {} },
  );
  expect(stderr).toBe('');
  expect(page).toContain('<tessera-chat endpoint="/chat"');
  return page;
}

const reactApp = (mount: string) => `import { StrictMode, version } from 'react';
  import { createRoot, hydrateRoot } from 'react-dom/client';
  document.title = version;
  const tree = <StrictMode><Help /></StrictMode>;
  ${mount};`;

const rendered = { prepare: react, main: reactApp('createRoot(app).render(tree)') };
const hydrated = { prepare: renderedOnServer, main: reactApp('hydrateRoot(app, tree)') };

const apps = {
  'React 18': { ...rendered, version: 18 },
  'React 19': { ...rendered, version: 19 },
  'server-rendered React 18': { ...hydrated, version: 18 },
  'server-rendered React 19': { ...hydrated, version: 19 },
  Vue: { prepare: vue, main: `import { createApp } from 'vue'; createApp(Help).mount(app);` },
};

for (const [name, { prepare, main, version }] of Object.entries(apps)) {
  test(`the manual's example runs in ${name}`, async ({ page, site, chat, bot }) => {
    const prepared = await prepare(version);
    const input = write('main.jsx', `import Help from './help'; ${main}`);
    const { output } = await build({ input, ...optionsFor(version), write: false });
    for (const { fileName, code } of output as { fileName: string; code: string }[]) {
      site.serve(`/${fileName}`, code, { 'content-type': 'text/javascript; charset=utf-8' });
    }
    expect(output[0].code).not.toContain('part="composer"');

    const complaints: string[] = [];
    page.on('console', (line) => line.type() === 'error' && complaints.push(line.text()));
    await bot.listen(`${site.url}/chat`);
    bot.answer('start', 'How can I help?');
    const body = prepare === renderedOnServer ? prepared : '<div id="app"></div>';
    await page.goto(
      site.serve('/', htmlPage(`${body}<script type="module" src="main.js"></script>`)),
    );
    await page.getByRole('button', { name: 'Ask us' }).click();
    await expect(page.locator('output')).toHaveText('How can I help?');
    await expect(chat.part('input')).toHaveAttribute('placeholder', 'Ask about a plant');
    expect(bot.received).toHaveLength(1);
    if (version) {
      await expect(page).toHaveTitle(new RegExp(`^${version}\\.`));
      bot.answer('How much?', { type: 'price', amount: 18 });
      await chat.say('How much?');
      await chat.reply('Buy for £18');
      await page.getByRole('button', { name: 'Buy for £18' }).click();
      await bot.heard('Buy it');
    }
    expect(complaints).toEqual([]);
  });
}
