import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { ESLint } from 'eslint';
import ts from 'typescript-eslint';
import { expect, it, onTestFinished } from 'vitest';
import config from '../../eslint.config.js';

/** What the project's import rules say of each of these files. */
async function lint(files: Record<string, string>) {
  const cwd = mkdtempSync(join(tmpdir(), 'tessera-lint-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  for (const [name, code] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, 'src', name)), { recursive: true });
    writeFileSync(join(cwd, 'src', name), code);
  }
  const eslint = new ESLint({
    cwd,
    overrideConfigFile: true,
    overrideConfig: [...config, ts.configs.disableTypeChecked],
    ruleFilter: ({ ruleId }) => /import-circle|restricted-syntax/.test(ruleId),
  });
  const results = await eslint.lintFiles(Object.keys(files).map((name) => `src/${name}`));
  return results.flatMap(({ messages }) => messages.map(({ message }) => message));
}

it('refuses a circle of any kind of import', async () => {
  const messages = await lint({
    'model/a.ts': "import type { B } from './b.js';",
    'model/b.ts': "export const load = () => import('./c.js');",
    'model/c.ts': "export type C = import('./d.js').D;",
    'model/d.ts': "export * from './a.js';",
    'model/outside.ts': "import './a.js';",
  });
  expect(messages).toHaveLength(4);
  expect(messages).toContain(
    `Import circle: ${[...'abcda'].map((name) => `src/model/${name}.ts`).join(' -> ')}`,
  );
});

it('keeps the order of the folders, inside conversation too', async () => {
  expect(
    await lint({ 'conversation/tabs/a.ts': "import '../state/b.js'; import '../../model/c.js';" }),
  ).toEqual([]);
  const code =
    "import '../delivery/b.js'; import type { S } from '../store.js'; import '../../ui/c.js';";
  expect(await lint({ 'conversation/storage/a.ts': code })).toEqual([
    expect.stringContaining('The order is'),
    expect.stringContaining('The order is'),
    'src/conversation may import only: model.',
  ]);
});
