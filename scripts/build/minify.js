import { minify } from '@swc/core';

/** Minifies with swc, whose output compresses a little better than the bundler's own. */
export const swcMinify = () => ({
  name: 'swc-minify',
  renderChunk: {
    order: 'post',
    handler: (source, _chunk, { format }) =>
      minify(source, {
        ecma: 2022,
        module: format === 'es',
        compress: { passes: 3 },
        format: { comments: false, asciiOnly: format === 'iife' },
        sourceMap: true,
      }),
  },
});
