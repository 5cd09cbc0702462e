import { dirname, resolve } from 'node:path';
import { isRecord } from '../../model/json.js';
import { connectorOf } from '../bot.js';
import {
  ConfigError,
  describeKey,
  flagOf,
  key,
  readKeys,
  spellingOf,
  variableOf,
  type Keys,
} from '../config-keys.js';
import { botKeyFor, checkPlaces } from '../misplaced-keys.js';
import { isOff, readSettings, relayKeys } from '../settings.js';
import { readConfigFile, type Environment } from './config-file.js';
import { Flags } from './flags.js';

/** The keys that `serve` has beyond those of `createChatServer`. */
export const serveKeys = {
  port: key.number('the port; PORT sets it too', 0, 65535).default(8787),
  host: key.text('the address to listen on').default('127.0.0.1'),
  handler: key.text('a module whose default export answers messages').optional(),
} satisfies Keys;

export interface Config {
  readonly port: number;
  readonly host: string;
  /** An absolute path. */
  readonly handler?: string;
  readonly options: Record<string, unknown>;
  readonly sources: Sources;
}

/** The file or variable that gave each key, by the `spellingOf` its path. A flag has no entry. */
type Sources = Record<string, string>;

/** Puts the file or variable that a wrong value came from before its key. */
export function withSource(error: unknown, sources: Sources): unknown {
  if (!(error instanceof ConfigError)) return error;
  // A key may lead into a value, as `bot.params.top_p` does.
  const [, source] =
    Object.entries(sources).find(([path]) => `${spellingOf(error.key)}.`.startsWith(`${path}.`)) ??
    [];
  return source ? new ConfigError(source, error.message) : error;
}

type Values = Record<string, unknown>;

/** Removes a value, however its name is spelt, and returns it. */
function takeValue(values: Values, name: string): unknown {
  const spelling = Object.keys(values).find((key) => spellingOf(key) === spellingOf(name));
  const value = values[spelling ?? name];
  delete values[spelling ?? name];
  return value;
}

/** The commands keep data in a folder unless told otherwise. `createChatServer` does not. */
export function withDefaultData(options: Values): Values {
  return options.redis ? options : { ...options, data: options.data ?? 'tessera-data' };
}

/** Flags win over the environment, and that over the file. */
export async function readConfig(
  args: readonly string[],
  environment: Environment,
  { needsBot = true } = {},
): Promise<Config> {
  const flags = new Flags(args, 'serve');
  const [file, second] = [...flags.words, ...(flags.take('config') ?? [])];
  if (second !== undefined) throw new ConfigError('--config', 'expected one file');
  const values = file === undefined ? {} : await readConfigFile(file, environment);
  const sources: Sources = {};
  for (const [name, value] of Object.entries(values)) {
    const isBot = spellingOf(name) === 'bot' && isRecord(value);
    const paths = isBot ? Object.keys(value).map((key) => `bot.${key}`) : [name];
    for (const path of paths) sources[spellingOf(path)] = file ?? '';
  }
  try {
    return { ...combine(flags, environment, values, sources, { file, needsBot }), sources };
  } catch (error) {
    throw withSource(error, sources);
  }
}

/** Lays flags and variables over the file's `values`, and keeps `sources` up to date. */
function combine(
  flags: Flags,
  environment: Environment,
  values: Values,
  sources: Sources,
  { file, needsBot }: { file?: string; needsBot: boolean },
): Omit<Config, 'sources'> {
  const variables = new Set(Object.keys(environment).filter((name) => /^TESSERA_BOT_/.test(name)));

  function overlay(keys: Keys, target: Values, prefix = ''): void {
    for (const [name, schema] of Object.entries(keys)) {
      const { kind } = describeKey(schema);
      const path = prefix + name;
      const given = flags.take(flagOf(path));
      const variable = variableOf(path);
      variables.delete(variable);
      const setBy = [variable, path === 'port' ? 'PORT' : ''].find((each) => environment[each]);
      if (setBy) sources[spellingOf(path)] = setBy;
      if (given) delete sources[spellingOf(path)];
      if (given && kind === 'secret') {
        throw new ConfigError(path, `other users can read a command line, so set ${variable}`);
      }
      if (given?.includes('') && kind !== 'switch') {
        throw new ConfigError(path, `--${flagOf(path)} needs a value`);
      }
      const flag =
        kind === 'list' || kind === 'origins' ? given : given && (given.at(-1) || 'true');
      const saved = takeValue(target, name);
      target[name] = flag ?? (setBy ? environment[setBy] : saved);
    }
  }

  const saved = takeValue(values, 'bot') ?? {};
  if (!isRecord(saved)) throw new ConfigError('bot', 'expected keys such as type and url');
  for (const name of ['handler', 'data']) {
    const given = takeValue(values, name);
    const path = name === 'data' && given === false ? 'off' : given;
    const isPath = typeof path === 'string' && path !== '' && !isOff(path);
    values[name] = isPath ? resolve(dirname(file ?? ''), path) : path;
  }
  overlay({ ...serveKeys, ...relayKeys }, values);

  const types = [
    flags.take('bot')?.at(-1),
    flags.take('bot-type')?.at(-1),
    environment.TESSERA_BOT_TYPE,
  ];
  variables.delete('TESSERA_BOT_TYPE');
  if (types.some(Boolean)) delete sources['bot.type'];
  const type = [...types, takeValue(saved, 'type')].find((value) => value !== undefined);
  const hinted = [...flags.remaining.filter((name) => /^--bot/i.test(name)), ...variables];
  const hasBot = type !== undefined || hinted.length > 0 || Object.keys(saved).length > 0;
  if (hasBot) overlay(connectorOf(type ?? 'webhook').keys, saved, 'bot.');

  const [unknown] = [...flags.remaining, ...variables];
  const meant = unknown && !/^--bot/i.test(unknown) && botKeyFor(unknown.replace(/^--/, ''));
  if (meant) throw flags.mistake(unknown, `belongs to the bot, as --${flagOf(`bot.${meant}`)}`);
  if (unknown) throw flags.mistake(unknown, 'not a setting');
  const bot = hasBot ? { ...saved, type: type ?? 'webhook' } : undefined;
  checkPlaces({ ...serveKeys, ...relayKeys }, values, bot);
  const { port, host, handler, ...options } = readKeys({ ...serveKeys, ...relayKeys }, values);
  if (!Number.isInteger(port)) throw new ConfigError('port', 'expected a whole number');
  // Its further checks run here too, so that every command's errors name the source.
  readSettings(options);
  if (needsBot && !hasBot && !handler) {
    throw new ConfigError(
      'bot',
      'missing; give --bot-url URL, --handler FILE or a configuration file',
    );
  }
  return { port, host, handler: handler && resolve(handler), options: { ...options, bot } };
}
