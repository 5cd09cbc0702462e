import js from '@eslint/js';
import { configs as lit } from 'eslint-plugin-lit';
import { configs as wc } from 'eslint-plugin-wc';
import globals from 'globals';
import ts from 'typescript-eslint';
import { noImportCircle } from './scripts/lint/no-import-circle.js';

/** Each folder of `src`, and the others that it may import. See docs/architecture.md. */
const layers = {
  model: [],
  dialects: ['model'],
  adapters: ['model', 'dialects'],
  conversation: ['model'],
  ui: ['model', 'conversation'],
  embed: ['model', 'dialects', 'adapters', 'conversation', 'ui'],
  server: ['model', 'dialects'],
  testing: ['model'],
  playground: ['model', 'dialects'],
};

/** The folders of `src/conversation`. Each may import only those before it. */
const conversationOrder = ['state', 'storage', 'delivery', 'tabs'];

/** A selector, because no-restricted-imports does not see import(). */
function refuseImports(path, message) {
  const importers =
    ':matches(ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration, TSImportType)';
  return { selector: `${importers}[source.value=/^(\\.\\.\\x2f)+${path}/]`, message };
}

function refuseOtherLayers(layer) {
  const allowed = layers[layer];
  const banned = Object.keys(layers).filter((other) => ![layer, ...allowed].includes(other));
  const message = `src/${layer} may import only: ${allowed.join(', ') || 'itself'}.`;
  return refuseImports(`(${banned.join('|')})\\x2f`, message);
}

const restrict = (folder, ...refusals) => ({
  files: [`src/${folder}/**`],
  rules: { 'no-restricted-syntax': ['error', ...refusals] },
});

const layerRules = [
  ...Object.keys(layers).map((layer) => restrict(layer, refuseOtherLayers(layer))),
  ...conversationOrder.map((folder, at) => {
    const later = conversationOrder.slice(at + 1).map((name) => `${name}\\x2f`);
    const message = `The order is ${conversationOrder.join(', ')}, then store.ts and list.ts. Each may import only those before it.`;
    const refuseLater = refuseImports(`(${[...later, '(store|list)\\.js'].join('|')})`, message);
    return restrict(`conversation/${folder}`, refuseOtherLayers('conversation'), refuseLater);
  }),
];

export default ts.config(
  { ignores: ['dist', '.cache', 'test-results', 'tour'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  {
    files: ['src/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    // With `project`, a run from the command line builds one program and watches no file.
    languageOptions: { parserOptions: { project: true } },
    plugins: { tessera: { rules: { 'no-import-circle': noImportCircle } } },
    rules: {
      'tessera/no-import-circle': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
      // Lit calls a template's listeners with the element as `this`.
      '@typescript-eslint/unbound-method': 'off',
      'max-lines': ['error', 300],
      eqeqeq: 'error',
    },
  },
  {
    files: ['src/{ui,embed,playground}/**/*.ts'],
    extends: [lit['flat/recommended'], wc['flat/recommended']],
  },
  {
    files: ['src/{model,dialects}/**'],
    rules: {
      'no-restricted-globals': ['error', 'window', 'document', 'fetch', 'setTimeout', 'console'],
      'no-restricted-properties': ['error', { object: 'Date', property: 'now' }],
    },
  },
  ...layerRules,
);
