// npm runs this before it packs, and when it installs from git. npm 10 runs it even when told not to.
if (process.env.npm_config_ignore_scripts !== 'true') {
  // `npm pack` prints the tarball's name on standard output, and scripts read it from there.
  console.log = console.error;
  await import('./build.js');
  // A build that fails throws. Size is for CI to judge: another zlib counts a few bytes more.
  process.exitCode = 0;
}
