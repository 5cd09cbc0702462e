import { dirname, resolve } from 'node:path';
import { isRecord } from '../../model/json.js';
import { connectorOf } from '../bot.js';
import { ConfigError, flagOf, readKeys, spellingOf, variableOf, type Keys } from '../keys.js';
import { relayKeys } from '../settings.js';
import { readConfigFile, type Environment } from './config-file.js';

/** The keys that `serve` has beyond those of `createChatServer`. */
export const serveKeys = {
  port: { type: 'number', about: 'the port; PORT sets it too', default: 8787, range: [0, 65535] },
  host: { type: 'text', about: 'the address to listen on', default: '127.0.0.1' },
  handler: { type: 'text', about: 'a module whose default export answers messages' },
} satisfies Keys;

export interface Config {
  readonly port: number;
  readonly host: string;
  /** An absolute path. */
  readonly handler?: string;
  readonly options: Record<string, unknown>;
}

type Values = Record<string, unknown>;

/** Takes `--name value`, `--name=value` and a bare `--name`. A lone word is the file. */
function readFlags(args: readonly string[]): Map<string, string[]> {
  const flags = new Map<string, string[]>();
  for (let at = 0; at < args.length; at++) {
    const arg = args[at] ?? '';
    const [name = '', joined] = /^--([^=]+)(?:=(.*))?$/s.exec(arg)?.slice(1) ?? ['config', arg];
    if (/^-[^-]/.test(arg)) throw new ConfigError(arg, 'not a flag; see tessera-chat serve --help');
    const value = joined ?? (args[at + 1]?.startsWith('--') === false ? args[++at] : '');
    flags.set(name, [...(flags.get(name) ?? []), value ?? '']);
  }
  return flags;
}

/** Removes a value, however its name is spelt, and returns it. */
function pull(values: Values, name: string): unknown {
  const spelling = Object.keys(values).find((key) => spellingOf(key) === spellingOf(name));
  const value = values[spelling ?? name];
  delete values[spelling ?? name];
  return value;
}

/** Flags win over the environment, and that over the file. */
export async function readConfig(
  args: readonly string[],
  environment: Environment,
): Promise<Config> {
  const flags = Object.fromEntries(readFlags(args)) as Record<string, string[]>;
  const pullFlag = (name: string): string[] | undefined =>
    pull(flags, name) as string[] | undefined;
  const [file, second] = pullFlag('config') ?? [];
  if (second !== undefined) throw new ConfigError('--config', 'expected one file');
  const values = file === undefined ? {} : await readConfigFile(file, environment);
  const variables = new Set(Object.keys(environment).filter((name) => /^TESSERA_BOT_/.test(name)));

  function overlay(keys: Keys, target: Values, prefix = ''): void {
    for (const [name, { type }] of Object.entries(keys)) {
      const path = prefix + name;
      const given = pullFlag(flagOf(path));
      const variable = variableOf(path);
      variables.delete(variable);
      if (given && type === 'secret') {
        throw new ConfigError(path, `other users can read a command line, so set ${variable}`);
      }
      if (given?.includes('') && type !== 'flag') {
        throw new ConfigError(path, `--${flagOf(path)} needs a value`);
      }
      const flag =
        type === 'list' || type === 'origins' ? given : given && (given.at(-1) || 'true');
      const saved = pull(target, name);
      const set = environment[variable] || (path === 'port' && environment.PORT) || undefined;
      target[name] = flag ?? set ?? saved;
    }
  }

  const saved = pull(values, 'bot') ?? {};
  if (!isRecord(saved)) throw new ConfigError('bot', 'expected keys such as type and url');
  const savedHandler = pull(values, 'handler');
  values.handler =
    typeof savedHandler === 'string' ? resolve(dirname(file ?? ''), savedHandler) : savedHandler;
  overlay({ ...serveKeys, ...relayKeys }, values);

  const types = [
    pullFlag('bot')?.at(-1),
    pullFlag('bot-type')?.at(-1),
    environment.TESSERA_BOT_TYPE,
  ];
  variables.delete('TESSERA_BOT_TYPE');
  const type = [...types, pull(saved, 'type')].find((value) => value !== undefined);
  const hinted = [...Object.keys(flags).filter((name) => /^bot/i.test(name)), ...variables];
  const hasBot = type !== undefined || hinted.length > 0 || Object.keys(saved).length > 0;
  if (hasBot) overlay(connectorOf(type ?? 'webhook').keys, saved, 'bot.');

  const [unknown] = [...Object.keys(flags).map((name) => `--${name}`), ...variables];
  if (unknown) throw new ConfigError(unknown, 'not a setting; see tessera-chat serve --help');
  const { port, host, handler, ...options } = readKeys({ ...serveKeys, ...relayKeys }, values);
  if (!Number.isInteger(port)) throw new ConfigError('port', 'expected a whole number');
  if (!hasBot && !handler) {
    throw new ConfigError(
      'bot',
      'missing; give --bot-url URL, --handler FILE or a configuration file',
    );
  }
  const bot = hasBot ? { ...saved, type: type ?? 'webhook' } : undefined;
  return { port, host, handler: handler && resolve(handler), options: { ...options, bot } };
}
