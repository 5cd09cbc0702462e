import { join } from 'node:path';
import { build } from 'rolldown';
import { dts } from 'rolldown-plugin-dts';
import { shareElement } from '../build/share-element.js';
import { root } from '../run.js';
import { settingsDeclaration } from './attributes.js';

/** The source of each export, by the name of its declaration file. */
const entries = {
  index: 'src/embed/index.ts',
  protocol: 'src/dialects/protocol.ts',
  react: 'src/embed/react/index.ts',
  server: 'src/server/index.ts',
  testing: 'src/testing/index.ts',
};

/** Without `@types/node`, Node's own types become `any` and the rest still check. */
const tolerateNoNodeTypes = (text) =>
  text.replace(/^import .* from ['"]node:|^.*: Buffer\b/gm, '// @ts-ignore\n$&');

const plainSettings = {
  name: 'plain-settings',
  load: { filter: { id: /src\/embed\/attributes\.d\.ts$/ }, handler: settingsDeclaration },
};

/** One self-contained declaration file for each export, as `[name, text]`. */
export async function* declarations() {
  for (const [name, source] of Object.entries(entries)) {
    const { output } = await build({
      cwd: root,
      input: source,
      external: [/^node:/, '@playwright/test', 'react', 'react-dom'],
      plugins: [
        plainSettings,
        shareElement(),
        dts({ emitDtsOnly: true, tsconfig: join(root, 'scripts/package/tsconfig.json') }),
      ],
      checks: { pluginTimings: false },
      experimental: { attachDebugInfo: 'none' },
      write: false,
    });
    const { code } = output.find(({ fileName }) => fileName.endsWith('.d.ts'));
    yield [name, tolerateNoNodeTypes(code)];
  }
}
