import MagicString from 'magic-string';
import { unhashedName } from './build-hash.js';

/** The files that `file` imports statically, at any depth, but for the entry. */
export function dependenciesOf(file, chunks) {
  const found = new Set([file]);
  for (const name of found) {
    for (const other of chunks[name].imports) if (!chunks[other].isEntry) found.add(other);
  }
  return [...found].slice(1);
}

function walk(node, visit) {
  if (!node || typeof node !== 'object') return;
  visit(node);
  for (const key in node) walk(node[key], visit);
}

/** The name that the entry's own code uses for one of its exports. */
const localName = ({ body }, name) =>
  body
    .flatMap((node) => (node.type === 'ExportNamedDeclaration' ? node.specifiers : []))
    .find(({ exported }) => exported.name === name).local.name;

/**
 * Fetches every lazy chunk through `importChunk` (src/embed/import-chunk.ts), which tries a failed
 * one again. A lazy chunk's static imports become awaited calls to it too, since a browser may
 * remember their failure as well. The entry is imported as usual: it has loaded by then.
 */
export const chunkImports = () => ({
  name: 'chunk-imports',
  renderChunk(source, chunk, _options, { chunks }) {
    const lazyFile = (node) => {
      const file = node.source?.value?.slice('./'.length);
      return chunks[file] && !chunks[file].isEntry ? file : undefined;
    };
    if (![...chunk.imports, ...chunk.dynamicImports].some((file) => !chunks[file]?.isEntry)) {
      return null;
    }
    const program = this.parse(source);
    const code = new MagicString(source);
    const helper = chunk.isEntry ? localName(program, 'importChunk') : '__importChunk';
    const call = (file) => `${helper}("${unhashedName(file)}")`;
    walk(program, (node) => {
      const file = node.type?.startsWith('Import') && lazyFile(node);
      if (!file) return;
      if (node.type === 'ImportExpression') {
        code.update(node.start, node.end, call(file));
      } else if (chunk.isEntry) {
        this.error(`The entry must hold what it needs, not ${file}`);
      } else {
        const names = node.specifiers.map(
          ({ imported, local }) => `${imported.name}:${local.name}`,
        );
        code.update(node.start, node.end, `const{${names}}=await ${call(file)};`);
      }
    });
    // All are asked for at once, so that the awaits do not fetch them one after another.
    const dependencies = chunk.isEntry ? [] : dependenciesOf(chunk.fileName, chunks);
    if (dependencies.length > 1) code.prepend(`${dependencies.map(call)};`);
    const entry = Object.values(chunks).find(({ isEntry }) => isEntry).fileName;
    if (!chunk.isEntry) code.prepend(`import{importChunk as ${helper}}from"./${entry}";`);
    return { code: code.toString(), map: code.generateMap({ hires: 'boundary' }) };
  },
});
