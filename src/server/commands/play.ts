import { createRequire } from 'node:module';
import { parseArgs } from 'node:util';
import { causeOf } from '../../model/json.js';
import { ConfigError, key, readKeys } from '../config-keys.js';
import { packageRoot } from '../package-root.js';
import { asksForHelp } from './flags.js';

const defaultSeconds = 30;

const usage = `Usage: tessera-chat play SCRIPT.yaml [options]

Plays a conversation against the chat on any site, as a visitor would.

  --url URL        The page to start on, and the base of each visit step
  --video          Record it, at a human pace and with a visible pointer
  --out FOLDER     Where screenshots and the video go (SCRIPT-results)
  --phone          Play on a phone's screen
  --headed         Show the browser
  --timeout SECS   How long a step may wait (${defaultSeconds})
  --browser PATH   The Chromium to use. TESSERA_BROWSER sets it too

Exits with 0 when every step passed, 1 when one failed, 2 when none could run.`;

const flags = {
  url: { type: 'string' },
  out: { type: 'string' },
  timeout: { type: 'string' },
  browser: { type: 'string' },
  video: { type: 'boolean', default: false },
  phone: { type: 'boolean', default: false },
  headed: { type: 'boolean', default: false },
} as const;

const keys = {
  url: key.url('the page to start on').optional(),
  timeout: key.number('the seconds that a step may wait', 0.1, 3600).default(defaultSeconds),
};

function readOptions(args: readonly string[]): object {
  let parsed;
  try {
    parsed = parseArgs({ args: [...args], options: flags, allowPositionals: true });
  } catch (error) {
    throw new ConfigError('play', `${causeOf(error).split('. ')[0]}\n\n${usage}`);
  }
  const { values, positionals } = parsed;
  if (positionals.length !== 1) throw new ConfigError('play', `name one script\n\n${usage}`);
  const { url, timeout } = readKeys(keys, { url: values.url, timeout: values.timeout });
  const browser = values.browser ?? process.env.TESSERA_BROWSER;
  return { ...values, file: positionals[0], url, browser, seconds: timeout };
}

export async function play(args: readonly string[]): Promise<number> {
  if (asksForHelp(args)) {
    console.log(usage);
    return 0;
  }
  const options = readOptions(args);
  const player = new URL('dist/node/play.js', packageRoot());
  try {
    createRequire(player).resolve('@playwright/test');
  } catch {
    const command = 'npx -p tessera-chat -p @playwright/test tessera-chat play …';
    throw new ConfigError('play', `needs @playwright/test. Install it, or run: ${command}`);
  }
  const module = (await import(/* @vite-ignore */ player.href)) as {
    play(options: object): Promise<number>;
  };
  return module.play(options);
}
