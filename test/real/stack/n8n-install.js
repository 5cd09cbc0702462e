import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { cache, exec, installFromConda, installOnce } from './cache.js';
import { NPM_INSTALL, requirePrograms } from './cache.js';

const N8N = '2.41.1';

/** n8n needs a newer Node than this project does. */
export const n8nNode = join(cache, 'node-24');
export const n8nPath = [join(n8nNode, 'bin'), process.env.PATH].join(delimiter);

export function installN8n() {
  installFromConda('node-24', 'nodejs=24');
  installOnce('n8n', N8N, (folder) => {
    const manifest = { private: true, dependencies: { n8n: N8N } };
    writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
    exec('npm', [...NPM_INSTALL, '--legacy-peer-deps'], folder, { PATH: n8nPath });
  });
  // The package's own install script would download a binary from outside the registry.
  installOnce('n8n-sqlite', N8N, () => {
    const use = "compiles n8n's SQLite driver";
    requirePrograms('n8n', { python3: use, make: use, 'g++': use });
    const gyp = join(n8nNode, 'lib/node_modules/npm/node_modules/node-gyp/bin/node-gyp.js');
    exec('node', [gyp, 'rebuild'], join(cache, 'n8n/node_modules/sqlite3'), {
      PATH: n8nPath,
      npm_config_nodedir: n8nNode,
      // Optimising takes minutes, and the tests store next to nothing.
      CFLAGS: '-O0 -w',
      CXXFLAGS: `-O0 -w -I${join(n8nNode, 'include')}`,
    });
  });
}
