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

async function renderedOnServer(): Promise<string> {
  react();
  const file = test.info().outputPath('rendered.mjs');
  const input = write('server.jsx', examplesIn('frameworks', 'jsx')[0]);
  await build({ input, external: [/^react/, 'tessera-chat'], output: { file } });
  const { page } = await import(pathToFileURL(file).href);
  expect(page).toContain('<tessera-chat endpoint="/chat">');
  return page;
}

const reactApp = (mount: string) => `import { StrictMode } from 'react';
  import { createRoot, hydrateRoot } from 'react-dom/client';
  const tree = <StrictMode><Help /></StrictMode>;
  ${mount};`;

const apps = {
  React: { prepare: react, main: reactApp('createRoot(app).render(tree)') },
  Vue: { prepare: vue, main: `import { createApp } from 'vue'; createApp(Help).mount(app);` },
  'server-rendered React': { prepare: renderedOnServer, main: reactApp('hydrateRoot(app, tree)') },
};

for (const [name, { prepare, main }] of Object.entries(apps)) {
  test(`the manual's example runs in ${name}`, async ({ page, site, chat, bot }) => {
    const prepared = await prepare();
    const input = write('main.jsx', `import Help from './help'; ${main}`);
    const { output } = await build({ input, write: false });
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
    expect(complaints).toEqual([]);
  });
}
