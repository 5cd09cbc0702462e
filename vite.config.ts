import { existsSync, readFileSync } from 'node:fs';
import { defineConfig, type Plugin, type UserConfig } from 'vite';
import { asciiOnly } from './scripts/build/ascii-only.js';
import { chunkNamer, hashedName, hashInnerTags } from './scripts/build/build-hash.js';
import { chunkImports } from './scripts/build/chunk-imports.js';
import { inlineAttributeNames } from './scripts/build/inline-attribute-names.js';
import { isolateLit } from './scripts/build/isolate-lit.js';
import { swcMinify } from './scripts/build/minify.js';
import { shareElement } from './scripts/build/share-element.js';
import { trimMarked } from './scripts/build/trim-marked.js';
import { playground } from './scripts/package/playground.js';

/** The oldest browsers supported. */
const target = ['chrome112', 'firefox117', 'safari16.5'];

/** Chromium then compiles the file off the main thread as it loads, and not function by function. */
const compileHint = '//# allFunctionsCalledOnLoad';

interface Bundle {
  entry: string;
  outDir: string;
  file: string;
  format: 'es' | 'iife';
  /** Modules that go in one chunk. */
  groups?: { name: string; test?: RegExp; tags?: '$initial'[] }[];
  plugins?: Plugin[];
}

function browser({ entry, outDir, file, format, groups, plugins = [] }: Bundle): UserConfig {
  return {
    plugins: [inlineAttributeNames(), isolateLit(), trimMarked(), ...plugins, swcMinify()],
    build: {
      outDir,
      target,
      lib: { entry, formats: [format], name: 'unused' },
      minify: false,
      sourcemap: true,
      cssMinify: true,
      emptyOutDir: false,
      reportCompressedSize: false,
      rolldownOptions: {
        checks: { pluginTimings: false },
        preserveEntrySignatures: 'allow-extension',
        output: {
          entryFileNames: file,
          chunkFileNames: outDir === hashed.outDir ? chunkNamer() : '[name]-[hash].js',
          minify: false,
          codeSplitting: groups && { groups, includeDependenciesRecursively: false },
          comments: false,
          postBanner: ({ isEntry }) =>
            isEntry && file === hashedName('runtime') ? compileHint : '',
          minifyInternalExports: true,
        },
      },
    },
  };
}

const classic = {
  outDir: 'dist',
  format: 'iife',
  plugins: [asciiOnly()],
} satisfies Partial<Bundle>;

/** The bundled SQLite reads its WebAssembly from the folder of its chunk. */
const sqliteBinary: Plugin = {
  name: 'sqlite-binary',
  transform: {
    filter: { id: /node-sqlite3-wasm\.js$/ },
    handler(code, id) {
      const source = readFileSync(id.replace(/js$/, 'wasm'));
      this.emitFile({ type: 'asset', fileName: 'node-sqlite3-wasm.wasm', source });
      return { code: code.replace('__dirname', 'import.meta.dirname'), map: null };
    },
  },
};

const hashed = { outDir: 'dist/chunks', format: 'es' } satisfies Partial<Bundle>;

const nodeEntries = {
  server: 'src/server/index.ts',
  cli: 'src/server/cli.ts',
  protocol: 'src/dialects/protocol.ts',
  testing: 'src/testing/index.ts',
  play: 'src/testing/play-command.ts',
};

/** One build for each way in. scripts/build.js runs them all. */
const builds: Record<string, () => UserConfig> = {
  chunks: () =>
    browser({
      ...hashed,
      entry: 'src/embed/chunks.ts',
      file: hashedName('runtime'),
      groups: [
        // With any group, the bundler would otherwise split what the entry shares with the chunks.
        { name: 'runtime', tags: ['$initial'] },
        // The default adapter, with what all over HTTP use. Apart they are too small to compress well.
        {
          name: 'request',
          test: /src\/(adapters\/(http|http-calls|request|read)|dialects\/body)\.ts$/,
        },
      ],
      plugins: [chunkImports(), hashInnerTags()],
    }),
  preload: () => browser({ ...hashed, entry: 'src/embed/preload.ts', file: hashedName('preload') }),
  'warm-up': () =>
    browser({ ...hashed, entry: 'src/embed/warm-up.ts', file: hashedName('warm-up') }),
  triggers: () =>
    browser({ ...hashed, entry: 'src/embed/triggers/chunk.ts', file: hashedName('triggers') }),
  latest: () => browser({ ...hashed, entry: 'src/embed/latest.ts', file: 'latest.js' }),
  loader: () => browser({ ...classic, entry: 'src/embed/loader.ts', file: 'tessera.js' }),
  launch: () => browser({ ...classic, entry: 'src/embed/tiledesk/launch.ts', file: 'launch.js' }),
  full: () => browser({ ...classic, entry: 'src/embed/full.ts', file: 'tessera.full.js' }),
  module: () =>
    browser({ entry: 'src/embed/index.ts', outDir: 'dist/module', file: 'index.js', format: 'es' }),
  react: () => ({
    plugins: [inlineAttributeNames(), shareElement()],
    build: {
      outDir: 'dist/module',
      target,
      lib: { entry: 'src/embed/react/index.ts', formats: ['es'], fileName: 'react' },
      minify: false,
      emptyOutDir: false,
      rolldownOptions: { external: ['react', 'react-dom'], output: { banner: "'use client';" } },
    },
  }),
  playground,
  node: () => ({
    plugins: [sqliteBinary],
    ssr: { noExternal: true, external: ['@playwright/test'] },
    build: {
      ssr: true,
      ssrEmitAssets: true,
      outDir: 'dist/node',
      target: 'node20',
      rolldownOptions: {
        input: Object.fromEntries(
          Object.entries(nodeEntries).filter(([, file]) => existsSync(file)),
        ),
        // Optional native helpers of `ws`.
        external: ['bufferutil', 'utf-8-validate'],
        // The dialects' table is lazy for browsers, and Node loads them all.
        checks: { ineffectiveDynamicImport: false, pluginTimings: false },
        output: { entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js' },
      },
    },
  }),
};

export default defineConfig(({ mode }) => {
  const build = builds[mode];
  if (!build)
    throw new Error(`Run "npm run build", or pass --mode ${Object.keys(builds).join('|')}.`);
  return { cacheDir: '.cache/vite', publicDir: false, logLevel: 'warn', ...build() };
});
