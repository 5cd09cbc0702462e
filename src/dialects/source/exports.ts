// Finds the messages in a whole bot, as a vendor's editor exports it.
import type { Problem } from '../../model/fault.js';
import { isRecord } from '../../model/json.js';
import { decodeAll } from '../all.js';
import type { DecodeOptions } from '../dialect.js';
import type { DialectName } from '../table.js';

interface ExportedMessage {
  /** What the vendor's editor calls the block that sends it. */
  readonly block: unknown;
  /** What the vendor's server would send. */
  readonly payload: Record<string, unknown>;
  /** The path of the object that the payload is made from. */
  readonly path: string;
  /** The export's name for each key of the payload that it calls otherwise. */
  readonly renamed?: Readonly<Record<string, string>>;
}

type Entry = readonly [path: string, value: Record<string, unknown>];

const join = (path: string, key: string): string => (path && key ? `${path}.${key}` : path + key);

/** The value at a path, or the text on the way to it, which may be JSON in a string. */
function valueAt(root: unknown, path: string): unknown {
  let value = root;
  for (const key of path.match(/[^.[\]]+/g) ?? []) {
    if (typeof value === 'object' && value) value = Reflect.get(value, key);
  }
  return value;
}

/** The objects in a list or a map, with their paths. */
function entriesOf(container: unknown, path: string): Entry[] {
  if (typeof container !== 'object' || !container) return [];
  return Object.entries(container).flatMap(([key, value]): Entry[] =>
    isRecord(value)
      ? [[Array.isArray(container) ? `${path}[${key}]` : join(path, key), value]]
      : [],
  );
}

/** Tiledesk's server sends a reply action as it is, and an older intent's `answer` as text. */
function tiledeskMessages(bot: Record<string, unknown>): ExportedMessage[] | undefined {
  const intents = entriesOf(bot.intents, 'intents');
  if (!intents.some(([, intent]) => 'intent_display_name' in intent)) return undefined;
  return intents.flatMap(([path, { intent_display_name: block, actions, answer }]) => {
    const steps = entriesOf(actions, `${path}.actions`);
    if (!steps.length && answer) {
      return [{ block, payload: { text: answer }, path, renamed: { text: 'answer' } }];
    }
    return steps
      .filter(([, action]) => /^(random)?reply(v2)?$/i.test(String(action._tdActionType)))
      .map(([path, payload]): ExportedMessage => ({ block, payload, path }));
  });
}

/** The lists of a Blip state that may send: the editor's, then those of a published flow. */
const blipActionLists = [
  '$enteringCustomActions',
  '$contentActions',
  '$leavingCustomActions',
  'inputActions',
  'outputActions',
];

function blipMessage([path, item]: Entry, block: unknown): ExportedMessage[] {
  if (isRecord(item.action)) return blipMessage([`${path}.action`, item.action], block);
  if (!isRecord(item.settings)) return [];
  const source = { block, path: `${path}.settings` };
  const kind = String(item.type).trim().toLowerCase();
  if (kind === 'sendmessage') return [{ ...source, payload: item.settings }];
  if (kind !== 'sendrawmessage') return [];
  const { type, rawContent: content, metadata } = item.settings;
  return [{ ...source, payload: { type, content, metadata }, renamed: { content: 'rawContent' } }];
}

/** The states are under `flow`, at the top in older exports, or in `states` once published. */
function blipMessages(bot: Record<string, unknown>): ExportedMessage[] | undefined {
  const states = ['', 'flow', 'flow.states', 'settings.flow.states']
    .flatMap((path) => entriesOf(valueAt(bot, path), path))
    .filter(([, state]) => blipActionLists.some((list) => Array.isArray(state[list])));
  if (!states.length) return undefined;
  return states.flatMap(([path, state]) =>
    blipActionLists
      .flatMap((list) => entriesOf(state[list], `${path}.${list}`))
      .flatMap((action) => blipMessage(action, state.$title ?? state.name ?? state.id)),
  );
}

/** Whether the vendor's server fills in a variable at this path, so that its value is unknown. */
function holdsVariable(payload: unknown, path: string): boolean {
  const value = valueAt(payload, path);
  return typeof value === 'string' && /\{\{|\$\{/.test(value);
}

/** Decodes each message of a Tiledesk chatbot or a Blip flow. `undefined` for anything else. */
export function decodeExport(
  bot: unknown,
  options: DecodeOptions,
): { payload: unknown; dialect: DialectName; problems: Problem[] }[] | undefined {
  const messages = isRecord(bot) ? (tiledeskMessages(bot) ?? blipMessages(bot)) : undefined;
  return messages?.flatMap(({ block, payload, path, renamed }) => {
    if (holdsVariable(payload, 'type')) return [];
    const where = typeof block === 'string' ? ` (in "${block}")` : '';
    const inExport = (problem: Problem): Problem => ({
      path: join(
        path,
        problem.path.replace(/^\w+/, (key) => renamed?.[key] ?? key),
      ),
      message: problem.message + where,
    });
    return decodeAll(payload, options).map(({ dialect, problems = [] }) => ({
      payload,
      dialect,
      problems: problems.filter((problem) => !holdsVariable(payload, problem.path)).map(inExport),
    }));
  });
}
