import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generatedFiles } from './package/generated.js';
import { root } from './run.js';

for (const [file, text] of Object.entries(await generatedFiles())) {
  writeFileSync(join(root, file), text);
  console.log(`Wrote ${file}`);
}
