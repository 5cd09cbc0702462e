// The build's `types` step: the declarations, and the licences of what is bundled.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../run.js';
import { notices } from './notices.js';
import { declarations } from './types.js';

mkdirSync(join(root, 'dist/types'), { recursive: true });
for await (const [name, text] of declarations()) {
  writeFileSync(join(root, `dist/types/${name}.d.ts`), text);
}
writeFileSync(join(root, 'dist/THIRD-PARTY-NOTICES.md'), notices());
