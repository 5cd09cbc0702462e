import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import MagicString from 'magic-string';

// All the chunks of a build share one hash. Nearly each imports the runtime, so they change
// together anyway, and a list of names with one hash compresses to a fraction of the size.

/** Stands for the hash until all the code is known. It has the same length, for the source maps. */
const PLACEHOLDER = 'xxhashxx';

export const hashedName = (name) => `${name}-${PLACEHOLDER}.js`;

export const unhashedName = (file) => file.slice(0, -hashedName('').length);

/** Names chunks after their module, with a number where several modules have the same name. */
export function chunkNamer() {
  const counts = new Map();
  return ({ name }) => {
    counts.set(name, (counts.get(name) ?? 0) + 1);
    return hashedName(counts.get(name) > 1 ? `${name}-${counts.get(name)}` : name);
  };
}

/**
 * A tag can be defined only once on a page, and after an upgrade two builds meet there. So the tags
 * that `define('…')` names end in the hash, wherever the chunks spell them.
 */
export function hashInnerTags() {
  const tags = new Set();
  return {
    name: 'hash-inner-tags',
    transform: {
      filter: { id: /\/src\/.*\.ts$/, code: 'define(' },
      handler(source) {
        for (const [, tag] of source.matchAll(/(?<![\w.])define\(["'](tessera-[\w-]+)/g)) {
          tags.add(tag);
        }
      },
    },
    renderChunk(source) {
      const tag = new RegExp(`(?<![\\w-])(?:${[...tags].join('|')})(?![\\w-])`, 'g');
      const code = new MagicString(source).replace(tag, (name) => `${name}-${PLACEHOLDER}`);
      return code.hasChanged()
        ? { code: code.toString(), map: code.generateMap({ hires: 'boundary' }) }
        : null;
    },
  };
}

/** Writes each folder's output with the hash filled in, and returns the function that fills it in. */
export function writeHashed(outputs) {
  const files = Object.entries(outputs).flatMap(([folder, output]) =>
    output.map((file) => ({ path: join(folder, file.fileName), text: file.code ?? file.source })),
  );
  const digest = createHash('sha256');
  for (const { path, text } of files) if (path.endsWith('.js')) digest.update(path).update(text);
  const hash = digest.digest('hex').slice(0, PLACEHOLDER.length);
  const filled = (text) => text.replaceAll(PLACEHOLDER, hash);
  for (const { path, text } of files) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(filled(path), filled(text));
  }
  return filled;
}
