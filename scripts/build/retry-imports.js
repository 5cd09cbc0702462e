import MagicString from 'magic-string';

// One promise for each URL, shared by all chunks: in Safari a second import of a module that is
// still at a top-level await resolves at once, with its exports unset.
const helper =
  'const __asked={};export const __retry=u=>__asked[u]??=import(u)' +
  '.catch(()=>import(`${u}?${Date.now()}`)).catch(e=>{delete __asked[u];throw e});';

/**
 * A browser may remember that a module failed to load, and fail again without asking. So every
 * lazy chunk is fetched through a helper that falls back on a fresh URL, and a lazy chunk's own
 * static imports become awaited calls to it. The entry is left alone: it has loaded by then.
 */
export const retryImports = () => ({
  name: 'retry-imports',
  renderChunk(source, chunk, _options, { chunks }) {
    if (!chunk.isEntry && !chunk.dynamicImports.length && !chunk.imports.length) return null;
    const code = new MagicString(source);
    const isLazy = (path) =>
      Object.values(chunks).some((other) => !other.isEntry && path === `./${other.fileName}`);
    const visit = (node) => {
      if (node?.type === 'ImportExpression') code.update(node.start, node.start + 6, '__retry');
      if (node?.type === 'ImportDeclaration' && isLazy(node.source.value)) {
        if (chunk.isEntry)
          this.error(`The entry must hold what it needs, not ${node.source.value}`);
        const names = node.specifiers.map((name) => `${name.imported.name}:${name.local.name}`);
        code.update(node.start, node.end, `const{${names}}=await __retry(${node.source.raw});`);
      }
      if (node && typeof node === 'object') Object.values(node).forEach(visit);
    };
    visit(this.parse(source));
    if (!chunk.isEntry && !code.hasChanged()) return null;
    const entry = Object.values(chunks).find((other) => other.isEntry).fileName;
    code.prepend(chunk.isEntry ? helper : `import{__retry}from"./${entry}";`);
    return { code: code.toString(), map: code.generateMap({ hires: 'boundary' }) };
  },
});
