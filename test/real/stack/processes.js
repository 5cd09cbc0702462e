import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdirSync, mkdtempSync, openSync, readFileSync } from 'node:fs';
import { rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { root } from '../../../scripts/run.js';
import { cache, exec, installOnce, requirePrograms } from './cache.js';

const START_MS = 300_000;
const STOP_MS = 10_000;

export const local = (port, scheme = 'http') => `${scheme}://127.0.0.1:${port}`;
export const allSetTo = (value, names) => Object.fromEntries(names.map((name) => [name, value]));

/** Compiles the library that keeps a program on loopback, and returns its path. */
function buildGuard() {
  const source = fileURLToPath(new URL('loopback-only.c', import.meta.url));
  installOnce('guard', readFileSync(source, 'utf8'), (folder) => {
    requirePrograms('The guard that keeps servers on loopback', { cc: 'compiles it' });
    exec('cc', ['-shared', '-fPIC', '-o', 'loopback-only.so', source, '-ldl'], folder);
  });
  return join(cache, 'guard', 'loopback-only.so');
}

/** A free loopback port for each name. */
export async function freePorts(...names) {
  const servers = names.map(() => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = names.map((name, at) => [name, servers[at].address().port]);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return Object.fromEntries(ports);
}

export function isListening(port) {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(Boolean, () => false)
    .finally(() => socket.destroy());
}

/** Programs that share a temporary folder, and that can reach only the loopback `ports`. */
export class Processes {
  #children = [];
  #guard;

  constructor(name, ports) {
    this.logs = join(root, '.cache', 'real', name);
    rmSync(this.logs, { recursive: true, force: true });
    mkdirSync(this.logs, { recursive: true });
    this.#guard = {
      LD_PRELOAD: buildGuard(),
      LOOPBACK_PORTS: `,${Object.values(ports).join()},`,
      LOOPBACK_LOG: join(this.logs, 'refused.log'),
    };
    writeFileSync(this.#guard.LOOPBACK_LOG, '');
    this.data = mkdtempSync(join(tmpdir(), `tessera-${name}-`));
  }

  /** Starts a program with nothing of this process's environment but `PATH`. */
  start(name, command, args, { cwd = this.data, env = {} } = {}) {
    const log = openSync(join(this.logs, `${name}.log`), 'a');
    const child = spawn(command, args.map(String), {
      cwd,
      env: { PATH: process.env.PATH, HOME: this.data, LANG: 'C.UTF-8', ...env, ...this.#guard },
      stdio: ['ignore', log, log],
      // A group of its own, so that stopping it also stops what it started.
      detached: true,
    });
    closeSync(log);
    const entry = { name, pid: child.pid, running: true };
    entry.ended = once(child, 'exit')
      .catch(() => {})
      .then(() => (entry.running = false));
    this.#children.push(entry);
  }

  /** Polls `isReady`. Throws when a program ends meanwhile, or at the time limit. */
  async waitFor(what, isReady) {
    const deadline = Date.now() + START_MS;
    while (!(await isReady().catch(() => false))) {
      const ended = this.#children.find(({ running }) => !running);
      if (ended) throw new Error(`${ended.name} ended. See ${join(this.logs, ended.name)}.log`);
      if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}. See ${this.logs}`);
      await sleep(300);
    }
  }

  /** What the programs tried to reach and were refused. */
  refused() {
    return [...new Set(readFileSync(this.#guard.LOOPBACK_LOG, 'utf8').match(/.+/g))];
  }

  async stop() {
    for (const { pid, running, ended } of this.#children.splice(0).reverse()) {
      if (!running || !pid) continue;
      process.kill(-pid, 'SIGTERM');
      const timer = setTimeout(() => process.kill(-pid, 'SIGKILL'), STOP_MS);
      await ended;
      clearTimeout(timer);
    }
    rmSync(this.data, { recursive: true, force: true, maxRetries: 5 });
  }
}
