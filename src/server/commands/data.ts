import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { causeOf } from '../../model/json.js';
import { ConfigError } from '../config-keys.js';
import { askRunningRelay, DataFolder, type FolderTask } from '../data-folder.js';
import { userTasks } from '../history/user-data.js';
import { createLogger, writeJsonLine } from '../log.js';
import { createStore, retentionOf } from '../open-store.js';
import { readSettings, type Settings } from '../settings.js';
import { findRunningRelay } from '../store/sqlite/lock.js';
import { databaseFile } from '../store/sqlite/tables.js';
import { readConfig, withDefaultData } from './config.js';
import { asksForHelp } from './flags.js';

const tasks: Record<FolderTask, [argument: string, about: string]> = {
  'export-user': ['USER', 'Prints all that the relay keeps of a signed-in user, as JSON.'],
  'delete-user': ['USER', 'Deletes all conversations and files of a signed-in user.'],
  backup: [
    'FOLDER',
    'Copies the data folder into a new or empty folder, which a relay can run from.',
  ],
};

const log = createLogger(writeJsonLine);

async function inRedis(settings: Settings, task: FolderTask, user: string): Promise<unknown> {
  if (task === 'backup') throw new ConfigError('redis', 'back it up with its own tools');
  const store = createStore(settings, log);
  return userTasks[task](store, user).finally(() => store.close());
}

async function inFolder(settings: Settings, task: FolderTask, argument: string): Promise<unknown> {
  const folder = settings.data;
  if (!folder) throw new ConfigError('data', 'off, so there is nothing that a command can reach');
  if (!existsSync(join(folder, databaseFile))) {
    throw new ConfigError(
      'data',
      `no relay has kept data in ${folder}; name its folder with --data`,
    );
  }
  const socket = await findRunningRelay(folder);
  if (socket) return askRunningRelay(socket, task, argument);
  const opened = await DataFolder.open({ ...retentionOf(settings), folder, log });
  return opened.run(task, argument).finally(() => opened.close());
}

/** The commands that work on a relay's data, whether or not that relay is running. */
export async function runDataTask(task: FolderTask, args: readonly string[]): Promise<number> {
  const [name, about] = tasks[task];
  if (asksForHelp(args)) {
    console.log(`Usage: tessera-chat ${task} ${name} [FILE] [flags]

${about}
The relay may be running. FILE, the flags and the variables are those of serve,
such as --data and --redis.`);
    return 0;
  }
  const [given, ...rest] = args;
  if (!given || given.startsWith('--')) throw new ConfigError(task, `expected ${name} first`);
  const { options } = await readConfig(rest, process.env, { needsBot: false });
  const settings = readSettings({ ...withDefaultData(options), bot: undefined });
  const argument = task === 'backup' ? resolve(given) : given;
  const result = await (settings.redis ? inRedis : inFolder)(settings, task, argument).catch(
    (error: unknown) => {
      throw error instanceof ConfigError ? error : new ConfigError(task, causeOf(error));
    },
  );
  if (task === 'export-user') console.log(JSON.stringify(result, null, 2));
  else if (task === 'backup') console.log(`The backup is in ${argument}.`);
  else console.log(`Conversations deleted: ${Number(result)}`);
  return 0;
}
