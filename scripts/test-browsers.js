// The smoke test in Firefox and WebKit.
import { fail, findOnPath, installDependencies, installSystemPackages, run } from './run.js';

/** Each Debian package, and the commands of which any shows that it is there. */
const needs = {
  'firefox-esr': ['firefox-esr', 'firefox'],
  'webkit2gtk-driver': ['WebKitWebDriver'],
  xvfb: ['xvfb-run'],
  xauth: ['xauth'],
};

installDependencies();
const missing = Object.keys(needs).filter((name) => !findOnPath(needs[name]));
if (missing.length && !installSystemPackages([...missing, 'fonts-liberation'])) {
  fail(`Install these Debian packages and run this again: ${missing.join(' ')}`);
}
if (!run('node', ['scripts/build.js', 'full'])) fail('The build failed.');
// WebKitGTK has no headless mode.
const vitest = ['npx', 'vitest', 'run', '--config', 'test/browsers/vitest.config.ts'];
process.exitCode = run('xvfb-run', ['--auto-servernum', ...vitest]) ? 0 : 1;
