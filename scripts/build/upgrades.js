import MagicString from 'magic-string';

const entryOf = (chunks) => Object.values(chunks).find(({ isEntry }) => isEntry).fileName;

/** Lets a page that is open during an upgrade move to the new build: see src/embed/upgrade.ts. */
export function upgrades() {
  const tags = new Set();
  return {
    name: 'upgrades',
    transform: {
      filter: { id: /\/src\/.*\.ts$/, code: 'define(' },
      handler(source) {
        for (const [, tag] of source.matchAll(/(?<![\w.])define\(["'](tessera-[\w-]+)/g)) {
          tags.add(tag);
        }
      },
    },
    // A tag can be defined only once on a page, so each build's inner tags end in its hash.
    renderChunk(source, _chunk, _options, { chunks }) {
      const [, hash] = /-(.+)\.js$/.exec(entryOf(chunks));
      const tag = new RegExp(`(?<![\\w-])(?:${[...tags].join('|')})(?![\\w-])`, 'g');
      const code = new MagicString(source).replace(tag, (name) => `${name}-${hash}`);
      return code.hasChanged()
        ? { code: code.toString(), map: code.generateMap({ hires: 'boundary' }) }
        : null;
    },
    // The one file among the chunks whose name never changes.
    generateBundle(_options, bundle) {
      const source = `export{mount}from"./${entryOf(bundle)}";\n`;
      this.emitFile({ type: 'asset', fileName: 'latest.js', source });
    },
  };
}
