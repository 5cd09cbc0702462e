import { jsonMistakeIn } from './json-mistake.js';
import { isRecord, parseJson } from './json.js';
import { matchesWildcard } from './wildcard.js';

/** One proactive message, checked. */
export interface Trigger {
  /** What the page and the bot are told. By default the first address pattern. */
  readonly id: string;
  readonly urls: readonly string[];
  readonly afterMs: number;
  /** How soon it may show again. Without it, a visitor sees it once. */
  readonly everyMs?: number;
  /** A payload in any dialect. */
  readonly message: Record<string, unknown>;
}

const MOST_TRIGGERS = 100;
const keys = ['id', 'url', 'after', 'every', 'message'];
const unitSeconds = { s: 1, m: 60, h: 3600, d: 86_400 };

function fail(why: string): never {
  throw new Error(why);
}

/** Seconds, or a number with its unit, such as `2 min` or `7d`. */
function readDuration(key: string, value: unknown): number | undefined {
  if (value === undefined || value === null || value === '') return undefined;
  const text = typeof value === 'number' || typeof value === 'string' ? `${value}`.trim() : '';
  const [, count, unit = 's'] =
    /^(\d*\.?\d+)\s*(s|sec(?:ond)?s?|m|min(?:ute)?s?|h|hours?|d|days?)?$/.exec(
      text.toLowerCase(),
    ) ?? fail(`"${key}" must be a number of seconds, 0 or more`);
  return Number(count) * unitSeconds[unit[0] as keyof typeof unitSeconds] * 1000;
}

function readTrigger(item: unknown): Trigger {
  if (!isRecord(item)) fail('it must be an object with a "message"');
  const given = new Map(Object.entries(item).map(([key, value]) => [key.toLowerCase(), value]));
  // A misspelt "url" or "after" would otherwise show the message everywhere, or at once.
  const unknown = [...given.keys()].find((key) => !keys.includes(key));
  if (unknown) fail(`"${unknown}" is none of ${keys.join(', ')}`);
  const [id, url, after, every, message] = keys.map((key) => given.get(key));
  const urls = [url ?? '*']
    .flat()
    .map((each: unknown) =>
      typeof each === 'string' ? each.trim() || '*' : fail('"url" must be text'),
    );
  const hasText = typeof message === 'string' && message.trim();
  return {
    id: typeof id === 'string' || typeof id === 'number' ? `${id}` : (urls[0] ?? '*'),
    urls,
    afterMs: readDuration('after', after) ?? 0,
    everyMs: readDuration('every', every),
    message: isRecord(message)
      ? message
      : hasText
        ? { text: message }
        : fail('it has no "message"'),
  };
}

/** `given` is an array, one trigger, or the JSON of either. One that cannot be read is named. */
export function readTriggers(given: unknown, complain: (message: string) => void): Trigger[] {
  const data = typeof given === 'string' ? parseJson(given.trim() || '[]') : (given ?? []);
  if (typeof data !== 'object') {
    complain(
      `triggers is ignored; expected a JSON array such as [{"after":20,"message":"Hi"}]${jsonMistakeIn(given)}`,
    );
    return [];
  }
  const items: unknown[] = [data].flat();
  if (items.length > MOST_TRIGGERS)
    complain(`triggers has ${items.length} entries; the first ${MOST_TRIGGERS} are used`);
  return items.slice(0, MOST_TRIGGERS).flatMap((item, at) => {
    try {
      return readTrigger(item);
    } catch (error) {
      complain(`triggers[${at}] is ignored; ${(error as Error).message}`);
      return [];
    }
  });
}

/** As an address is typed: `é` and not `%C3%A9`, in any letter case, with or without a last slash. */
function comparable(address: string): string {
  const decoded = address.replace(/(%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURI(escapes);
    } catch {
      return escapes;
    }
  });
  return decoded.toLowerCase().replace(/\/(?=[?#]|$)/, '');
}

/** A pattern is compared with the parts of the address that it has itself, and always the path. */
export function matchesAddress(pattern: string, href: string): boolean {
  const { protocol, host, pathname, search, hash } = new URL(href);
  const hasScheme = /^[a-z*]+:\/\//i.test(pattern);
  const hasHost = hasScheme || /^([^/?#]+\.[^/?#]+|localhost[^/]*)\//.test(pattern);
  const address =
    (hasScheme ? `${protocol}//` : '') +
    (hasHost ? host : '') +
    pathname +
    (pattern.includes('?') ? search : '') +
    (pattern.includes('#') ? hash : '');
  const wanted = comparable(hasHost || /^[/*]/.test(pattern) ? pattern : `/${pattern}`);
  // `/shop/*` is also for `/shop/` itself.
  return ['', '/'].some((slash) => matchesWildcard(comparable(address) + slash, wanted));
}
