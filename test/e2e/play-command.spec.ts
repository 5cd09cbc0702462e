import { readdirSync, writeFileSync } from 'node:fs';
import { test as base } from '@playwright/test';
import { launchOptions } from '../../scripts/browser.js';
import { runCommand } from '../support/command.js';
import { expect } from '../support/fixtures.js';
import { htmlPage, startSite, tag } from '../support/site.js';

const script = `
- listen: https://bot.test/chat
- answer: { to: start, with: "Size?\\n* Small" }
- open
- reply: Size?
- screenshot: First question
- press: Small
- heard: Small
- screenshot: first question!
- push: Done
- reply: Done
- upload: missing.png
`;

// It also shows that the kit's steps work outside a test run.
base('play runs a script with no test project, and names the step that fails', async () => {
  const testInfo = base.info();
  const site = await startSite();
  try {
    const url = site.serve(
      '/help',
      htmlPage(tag({ endpoint: 'https://bot.test/chat', 'upload-url': '/up' })),
    );
    writeFileSync(testInfo.outputPath('order.yaml'), script);
    const env = { TESSERA_BROWSER: launchOptions().executablePath };
    const { code, stdout, stderr } = await runCommand(['play', 'order.yaml', '--url', url], {
      cwd: testInfo.outputDir,
      env,
    }).ended;
    expect(stderr).toMatch(/order\.yaml:12: .*missing\.png[^]*visitor: Small/);
    expect([code, stdout]).toEqual([1, expect.stringContaining("  11  reply: 'Done'")]);
    expect(readdirSync(testInfo.outputPath('order-results')).sort()).toEqual([
      'First-question.png',
      'failure.png',
      'first-question-2.png',
    ]);
  } finally {
    await site.close();
  }
});

base('play refuses a wrong command before it starts a browser', async () => {
  const cwd = base.info().outputDir;
  writeFileSync(base.info().outputPath('a.yaml'), '- say: Hi');
  const causes = {
    'a.yaml': 'with --url',
    'a.yaml --url shop.test': 'begins with http://',
    'a.yaml --vidoe': "Unknown option '--vidoe'",
  };
  for (const [args, cause] of Object.entries(causes)) {
    const { code, stderr } = await runCommand(['play', ...args.split(' ')], { cwd }).ended;
    expect([code, stderr]).toEqual([2, expect.stringContaining(cause)]);
  }
});
