import { existsSync } from 'node:fs';
import { defineConfig, type Plugin, type UserConfig } from 'vite';
import { asciiOnly, terser } from './scripts/build/minify.js';
import { retryImports } from './scripts/build/retry-imports.js';
import { collapseTemplates, noLitGlobals } from './scripts/build/source-plugins.js';
import { trimMarked } from './scripts/build/trim-marked.js';
import { wholeTransports } from './scripts/build/whole-transports.js';
import { playground } from './scripts/package/playground.js';

/** The oldest browsers supported. */
const target = ['chrome112', 'firefox117', 'safari16.5'];

interface Bundle {
  entry: string;
  outDir: string;
  file: string;
  format: 'es' | 'iife';
  /** Counted against the size budgets. */
  budgeted?: boolean;
  plugins?: Plugin[];
}

function browser({ entry, outDir, file, format, budgeted, plugins = [] }: Bundle): UserConfig {
  return {
    plugins: [collapseTemplates(), noLitGlobals(), trimMarked(), ...plugins, budgeted && terser()],
    build: {
      outDir,
      target,
      lib: { entry, formats: [format], name: 'unused' },
      minify: false,
      cssMinify: true,
      emptyOutDir: false,
      reportCompressedSize: false,
      rolldownOptions: {
        checks: { pluginTimings: false },
        preserveEntrySignatures: 'allow-extension',
        output: {
          entryFileNames: file,
          chunkFileNames: '[name]-[hash].js',
          minify: !budgeted,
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

const nodeEntries = {
  server: 'src/server/index.ts',
  cli: 'src/server/cli.ts',
  protocol: 'src/dialects/protocol.ts',
  testing: 'src/testing/index.ts',
};

/** One build for each way in. scripts/build.js runs them all. */
const builds: Record<string, () => UserConfig> = {
  chunks: () =>
    browser({
      entry: 'src/embed/runtime.ts',
      outDir: 'dist/chunks',
      file: '[name]-[hash].js',
      format: 'es',
      budgeted: true,
      plugins: [wholeTransports(), retryImports()],
    }),
  loader: () =>
    browser({ ...classic, entry: 'src/embed/loader.ts', file: 'tessera.js', budgeted: true }),
  launch: () => browser({ ...classic, entry: 'src/embed/tiledesk/launch.ts', file: 'launch.js' }),
  full: () => browser({ ...classic, entry: 'src/embed/full.ts', file: 'tessera.full.js' }),
  module: () =>
    browser({ entry: 'src/embed/index.ts', outDir: 'dist/module', file: 'index.js', format: 'es' }),
  playground,
  node: () => ({
    ssr: { noExternal: true, external: ['@playwright/test'] },
    build: {
      ssr: true,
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
