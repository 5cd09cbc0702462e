import { once } from 'node:events';
import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { createServer, request, type IncomingMessage, type Server } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { causeOf } from '../model/json.js';
import { userTasks } from './history/user-data.js';
import { LocalStore } from './store/local.js';
import { lockFolder } from './store/sqlite/lock.js';
import { SqliteTables, type SqliteOptions } from './store/sqlite/tables.js';
import type { Store } from './store/store.js';

/** What the owner can ask of a folder. Each takes a user's id, or for `backup` an absolute path. */
export type FolderTask = keyof typeof userTasks | 'backup';

/**
 * A folder with the relay's database and files. One process has it open, and runs the owner's
 * commands for the others, which reach it on the socket that is also the folder's lock.
 */
export class DataFolder {
  readonly store: Store;

  private constructor(
    private readonly tables: SqliteTables,
    private readonly socket: Server,
    options: SqliteOptions,
  ) {
    this.store = new LocalStore(tables, options);
  }

  static async open(options: SqliteOptions): Promise<DataFolder> {
    const { folder } = options;
    if (await mkdir(folder, { recursive: true, mode: 0o700 })) {
      await writeFile(join(folder, '.gitignore'), '*\n');
    }
    const socket = createServer((call, response) => {
      const answer = async (): Promise<unknown> => {
        const [task, argument] = (await json(call)) as [FolderTask, string];
        return (await opening).run(task, argument);
      };
      void answer()
        .then(
          (result) => ({ result }),
          (error: unknown) => ({ error: causeOf(error) }),
        )
        .then((outcome) => response.end(JSON.stringify(outcome)));
    }).unref();
    const opening = lockFolder(folder, socket).then(
      async () => new DataFolder(await SqliteTables.open(options), socket, options),
    );
    opening.catch(() => socket.close());
    return opening;
  }

  async run(task: FolderTask, argument: string): Promise<unknown> {
    if (task !== 'backup') return userTasks[task](this.store, argument);
    await mkdir(argument, { recursive: true, mode: 0o700 });
    if ((await readdir(argument)).length) throw new Error(`${argument} is not empty`);
    return this.tables.copyTo(argument);
  }

  async close(): Promise<void> {
    await this.store.close();
    this.socket.closeAllConnections();
    await once(this.socket.close(), 'close');
  }
}

/** Runs a task in the relay that listens at `socketPath`. */
export async function askRunningRelay(
  socketPath: string,
  task: FolderTask,
  argument: string,
): Promise<unknown> {
  const call = request({ socketPath, method: 'POST', agent: false });
  const [response] = (await once(call.end(JSON.stringify([task, argument])), 'response')) as [
    IncomingMessage,
  ];
  const { result, error } = (await json(response)) as { result?: unknown; error?: string };
  if (error !== undefined) throw new Error(error);
  return result;
}
