import { minify } from 'terser';
import { minifySync } from 'vite';
import { clashIn, shortNames } from './short-names.js';

/** Chromium then compiles the file off the main thread as it loads, and not function by function. */
const compileHint = '//# allFunctionsCalledOnLoad\n';

/** Slower than the bundler's minifier and a little smaller, so it is for what has a size budget. */
export const terser = () => ({
  name: 'terser',
  renderChunk: {
    order: 'post',
    async handler(source, { fileName, exports, moduleIds, isEntry }, { format }) {
      const module = format === 'es';
      // A large library in a chunk of its own is under no budget, and shares no names.
      if (moduleIds.length && moduleIds.every((id) => /node_modules\/(?!@?lit)/.test(id))) {
        return minifySync(fileName, source, { module }).code;
      }
      const clash = module && clashIn(source.replace(/\/\*[^]*?\*\//g, ''), exports);
      if (clash) this.error(`${fileName} spells out "${clash}": take it off short-names.js.`);
      // The CSS compiler's stand-ins for `light-dark()` have long names, and are in every colour.
      const { code } = await minify(source.replaceAll('--lightningcss-', '--_'), {
        ecma: 2022,
        module,
        ...(module && shortNames()),
        compress: { passes: 3, unsafe_arrows: true, pure_getters: true },
        format: { comments: false },
      });
      // The bundler's own minifier then picks names that compress better.
      const small = minifySync(fileName, code, { module, compress: { target: 'es2022' } }).code;
      return module && isEntry ? compileHint + small : small;
    },
  },
});

/** A page in another encoding reads a classic script in that encoding, unless it is all ASCII. */
export const asciiOnly = () => ({
  name: 'ascii-only',
  generateBundle(_options, bundle) {
    const escape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
    for (const chunk of Object.values(bundle))
      chunk.code &&= chunk.code.replace(/[^\0-\x7f]/g, escape);
  },
});
