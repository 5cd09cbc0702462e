import { join } from 'node:path';
import { fail, installDependencies, root, run } from './run.js';

const flags = process.argv.slice(2);
if (flags.some((flag) => flag !== '--pictures')) fail('Usage: npm run demo:tour [-- --pictures]');

installDependencies();
const { ensureBrowser } = await import('./browser.js');
ensureBrowser();
if (!run('node', ['scripts/build.js', 'node', 'playground'])) fail('The build failed.');

const played = run('npx', ['playwright', 'test', '--config', 'test/tour/playwright.config.ts']);
console.log('The report is tour/report/index.html, and the screenshots are in tour/screenshots.');
if (!played) process.exit(1);

if (flags.length) {
  const { writePictures } = await import('./package/pictures.js');
  await writePictures(join(root, 'tour/screenshots'));
  console.log('The pictures in docs/images are new.');
}
