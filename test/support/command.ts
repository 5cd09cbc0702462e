import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

const cli = fileURLToPath(new URL('../../dist/node/cli.js', import.meta.url));

interface Options {
  cwd?: string;
  env?: Record<string, string>;
}

/** Runs Node as a process of its own, with no variables but `env`. The caller ends it. */
export function runNode(args: string[], { cwd, env = {} }: Options = {}) {
  const child = spawn(process.execPath, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  }
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));
  return {
    pid: child.pid,
    ended,
    output,
    stop: (signal: NodeJS.Signals = 'SIGKILL') => (child.kill(signal), ended),
    /** The first match in what it prints. */
    printed: (pattern: RegExp) =>
      new Promise<string>((resolve, reject) => {
        const look = () => {
          const [match] = pattern.exec(output.stdout) ?? [];
          if (match) resolve(match);
        };
        look();
        child.stdout.on('data', look);
        void ended.then(({ code, stderr }) => reject(new Error(`Exit code ${code}: ${stderr}`)));
      }),
  };
}

/** Runs the built `tessera-chat`. */
export function runCommand(args: string[], options?: Options) {
  // Without a folder of its own it runs in the checkout, where it must leave no data.
  const env = { ...(!options?.cwd && { TESSERA_DATA: 'off' }), ...options?.env };
  const running = runNode([cli, ...args], { ...options, env });
  return { ...running, url: () => running.printed(/http:\/\/127\.0\.0\.1:\d+(?=\D)/) };
}
