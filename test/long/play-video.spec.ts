import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { startDemo } from '../../demo/server.js';
import { launchOptions } from '../../scripts/browser.js';
import { findOnPath, installSystemPackages } from '../../scripts/run.js';
import { runCommand, runNode } from '../support/command.js';
import { expect, test } from '../support/fixtures.js';
import { examplesIn } from '../support/manual.js';

const browser = launchOptions().executablePath;
let demo;
test.beforeAll(async () => void (demo = await startDemo()));
test.afterAll(() => demo.close());

test('play records a video at a human pace', async () => {
  const { outputDir: cwd } = test.info();
  mkdirSync(cwd, { recursive: true });
  if (!findOnPath(['ffmpeg'])) installSystemPackages(['ffmpeg']);
  const env = { TESSERA_BROWSER: browser, PLAYWRIGHT_BROWSERS_PATH: resolve(cwd, 'tools') };
  const args = [
    'play',
    resolve('test/tour/shop.yaml'),
    '--url',
    demo.url,
    '--video',
    '--out',
    'out',
  ];
  const refused = await runCommand(args, { cwd, env }).ended;
  expect([refused.code, refused.stderr]).toEqual([2, expect.stringContaining('install ffmpeg')]);

  // The system's ffmpeg stands in for the one that Playwright would download.
  const plan = await runNode(
    [resolve('node_modules/playwright/cli.js'), 'install', '--dry-run', 'ffmpeg'],
    { env },
  ).ended;
  const recorder = `${/Install location: +(.*ffmpeg.*)/.exec(plan.stdout)![1]}/ffmpeg-linux`;
  mkdirSync(dirname(recorder), { recursive: true });
  symlinkSync(findOnPath(['ffmpeg']), recorder);

  expect(await runCommand(args, { cwd, env }).ended).toMatchObject({ code: 0, stderr: '' });
  const files = readdirSync(resolve(cwd, 'out'));
  expect(files).toContain('The-shop.png');
  expect(files.filter((file) => !file.endsWith('.png'))).toEqual(['shop.webm']);
  const probe = [
    '-v',
    'error',
    '-show_entries',
    'format=duration',
    '-of',
    'csv=p=0',
    'out/shop.webm',
  ];
  expect(Number(execFileSync('ffprobe', probe, { cwd }))).toBeGreaterThan(25);
});

test('the manual’s plain script runs', async () => {
  const file = test.info().outputPath('plain.mjs');
  const code = examplesIn('testing', 'js')[1]
    .replace('https://shop.example', demo.url)
    .replace('launch()', `launch(${JSON.stringify(launchOptions())})`);
  writeFileSync(file, code);
  expect(await runNode([file]).ended).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('You are welcome'),
  });
});
