// The published rules of this kind skip type imports, or parse every file a second time.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const importers =
  'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration, TSImportType';

/** The TypeScript file behind a relative specifier. */
function targetOf(specifier, importer) {
  if (!/^\.\.?\/.*\.js$/.test(specifier)) return undefined;
  const file = resolve(dirname(importer), specifier.replace(/js$/, 'ts'));
  return existsSync(file) ? file : undefined;
}

/** An editor keeps this module alive between edits, so what was read expires. */
const CACHE_MS = 30_000;
const cache = new Map();

function importsOf(file) {
  if (!(cache.get(file)?.expires > Date.now())) {
    const { importedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'));
    const files = importedFiles.flatMap(({ fileName }) => targetOf(fileName, file) ?? []);
    cache.set(file, { files, expires: Date.now() + CACHE_MS });
  }
  return cache.get(file).files;
}

/** The shortest chain of imports that leads from one file to another, if there is one. */
function chainBetween(first, last) {
  const chains = new Map([[first, [first]]]);
  for (const [file, chain] of chains) {
    if (file === last) return chain;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

/** An ESLint rule that refuses any import, static, dynamic or of types, that leads back. */
export const noImportCircle = {
  meta: { type: 'problem', schema: [], messages: { circle: 'Import circle: {{chain}}' } },
  create: (context) => ({
    [importers](node) {
      const target = targetOf(node.source?.value ?? '', context.filename);
      const back = target && chainBetween(target, context.filename);
      if (!back) return;
      const chain = [context.filename, ...back].map((file) => relative(context.cwd, file));
      context.report({ node, messageId: 'circle', data: { chain: chain.join(' -> ') } });
    },
  }),
};
