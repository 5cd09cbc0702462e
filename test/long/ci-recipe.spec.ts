import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startDemo } from '../../demo/server.js';
import { launchOptions } from '../../scripts/browser.js';
import { runCommand } from '../support/command.js';
import { expect, test } from '../support/fixtures.js';
import { exampleUnder } from '../support/manual.js';

const example = (language: string) => exampleUnder('recipes', 'Test it in CI', language);

test('the commands of the recipe for CI pass, and fail on a fault', async () => {
  const { outputDir: cwd } = test.info();
  const env = { TESSERA_BROWSER: launchOptions().executablePath };
  mkdirSync(join(cwd, 'payloads'), { recursive: true });
  const demo = await startDemo();
  const commands = example('sh').replace('https://staging.shop.example', demo.url).split('\n');

  async function exitCodes(payload: string, script: string) {
    writeFileSync(join(cwd, 'payloads/reply.json'), payload);
    writeFileSync(join(cwd, 'smoke.yaml'), script);
    const runs = commands.map((line) => runCommand(line.split(' ').slice(2), { cwd, env }).ended);
    return (await Promise.all(runs)).map(({ code }) => code);
  }

  try {
    expect(await exitCodes('{"text":"Hi","buttons":["Yes"]}', example('yaml'))).toEqual([0, 0]);
    const wrong = example('yaml').replace('You are welcome', 'Never said');
    expect(await exitCodes('{"text":"Hi","butons":["Yes"]}', wrong)).toEqual([1, 1]);
  } finally {
    await demo.close();
  }
});
