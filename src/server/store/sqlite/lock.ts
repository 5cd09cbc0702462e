import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { chmod, mkdir, realpath, rm, stat } from 'node:fs/promises';
import { connect, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

// The lock on a data folder is a socket that its relay listens on. Unlike a process id in a file, a
// socket stops answering the moment that its process dies, also when that is in another container.

/** A socket's path holds about this many bytes. */
const mostPathBytes = 100;
/** A takeover that has not ended after this long was itself killed. */
const takeoverMs = 5000;

/** Where the folder's socket may be: in it, or else where a long path or the file system allows. */
async function socketPathsOf(folder: string): Promise<string[]> {
  const real = await realpath(folder);
  const name = `tessera-${createHash('sha256').update(real).digest('hex').slice(0, 24)}`;
  if (process.platform === 'win32') return [`\\\\.\\pipe\\${name}`];
  const paths = [join(real, 'relay.sock'), join(tmpdir(), `${name}.sock`)];
  return paths.filter((path) => Buffer.byteLength(path) <= mostPathBytes);
}

async function answers(path: string): Promise<boolean> {
  const socket = connect(path);
  try {
    await once(socket, 'connect');
    return true;
  } catch (error) {
    // Any other error, such as a full backlog or another user's socket, may hide a live relay.
    return !['ENOENT', 'ECONNREFUSED', 'ENOTSOCK'].includes(codeOf(error));
  } finally {
    socket.destroy();
  }
}

/** The socket of the relay that is using the folder, if one is. */
export async function findRunningRelay(folder: string): Promise<string | undefined> {
  for (const path of await socketPathsOf(folder)) if (await answers(path)) return path;
  return undefined;
}

/** Makes `server` listen on the folder's socket. The folder is locked until it closes. */
export async function lockFolder(folder: string, server: Server): Promise<void> {
  // Two relays that start together must not both find the socket dead and replace it.
  const guard = join(folder, 'starting');
  await enter(guard);
  try {
    if (await findRunningRelay(folder)) throw new Error('another relay is using it');
    let failure: unknown = new Error('its path is too long for a socket');
    for (const path of await socketPathsOf(folder)) {
      try {
        if (process.platform !== 'win32') await rm(path, { force: true });
        await once(server.listen(path), 'listening');
        if (process.platform !== 'win32') await chmod(path, 0o600);
        return;
      } catch (error) {
        server.close();
        failure = error;
      }
    }
    throw failure;
  } finally {
    await rm(guard, { recursive: true, force: true });
  }
}

async function enter(guard: string): Promise<void> {
  for (;;) {
    try {
      return await mkdir(guard);
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
    const made = await stat(guard).then(({ mtimeMs }) => mtimeMs, Date.now);
    if (Math.abs(Date.now() - made) > takeoverMs) await rm(guard, { recursive: true, force: true });
    else await new Promise((resolve) => setTimeout(resolve, 20));
  }
}

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? '';
