import { minify } from 'terser';
import { minifySync } from 'vite';

/** Slower than the bundler's minifier and a little smaller, so it is for what has a size budget. */
export const terser = () => ({
  name: 'terser',
  renderChunk: {
    order: 'post',
    async handler(source, { fileName }, { format }) {
      const module = format === 'es';
      const { code } = await minify(source, {
        ecma: 2022,
        module,
        compress: { passes: 3, unsafe_arrows: true, pure_getters: true },
        format: { comments: false },
      });
      // The bundler's own minifier then picks names that compress better.
      return minifySync(fileName, code, { module, compress: { target: 'es2022' } }).code;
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
