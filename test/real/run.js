// npm run test:real [-- tiledesk|n8n] [Playwright's options]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fail, installDependencies, root, run } from '../../scripts/run.js';
import { runThenStop } from './stack/lifetime.js';
import { startN8n } from './stack/n8n.js';
import { startTiledeskStack } from './stack/tiledesk.js';

const servers = { tiledesk: startTiledeskStack, n8n: startN8n };
const options = process.argv.slice(2);
const chosen = options[0] && !options[0].startsWith('-') ? [options.shift()] : Object.keys(servers);
if (!Object.hasOwn(servers, chosen[0])) fail(`"${chosen[0]}" is not tiledesk or n8n.`);

installDependencies();
const { ensureBrowser } = await import('../../scripts/browser.js');
ensureBrowser();
if (!run('node', ['scripts/build.js', 'widget', 'launch', 'node', '--any-size']))
  fail('The build failed.');

/** Resolves to whether the server's tests passed, and it tried to reach nothing outside its ports. */
async function testAgainst(name, onStop) {
  console.log(`Starting ${name}`);
  const { url, cookie, processes } = await servers[name](onStop);
  const args = ['test', '--config', 'test/real', 'guard.spec.ts', `${name}.spec.ts`, ...options];
  // Not spawnSync: Tiledesk's proxy runs in this process.
  const tests = spawn('npx', ['playwright', ...args], {
    cwd: root,
    stdio: 'inherit',
    env: { ...process.env, [`${name.toUpperCase()}_URL`]: url, N8N_COOKIE: cookie },
  });
  onStop(() => tests.kill());
  const [code] = await once(tests, 'exit');
  const refused = processes.refused();
  if (refused.length) console.error(`The guard refused:\n${refused.join('\n')}`);
  if (code) console.error(`The logs of ${name} are in ${processes.logs}`);
  await processes.stop();
  return code === 0 && !refused.length;
}

await runThenStop(async (onStop) => {
  let code = 0;
  for (const name of chosen) {
    const passed = await testAgainst(name, onStop).catch((error) => console.error(error.message));
    console.log(`${name}: ${passed ? 'passed' : 'FAILED'}`);
    if (!passed) code = 1;
  }
  return code;
});
