// npm runs this before it packs, and when it installs from git.
import { existsSync } from 'node:fs';

const { npm_command: command, npm_config_ignore_scripts: ignoreScripts } = process.env;
const built = ['dist/module', 'dist/playground', 'dist/types'].every(existsSync);

// An install from git runs it twice in one fresh clone. npm 10 runs it even when told not to.
const needless = (built && ['install', 'ci'].includes(command)) || ignoreScripts === 'true';

if (!needless) {
  // `npm pack` prints the tarball's name on standard output, and scripts read it from there.
  console.log = console.error;
  // Size is for CI to judge: another zlib counts a few bytes more.
  process.argv.push('--any-size');
  await import('./build.js');
}
