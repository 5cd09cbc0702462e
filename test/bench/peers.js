import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const folder = fileURLToPath(new URL('../../.cache/peers', import.meta.url));

export const peers = {
  'deep-chat': { version: '2.4.2', bundle: 'package/dist/deepChat.bundle.js' },
  'botframework-webchat': { version: '4.18.1', bundle: 'package/dist/webchat.js' },
};

/** The path of a peer's script-tag bundle. Its package is fetched once, and nothing in it is run. */
export function peerBundle(name) {
  const { version, bundle } = peers[name];
  const cwd = join(folder, `${name}-${version}`);
  if (!existsSync(join(cwd, bundle))) {
    mkdirSync(cwd, { recursive: true });
    const shell = process.platform === 'win32';
    execFileSync('npm', ['pack', `${name}@${version}`, '--silent'], { cwd, shell });
    execFileSync('tar', ['xzf', `${name}-${version}.tgz`, bundle], { cwd });
  }
  return join(cwd, bundle);
}
