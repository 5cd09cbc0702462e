import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { createInterface } from 'node:readline';
import { createClient } from 'redis';
import { afterAll, beforeAll } from 'vitest';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** A real `redis-server` on loopback, which writes nothing to disk. */
export async function startRedis(wanted?: number) {
  const port = wanted ?? (await freePort());
  const flags = ['--port', String(port), '--bind', '127.0.0.1', '--save', ''];
  const child = spawn('redis-server', [...flags, '--dbfilename', `${randomUUID()}.rdb`], {
    cwd: tmpdir(),
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  await once(child, 'spawn');
  const exited = once(child, 'exit');
  let output = '';
  for await (const line of createInterface(child.stdout)) {
    output += `${line}\n`;
    if (!/ready to accept connections/i.test(line)) continue;
    child.stdout.resume();
    const stop = () => (child.kill('SIGKILL'), exited);
    return { url: `redis://127.0.0.1:${port}`, port, stop };
  }
  // Another test took the port between the two steps.
  if (!wanted && /already in use/i.test(output)) return startRedis();
  throw new Error(`redis-server did not start:\n${output}`);
}

/** Runs commands on one connection, and resolves to their answers. */
export async function askRedis(url: string, ...commands: string[][]) {
  const client = await createClient({ url, RESP: 2 }).connect();
  const answers = Promise.all(commands.map((command) => client.sendCommand(command)));
  return answers.finally(() => client.destroy());
}

/** Keeps one Redis for the file. Each call of the result gives relay options with keys of their own. */
export function useRedis() {
  let redis;
  beforeAll(async () => void (redis = await startRedis()));
  afterAll(() => redis?.stop());
  return () => ({ redis: redis.url as string, redisPrefix: randomUUID() });
}
