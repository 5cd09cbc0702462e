/** Each import adds its grammar to Prism's `languages`, under the name that it has here. */
export const grammars = {
  bash: () => import('prism-code-editor/prism/languages/bash'),
  c: () => import('prism-code-editor/prism/languages/c'),
  cpp: () => import('prism-code-editor/prism/languages/cpp'),
  csharp: () => import('prism-code-editor/prism/languages/csharp'),
  css: () => import('prism-code-editor/prism/languages/css'),
  dart: () => import('prism-code-editor/prism/languages/dart'),
  diff: () => import('prism-code-editor/prism/languages/diff'),
  docker: () => import('prism-code-editor/prism/languages/docker'),
  go: () => import('prism-code-editor/prism/languages/go'),
  graphql: () => import('prism-code-editor/prism/languages/graphql'),
  ini: () => import('prism-code-editor/prism/languages/ini'),
  java: () => import('prism-code-editor/prism/languages/java'),
  javascript: () => import('prism-code-editor/prism/languages/javascript'),
  json: () => import('prism-code-editor/prism/languages/json'),
  jsx: () => import('prism-code-editor/prism/languages/jsx'),
  kotlin: () => import('prism-code-editor/prism/languages/kotlin'),
  lua: () => import('prism-code-editor/prism/languages/lua'),
  markup: () => import('prism-code-editor/prism/languages/markup'),
  php: () => import('prism-code-editor/prism/languages/php'),
  powershell: () => import('prism-code-editor/prism/languages/powershell'),
  python: () => import('prism-code-editor/prism/languages/python'),
  r: () => import('prism-code-editor/prism/languages/r'),
  ruby: () => import('prism-code-editor/prism/languages/ruby'),
  rust: () => import('prism-code-editor/prism/languages/rust'),
  sql: () => import('prism-code-editor/prism/languages/sql'),
  swift: () => import('prism-code-editor/prism/languages/swift'),
  toml: () => import('prism-code-editor/prism/languages/toml'),
  tsx: () => import('prism-code-editor/prism/languages/tsx'),
  typescript: () => import('prism-code-editor/prism/languages/typescript'),
  yaml: () => import('prism-code-editor/prism/languages/yaml'),
} satisfies Record<string, () => Promise<unknown>>;

type Language = keyof typeof grammars;

/** The other names that fences give. */
const aliases: Partial<Record<Language, readonly string[]>> = {
  bash: ['sh', 'shell', 'zsh', 'console', 'shellscript'],
  c: ['h'],
  cpp: ['c++', 'cc', 'hpp'],
  csharp: ['cs', 'c#'],
  css: ['scss', 'less'],
  diff: ['patch'],
  docker: ['dockerfile'],
  go: ['golang'],
  graphql: ['gql'],
  javascript: ['js', 'mjs', 'cjs', 'node'],
  json: ['jsonc', 'json5'],
  kotlin: ['kt'],
  markup: ['html', 'xml', 'svg', 'vue'],
  powershell: ['ps1', 'pwsh'],
  python: ['py', 'python3'],
  ruby: ['rb'],
  rust: ['rs'],
  sql: ['mysql', 'postgresql', 'sqlite'],
  typescript: ['ts'],
  yaml: ['yml'],
};

/** The language that a fence names, as in `Python`, `c++` or `js:app.js`. */
export function languageOf(info: string): Language | undefined {
  const [name = ''] = /^[\w+#]+/.exec(info.toLowerCase()) ?? [];
  return (Object.keys(grammars) as Language[]).find(
    (language) => language === name || aliases[language]?.includes(name),
  );
}
