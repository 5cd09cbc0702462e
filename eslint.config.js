import js from '@eslint/js';
import { configs as lit } from 'eslint-plugin-lit';
import { configs as wc } from 'eslint-plugin-wc';
import globals from 'globals';
import ts from 'typescript-eslint';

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

const layerRules = Object.entries(layers).map(([layer, allowed]) => {
  const banned = Object.keys(layers).filter((other) => ![layer, ...allowed].includes(other));
  const path = `^(\\.\\.\\x2f)+(${banned.join('|')})\\x2f`;
  const message = `src/${layer} may import only: ${allowed.join(', ') || 'itself'}.`;
  // A selector, because no-restricted-imports does not see import().
  const importers =
    ':matches(ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration)';
  return {
    files: [`src/${layer}/**`],
    rules: {
      'no-restricted-syntax': [
        'error',
        { selector: `${importers}[source.value=/${path}/]`, message },
      ],
    },
  };
});

export default ts.config(
  { ignores: ['dist', '.cache', 'test-results', 'tour'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  {
    files: ['src/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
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
