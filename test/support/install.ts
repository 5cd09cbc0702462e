import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from '../../scripts/run.js';

/** Without what would tie a child to this checkout, or to the test run that started it. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) =>
      !/^(npm_(package|lifecycle|config_local_prefix)|GIT_(DIR|WORK|INDEX)|TEST_|PW_|TESSERA_|PORT$|FORCE_COLOR)/.test(
        name,
      ),
  ),
);

/** Resolves to the standard output. A failure carries all that was printed. */
export const run = (cwd: string, command: string, ...args: string[]) =>
  new Promise<string>((resolve, reject) =>
    execFile(command, args, { cwd, env }, (error, out) =>
      error ? reject(new Error(`${error.message}\n${out}`)) : resolve(out),
    ),
  );

/** The checkout's built `dist/`, packed as it is: building anew would pull it from under other tests. */
export async function tarball(folder: string): Promise<string> {
  const name = await run(
    root,
    'npm',
    'pack',
    '--ignore-scripts',
    '--silent',
    '--pack-destination',
    folder,
  );
  return join(folder, name.trim());
}

/** A repository of the sources as they are now, committed or not, with nothing built. */
export async function gitUrl(folder: string): Promise<string> {
  const clone = join(folder, 'clone');
  const left = ['.git', '.cache', 'node_modules', 'dist', 'test-results', 'tour'];
  cpSync(root, clone, { recursive: true, filter: (path) => !left.includes(relative(root, path)) });
  const git = (...args: string[]) =>
    run(clone, 'git', '-c', 'user.name=test', '-c', 'user.email=test@site.test', ...args);
  await git('init');
  await git('add', '.');
  await git('commit', '--no-gpg-sign', '--no-verify', '-m', 'Sources');
  return `git+${pathToFileURL(clone)}`;
}

/** Installs the package into an empty app, and returns the app's folder. */
export async function install(folder: string, source: string): Promise<string> {
  const app = join(folder, 'app');
  mkdirSync(app);
  writeFileSync(join(app, 'package.json'), '{ "private": true, "type": "module" }');
  await run(app, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source);
  return app;
}

/** Runs one of the package's commands that serve, for as long as `use` takes. */
export async function serving(app: string, args: string[], use: (url: string) => Promise<void>) {
  const child = spawn(join(app, 'node_modules/.bin/tessera-chat'), args, { cwd: app, env });
  const ended = once(child, 'exit');
  try {
    const url = await new Promise<string>((resolve, reject) => {
      let printed = '';
      for (const stream of [child.stdout, child.stderr]) {
        stream.on('data', (text) => {
          const [found] = /http:\/\/127\.0\.0\.1:\d+(?=\D)/.exec((printed += text)) ?? [];
          if (found) resolve(found);
        });
      }
      ended.then(() => reject(new Error(`${args[0]} stopped:\n${printed}`)), reject);
    });
    await use(url);
  } finally {
    child.kill();
    await ended;
  }
}

/** What a strict app without `@types/node` is told about its files and ours, but not about others'. */
export async function typeErrors(app: string, ...files: string[]): Promise<string> {
  const { default: ts } = await import('typescript');
  const options = {
    strict: true,
    noEmit: true,
    types: [],
    module: ts.ModuleKind.NodeNext,
    jsx: ts.JsxEmit.ReactJSX,
  };
  const host = ts.createCompilerHost(options);
  const program = ts.createProgram(
    files.map((file) => join(app, file)),
    options,
    host,
  );
  const errors = program
    .getSourceFiles()
    .filter(({ fileName }) => fileName.startsWith(app))
    .flatMap((file) => ts.getPreEmitDiagnostics(program, file));
  return ts.formatDiagnostics(errors, host);
}
