import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ts } from '@custom-elements-manifest/analyzer';
import { root } from '../run.js';
import { signatureOf } from './reference.js';

const read = (...path) => readFileSync(join(root, ...path), 'utf8');
const namesOf = (entries) => entries.map(({ name }) => name).sort();
const found = (text, pattern) => [...new Set(text.match(pattern))];

function section(title, lines) {
  if (!lines.length) throw new Error(`Found nothing for the surface report's "${title}".`);
  return `## ${title}\n\n${lines.join('\n')}\n`;
}

/** Each command's flags and variables, as its `--help` names them. */
function commands(bin) {
  const help = (...args) => String(execFileSync(process.execPath, [bin, ...args, '--help']));
  const flag = /^--bot \w+|(?<=^ +(-\w, )?|\[)(--[\w-]+|TESSERA_\w+)(?=[ \]])/gm;
  return found(help(), /(?<=^ {2})[a-z-]+/gm).flatMap((command) => [
    command,
    ...(help(command).match(flag) ?? []).map(
      (name) => `${name.includes(' ') ? '  ' : '    '}${name}`,
    ),
  ]);
}

function wire() {
  const source = readdirSync(join(root, 'src/server'), { recursive: true })
    .filter((file) => /^(router|wire.+)\.ts$/.test(file))
    .map((file) => read('src/server', file))
    .join('\n');
  const frames = found(source, /(?<=\bcontrol(: | [!=]== |":)['"])\w+/g);
  return [
    ...found(source, /(?<=')\/(chat|tessera)[\w/]*(?=')/g).sort(),
    ...frames.sort().map((name) => `{"control":"${name}"}`),
  ];
}

function stringKeys() {
  const files = ['en', 'en-core', 'en-blocks'].map((name) => read('src/ui/strings', `${name}.ts`));
  return found(files.join('\n'), /(?<=^ {2})\w+(?=:)/gm).sort();
}

/** From the manual's tables, which a test holds to the source. */
function tiledeskPageApi() {
  const supported = read('docs/tiledesk.md').match(/^\| `[^|]+(?=\| (yes|only) )/gim) ?? [];
  return found(supported.join(), /(?<=`)\w+(?=`)/g).sort();
}

/** Without comments, so that better wording is no change. */
function declarationsIn(path) {
  const file = ts.createSourceFile(path, read(path), ts.ScriptTarget.ES2022);
  return ts.createPrinter({ removeComments: true, newLine: 1 }).printFile(file).trim().split('\n');
}

/** Everything that users may rely on, one name a line, from the manifest and the built package. */
export function report({ attributes, members, events, slots, cssParts, cssProperties }) {
  const { exports, bin, engines, peerDependencies } = JSON.parse(read('package.json'));
  const typed = Object.entries(exports).filter(([, target]) => target.types);
  return [
    'The public surface. A line that goes or changes may break a user.\nWritten by `npm run surface`.\n',
    section('Package', [
      ...Object.keys(exports).map((path) => `tessera-chat${path.slice(1)}`),
      ...namesOf(readdirSync(join(root, 'schemas'), { withFileTypes: true })).map(
        (name) => `schemas/${name}`,
      ),
      ...Object.entries({ ...engines, ...peerDependencies }).map(
        (need) => `needs ${need.join(' ')}`,
      ),
    ]),
    section('Attributes', namesOf(attributes)),
    section('Methods', members.filter(({ kind }) => kind === 'method').map(signatureOf)),
    section('Events', namesOf(events)),
    section('Slots', namesOf(slots)),
    section('Parts', namesOf(cssParts)),
    section('Custom properties', namesOf(cssProperties)),
    section(
      'Commands of Tessera(), beside the methods',
      found(read('src/embed/page-api.ts'), /(?<=command === ')\w+/g),
    ),
    section('Keys of strings', stringKeys()),
    section('Settings, methods and events of launch.js', tiledeskPageApi()),
    section('Commands', commands(join(root, bin['tessera-chat']))),
    section("The relay's routes and frames", wire()),
    ...typed.map(([path, { types }]) =>
      section(`Types of tessera-chat${path.slice(1)}`, declarationsIn(types)),
    ),
  ].join('\n');
}
