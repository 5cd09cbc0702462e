import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { locales } from '../../src/ui/strings/locales.ts';

const out = 'dist/playground';

/** The widget and the examples' media go beside the pages, so that the folder is a whole site. */
const standAlone = {
  name: 'stand-alone',
  closeBundle() {
    // A tag on another site falls back on the full script where this host sends no CORS header.
    const names = ['tessera.js', 'chunks', 'tessera.full.js'];
    for (const name of names.filter((name) => existsSync(join('dist', name)))) {
      cpSync(join('dist', name), join(out, 'tessera', name), { recursive: true });
    }
    cpSync('demo/media', join(out, 'media'), { recursive: true });
  },
};

/** The playground's Vite configuration. The loader and its chunks are built first. */
export const playground = () => ({
  root: 'src/playground',
  base: './',
  cacheDir: '../../.cache/vite',
  define: { LANGUAGES: JSON.stringify(['en', ...Object.keys(locales)]) },
  plugins: [standAlone],
  build: {
    outDir: `../../${out}`,
    emptyOutDir: true,
    // Anything older would have `light-dark()` rewritten, and the tool is for developers.
    target: ['chrome123', 'firefox120', 'safari17.5'],
    modulePreload: false,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1000,
    rolldownOptions: {
      checks: { pluginTimings: false, ineffectiveDynamicImport: false },
      input: ['src/playground/index.html', 'src/playground/preview.html'],
    },
  },
});
