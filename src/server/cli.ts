#!/usr/bin/env node
import { readFile } from 'node:fs/promises';
import { ConfigError } from './config-keys.js';
import { packageRoot } from './package-root.js';

const usage = `Usage: tessera-chat <command>

  demo     Serve the demo shop and its bot
  serve    Serve the widget, and relay its messages to your bot
  check    Say what is wrong in a bot's payloads
  play     Play a scripted conversation on any site, and record it

  export-user  Print all that the relay keeps of one user
  delete-user  Delete it
  backup       Copy the relay's data folder

Each command has a --help of its own. --version prints the version.`;

/** Resolves to the exit code. */
async function run([command, ...args]: string[]): Promise<number> {
  switch (command) {
    case 'demo':
      return (await import('./commands/demo.js')).demo(args);
    case 'serve':
      return (await import('./commands/serve.js')).serve(args);
    case 'check':
      return (await import('./check/index.js')).check(args);
    case 'play':
      return (await import('./commands/play.js')).play(args);
    case 'export-user':
    case 'delete-user':
    case 'backup':
      return (await import('./commands/data.js')).runDataTask(command, args);
    case '--version':
    case '-v': {
      const manifest = await readFile(new URL('package.json', packageRoot()), 'utf8');
      console.log((JSON.parse(manifest) as { version: string }).version);
      return 0;
    }
    case undefined:
    case 'help':
    case '--help':
    case '-h':
      console.log(usage);
      return 0;
    default:
      throw new ConfigError(command, `not a command\n\n${usage}`);
  }
}

// No top-level await: a command's chunk may import this one, and would wait for it for ever.
void run(process.argv.slice(2))
  .catch((error: unknown) => {
    console.error(error instanceof ConfigError ? `tessera-chat: ${error.message}` : error);
    return error instanceof ConfigError ? 2 : 1;
  })
  .then((code) => {
    // An owner's handler may have left timers running, so exit, but not before the output has left.
    process.stdout.write('', () => process.stderr.write('', () => process.exit(code)));
  });
