import { isRecord } from '../model/json.js';
import { ConfigError, spellingOf, type Keys } from './config-keys.js';
import { connectors } from './connectors/table.js';

const find = (keys: Keys, name: string): string | undefined =>
  Object.keys(keys).find((known) => spellingOf(known) === spellingOf(name));

/** The key under `bot` that a name such as `api_key`, `botUrl` or `bot.url` stands for. */
export function botKeyFor(name: string): string | undefined {
  const bare = name.replace(/^bot[-_.]?/i, '');
  if (spellingOf(bare) === 'type') return 'type';
  return Object.values(connectors)
    .map(({ keys }) => find(keys, bare))
    .find(Boolean);
}

/** Refuses a key that exists, but at another level or for another type of bot, and says where. */
export function checkPlaces(
  topKeys: Keys,
  top: Readonly<Record<string, unknown>>,
  bot: unknown,
): void {
  for (const [name, value] of Object.entries(top)) {
    const meant = value !== undefined && !find(topKeys, name) && botKeyFor(name);
    if (meant) throw new ConfigError(name, `belongs under bot, as bot: { ${meant}: … }`);
  }
  if (!isRecord(bot)) return;
  const own = Object.entries(connectors).find(([type]) => type === spellingOf(String(bot.type)));
  for (const [name, value] of Object.entries(bot)) {
    if (!own || value === undefined || name === 'type' || find(own[1].keys, name)) continue;
    if (find(topKeys, name)) {
      throw new ConfigError(`bot.${name}`, 'belongs at the top level, not under bot');
    }
    const types = Object.entries(connectors).flatMap(([type, { keys }]) =>
      find(keys, name) ? type : [],
    );
    if (types.length) {
      throw new ConfigError(
        `bot.${name}`,
        `not a key of ${own[0]}; set bot.type to ${types.join(' or ')}`,
      );
    }
  }
}
