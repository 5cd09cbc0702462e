import { isRecord } from '../model/json.js';
import type { Bot, Connector, ConnectorHost } from './connectors/connector.js';
import { connectors } from './connectors/table.js';
import type { Handler } from './conversation.js';
import { guardedFetch } from './fetch.js';
import { ConfigError, describeKey, key, readKeys } from './config-keys.js';

const typeKey = key.oneOf('the kind of bot', Object.keys(connectors));

export function connectorOf(type: unknown): Connector {
  return connectors[readKeys({ type: typeKey }, { type }, 'bot.').type] as Connector;
}

/** Checks the `bot` option, and returns the way to start that bot, or else the handler alone. */
export function prepareBot(
  given: unknown,
  handler: Handler | undefined,
  timeoutMs: number,
): (host: Omit<ConnectorHost, 'fetch' | 'allows' | 'pass'>) => Bot {
  if (given === undefined) {
    if (handler)
      return () => ({ message: (message, turn) => handler(message, turn), answersInTurn: true });
    throw new ConfigError('bot', 'missing; give a bot or a handler');
  }
  if (!isRecord(given)) throw new ConfigError('bot', 'expected an object with a type');
  const { type, ...rest } = given;
  const connector = connectorOf(type);
  const settings = readKeys(connector.keys, rest, 'bot.');
  const origins = Object.entries(connector.keys).flatMap(([name, schema]) => {
    const value = settings[name];
    const { kind } = describeKey(schema);
    if (kind === 'url' && typeof value === 'string') return new URL(value).origin;
    return kind === 'origins' ? ((value as string[] | undefined) ?? []) : [];
  });
  const pass: ConnectorHost['pass'] = async (message, turn) => {
    if (handler) await turn.send((await handler(message, turn)) ?? undefined);
    return handler !== undefined;
  };
  return (host) =>
    connector.create(settings, { ...host, ...guardedFetch(origins, timeoutMs), pass });
}
