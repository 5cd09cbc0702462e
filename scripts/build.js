import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { build } from 'vite';
import { chunkFiles } from './build/preloads.js';
import { checkSize } from './build/size.js';
import { root } from './run.js';

process.chdir(root);
// A test runner's NODE_ENV would pick Lit's development build.
process.env.NODE_ENV = 'production';
rmSync('dist', { recursive: true, force: true });

/** `npm run build -- node full` makes only those, besides the loader and its chunks, and `-- widget` no more than these. */
const asked = process.argv.slice(2).filter((word) => word !== '--any-size');
const wanted = (name) => !asked.length || asked.includes(name);

// TypeScript takes as long as all the bundles, so it runs beside them.
const declared =
  wanted('types') && once(new Worker(new URL('package/paperwork.js', import.meta.url)), 'exit');
const others = ['full', 'module', 'node'].filter(wanted).map((mode) => build({ mode }));
const [{ output: chunks }] = await build({ mode: 'chunks' });
const [{ output: preload }] = await build({
  mode: 'preload',
  define: { CHUNK_FILES: JSON.stringify(chunkFiles(chunks)) },
});
const entryOf = (output) =>
  JSON.stringify(`chunks/${output.find((chunk) => chunk.isEntry).fileName}`);
const define = {
  RUNTIME_FILE: entryOf(chunks),
  PRELOAD_FILE: entryOf(preload),
  'globalThis.HTMLElement': 'HTMLElement',
};
const [[loader]] = await Promise.all(['loader', 'launch'].map((mode) => build({ mode, define })));
// The playground takes a copy of the loader and its chunks.
if (wanted('playground')) await build({ mode: 'playground' });
await Promise.all([declared, ...others]);

const fits = checkSize(loader.output[0], [...chunks, ...preload]);
if (!fits && !process.argv.includes('--any-size')) process.exitCode = 1;
