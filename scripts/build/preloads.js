import { dependenciesOf } from './chunk-imports.js';

/** The modules behind each feature that src/embed/preload.ts can foresee, by their path in `src`. */
const features = [
  ['adapter:', /\/src\/adapters\/([\w-]+)(?:\/index)?\.ts$/],
  ['lang:', /\/src\/ui\/strings\/locales\/([a-z]+)[\w-]*\.ts$/],
  ['strings', /\/src\/embed\/own-strings\.ts$/],
  ['pre-chat', /\/src\/(?:ui\/strings\/en|ui\/pre-chat\/pre-chat|embed\/pre-chat-form)\.ts$/],
];

/** The chunk files that each such feature needs. */
export function chunkFiles(output) {
  const chunks = Object.fromEntries(output.map((chunk) => [chunk.fileName, chunk]));
  const files = {};
  for (const { fileName, facadeModuleId, isDynamicEntry } of output) {
    for (const [prefix, pattern] of isDynamicEntry ? features : []) {
      const match = pattern.exec(facadeModuleId);
      if (!match) continue;
      const feature = prefix + (match[1] ?? '');
      const needed = [fileName, ...dependenciesOf(fileName, chunks)];
      files[feature] = [...new Set([...(files[feature] ?? []), ...needed])];
    }
  }
  return files;
}
