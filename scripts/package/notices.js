import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { join } from 'node:path';
import ts from 'typescript';
import { root } from '../run.js';

const read = (...path) => readFileSync(join(...path), 'utf8');
const manifestOf = (folder) => JSON.parse(read(folder, 'package.json'));

/** The packages that `src` imports. All are bundled, but for the peers. */
function importedPackages() {
  const { name: self, peerDependencies } = manifestOf(root);
  return readdirSync(join(root, 'src'), { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .flatMap((file) => ts.preProcessFile(read(root, 'src', file)).importedFiles)
    .filter(({ fileName }) => !isBuiltin(fileName) && !/^\.|:/.test(fileName))
    .map(({ fileName }) => /^(@[^/]+\/)?[^/]+/.exec(fileName)[0])
    .filter((name) => name !== self && !(name in peerDependencies));
}

function folderOf(name, importer) {
  // The slash keeps a package named like one of Node's modules, such as `buffer`, a package.
  const paths = createRequire(join(importer, 'package.json')).resolve.paths(`${name}/`);
  const folder = paths.map((path) => join(path, name)).find(existsSync);
  if (!folder) throw new Error(`${name} is not installed, so its licence cannot be read.`);
  return folder;
}

function noticeOf(folder) {
  const { name, version, license, author } = manifestOf(folder);
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
  const texts = files.map((file) => read(folder, file).trim());
  if (!license && !files.length) throw new Error(`${name} states no licence.`);
  const credit = `Licence: ${license}. Author: ${author?.name ?? author ?? `those of ${name}`}.`;
  return `## ${name} ${version}\n\n${texts.join('\n\n') || credit}\n`;
}

/**
 * The licence of every bundled library. It follows declared dependencies rather than the
 * bundler's modules, because some libraries ship with their own already bundled in.
 */
export function notices() {
  const folders = new Set(importedPackages().map((name) => folderOf(name, root)));
  for (const folder of folders) {
    for (const name of Object.keys(manifestOf(folder).dependencies ?? {})) {
      if (!name.startsWith('@types/')) folders.add(folderOf(name, folder));
    }
  }
  const intro = '# Bundled libraries\n\nThe files in this folder hold code from these packages.\n';
  return [intro, ...new Set([...folders].map(noticeOf).sort())].join('\n');
}
