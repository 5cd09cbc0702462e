import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { root } from '../run.js';
import { manifest } from './manifest.js';
import { reference } from './reference.js';
import { report } from './report.js';

async function formatted(file, text) {
  const filepath = join(root, file);
  return format(text, { ...(await resolveConfig(filepath)), filepath });
}

/** What each committed description of the public surface should say now. It needs a build. */
export async function generatedFiles() {
  const described = manifest();
  const [element] = described.modules[0].declarations;
  return {
    'custom-elements.json': `${JSON.stringify(described, null, 2)}\n`,
    'docs/reference.md': await formatted('docs/reference.md', reference(element)),
    'test/surface.txt': report(element),
  };
}
