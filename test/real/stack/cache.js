// What the installers share. Everything goes into one cache that every checkout uses.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { findOnPath } from '../../../scripts/run.js';

export const cache = resolve(
  process.env.TESSERA_REAL_CACHE ||
    join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'tessera-real'),
);

/** Throws one error that names every missing program. `needs` maps each to its use. */
export function requirePrograms(what, needs) {
  const missing = Object.entries(needs).filter(([name]) => !findOnPath([name]));
  if (!missing.length) return;
  const lines = missing.map(([name, use]) => `  ${name}: ${use}`);
  throw new Error(`${what} needs these programs on PATH:\n${lines.join('\n')}`);
}

/** Runs an installer's command and returns what it printed. A failure throws with its last lines. */
export function exec(command, args, cwd, env = {}) {
  const result = spawnSync(command, args, {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    maxBuffer: 256 * 1024 * 1024,
  });
  if (result.status === 0) return result.stdout;
  const output = result.error?.message ?? `${result.stdout}${result.stderr}`.slice(-3000);
  throw new Error(`"${command} ${args.join(' ')}" failed in ${cwd}:\n${output}`);
}

/** Fills the cache's folder `name`, unless it was already filled from the same `recipe`. */
export function installOnce(name, recipe, install) {
  const folder = join(cache, name);
  const stamp = join(cache, `${name}.installed`);
  const wanted = JSON.stringify(recipe);
  if (existsSync(folder) && existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return;
  console.log(`Installing ${name} into ${folder}`);
  for (const path of [stamp, folder]) rmSync(path, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  install(folder);
  writeFileSync(stamp, wanted);
}

export function installFromConda(name, spec) {
  installOnce(name, spec, (folder) => {
    requirePrograms(name, { micromamba: `installs ${spec} from conda-forge` });
    // micromamba refuses a folder that it did not make.
    rmSync(folder, { recursive: true });
    const channel = ['--override-channels', '-c', 'conda-forge'];
    exec('micromamba', ['create', '-y', '-q', '-p', folder, ...channel, spec], cache);
  });
}

/** No package's install script runs, and nothing comes from outside the registry. */
export const NPM_INSTALL = [
  'install',
  '--ignore-scripts',
  '--allow-git=none',
  '--no-audit',
  '--no-fund',
  '--loglevel=error',
];
