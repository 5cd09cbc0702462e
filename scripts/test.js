import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fail, findOnPath, installDependencies, installSystemPackages, root, run } from './run.js';

installDependencies();
const { ensureBrowser } = await import('./browser.js');
ensureBrowser();
if (!findOnPath(['redis-server']) && !installSystemPackages(['redis-server'])) {
  fail("The relay's tests need redis-server on PATH. Install it and run this again.");
}
if (!run('node', ['scripts/build.js'])) fail('The build failed.');

const total = { passed: 0, failed: 0 };

/** A runner that fails without naming a failed test still counts as one failure. */
function suite(args, count) {
  const report = join(root, '.cache', `${args[0]}-report.json`);
  rmSync(report, { force: true });
  const succeeded = run('npx', args, { TESSERA_REPORT: report });
  let counts = { passed: 0, failed: 0 };
  try {
    counts = count(JSON.parse(readFileSync(report, 'utf8')));
  } catch {
    console.error(`${args[0]} left no report.`);
  }
  total.passed += counts.passed;
  total.failed += Math.max(counts.failed, succeeded && counts.passed ? 0 : 1);
}

suite(['vitest', 'run'], (report) => ({
  passed: report.numPassedTests,
  failed: report.numFailedTests,
}));
suite(['playwright', 'test'], ({ stats }) => ({
  passed: stats.expected,
  failed: stats.unexpected,
}));

console.log(`${total.passed} passed, ${total.failed} failed`);
process.exitCode = total.failed ? 1 : 0;
