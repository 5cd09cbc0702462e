// test/long goes on to the types, the package linters, the kit and an install from git.
import { tarball } from '../support/install.js';
import { installAndTry, test } from '../support/installed.js';

test('the packed package installs, and its exports and commands work', async ({ folder, page }) => {
  test.slow();
  await installAndTry(folder, await tarball(folder), page);
});
