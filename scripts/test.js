// `npm test`, and with --long `npm run test:long`.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fail, findOnPath, installDependencies, installSystemPackages, root, run } from './run.js';
import { listSlowest, readPlaywright, readVitest } from './test-report.js';

const isLong = process.argv.includes('--long');
const stages = [];

function timed(name, work) {
  const start = performance.now();
  const result = work();
  stages.push({ name, ms: performance.now() - start });
  return result;
}

/** A runner that fails without naming a failed test still counts as one failure. */
function runSuite(runner, command, read) {
  const report = join(root, '.cache', `${runner}-report.json`);
  rmSync(report, { force: true });
  const args = [runner, command, ...(isLong ? ['--config', `test/long/${runner}.config.ts`] : [])];
  const succeeded = timed(runner, () => run('npx', args, { TESSERA_REPORT: report }));
  let result = { passed: 0, failed: 0, files: [], tests: [] };
  try {
    result = read(JSON.parse(readFileSync(report, 'utf8')));
  } catch (error) {
    console.error(`${runner} left no report: ${error.message}`);
  }
  return { ...result, failed: Math.max(result.failed, succeeded && result.passed ? 0 : 1) };
}

/** Counts as one test. It builds `dist/` anew, so it runs last. */
function runOtherBrowsers() {
  const passed = Number(timed('browsers', () => run('node', ['scripts/test-browsers.js'])));
  return { passed, failed: 1 - passed, files: [], tests: [] };
}

installDependencies();
const { ensureBrowser } = await import('./browser.js');
timed('system packages', () => {
  ensureBrowser();
  if (!findOnPath(['redis-server']) && !installSystemPackages(['redis-server'])) {
    fail("The relay's tests need redis-server on PATH. Install it and run this again.");
  }
});
if (!timed('build', () => run('node', ['scripts/build.js']))) fail('The build failed.');

const suites = [
  runSuite('vitest', 'run', readVitest),
  runSuite('playwright', 'test', readPlaywright),
  ...(isLong ? [runOtherBrowsers()] : []),
];
const all = (key) => suites.flatMap((suite) => suite[key]);
const count = (key) => all(key).reduce((sum, each) => sum + each);

const timings = '.cache/slowest.txt';
const lists = [
  listSlowest('Stages', stages),
  listSlowest('Files', all('files')),
  listSlowest('Tests', all('tests')),
];
mkdirSync(join(root, '.cache'), { recursive: true });
writeFileSync(join(root, timings), lists.join('\n'));

console.log(`The slowest stages, files and tests are listed in ${timings}.`);
console.log(`${count('passed')} passed, ${count('failed')} failed`);
process.exitCode = count('failed') ? 1 : 0;
