import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { build } from 'vite';
import { hashedName, writeHashed } from './build/build-hash.js';
import { featureChunks } from './build/preloads.js';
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
if (wanted('module')) others.push(build({ mode: 'react' }));

const bundle = async (mode, constants = {}) => {
  const entries = Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]);
  const define = { ...Object.fromEntries(entries), 'globalThis.HTMLElement': 'HTMLElement' };
  const [{ output }] = await build({ mode, define, build: { write: false } });
  return output;
};
const files = { CHUNK_SUFFIX: hashedName(''), RUNTIME_FILE: hashedName('runtime') };
const chunks = await bundle('chunks', files);
const features = featureChunks(chunks);
const names = {
  FEATURE_CHUNKS: features,
  HTTP_CHUNKS: `${features.http} warm-up`,
  WS_CHUNKS: `${features.ws} warm-up`,
};
const [latest, triggers, preload, warmUp, loader, launch] = await Promise.all(
  ['latest', 'triggers', 'preload', 'warm-up', 'loader', 'launch'].map((mode) =>
    bundle(mode, { ...files, ...names }),
  ),
);
const withHash = writeHashed({
  dist: [...loader, ...launch],
  'dist/chunks': [...chunks, ...latest, ...triggers, ...preload, ...warmUp],
});
// The playground takes a copy of the loader and its chunks.
if (wanted('playground')) await build({ mode: 'playground' });
await Promise.all([declared, ...others]);

const fits = checkSize(loader[0], [...chunks, warmUp[0]], withHash);
if (!fits && !process.argv.includes('--any-size')) process.exitCode = 1;
