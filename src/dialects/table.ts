import type { ChatEvent, Delivery } from '../model/events.js';
import { withPlayer } from './common/players.js';
import type { DecodeOptions, Dialect } from './dialect.js';
import type { Field } from './field.js';
import { checkingKeys, reportMisspeltKeys, watchLookups } from './misspelt-keys.js';
import { decodePayload } from './payloads.js';
import { hasAnswerKey, isBookkeeping, withKnownKeys } from './unknown-shape.js';

interface Entry {
  /** Recognises a payload by its shape. */
  matches(payload: Field): boolean;
  readonly load: () => Promise<Dialect>;
}

/** Written out, so that the published types carry these names and nothing of the table. */
export type DialectName =
  | 'lime'
  | 'absolutchat'
  | 'manychat'
  | 'userlike'
  | 'apple'
  | 'corezoid'
  | 'telegram'
  | 'viber'
  | 'messenger'
  | 'whatsapp'
  | 'tiledesk';

type OtherName = Exclude<DialectName, 'tiledesk'>;

/** The first match wins. Whatever none of them claims is read as Tiledesk's. */
export const otherDialects: Record<OtherName, Entry> = {
  whatsapp: {
    matches: (payload) =>
      payload.get('messaging_product').present ||
      (payload.keys.includes('text') && payload.get('text').get('body').present) ||
      (payload.get('type').word() === 'interactive' && payload.get('interactive').present) ||
      payload.get('template').get('language').present,
    load: async () => (await import('./whatsapp/index.js')).whatsapp,
  },
  lime: {
    matches: (payload) =>
      (payload.get('type').word()?.includes('/') && !payload.get('text').present) ||
      /^[a-z]+ed$/.test(payload.get('event').word() ?? ''),
    load: async () => (await import('./lime/index.js')).lime,
  },
  absolutchat: {
    matches: (payload) => payload.get('version').value === 'v1' && payload.get('content').present,
    load: async () => (await import('./manychat/index.js')).absolutchat,
  },
  manychat: {
    matches: (payload) =>
      payload.get('content').get('messages').present ||
      (payload.get('version').present && payload.get('content').present),
    load: async () => (await import('./manychat/index.js')).manychat,
  },
  userlike: {
    matches: (payload) => payload.get('packet').present,
    load: async () => (await import('./userlike/index.js')).userlike,
  },
  apple: {
    matches: (payload) => payload.get('interactiveData', 'listPicker').present,
    load: async () => (await import('./apple/index.js')).apple,
  },
  corezoid: {
    matches: (payload) =>
      [payload, payload.get('attachment')].some(
        (field) =>
          field.get('corezoid', 'text_id', 'attachment_id', 'facebook', 'telegram', 'viber', 'abc')
            .present,
      ) ||
      (payload.get('chat_id').present && payload.get('channel').present),
    load: async () => (await import('./corezoid/index.js')).corezoid,
  },
  telegram: {
    matches: (payload) =>
      payload.get('chat_id', 'reply_markup', 'parse_mode', 'callback_query_id').present &&
      !payload.get('attributes').present,
    load: async () => (await import('./telegram/index.js')).telegram,
  },
  viber: {
    matches: (payload) =>
      payload.get('receiver', 'keyboard', 'rich_media', 'tracking_data', 'media').present &&
      !payload.get('attributes').present,
    load: async () => (await import('./viber/index.js')).viber,
  },
  messenger: {
    matches: (payload) =>
      payload.get('sender_action', 'quick_replies').present ||
      payload.get('message').get('text', 'attachment').present ||
      payload.get('attachment').get('payload').present,
    load: async () => (await import('./messenger/index.js')).messenger,
  },
};

const entries = Object.entries(otherDialects) as [OtherName, Entry][];

/** Nothing for a name that is no dialect's, such as an adapter's. */
export const loadDialect = (name: string): Promise<Dialect> | undefined =>
  entries.find(([each]) => each === name)?.[1].load();

export function recognise(payload: Field): DialectName {
  // A home-made reply may also have a key, such as `chat_id` or `version`, that marks a dialect.
  if (hasAnswerKey(payload)) return 'tiledesk';
  const { length } = payload.problems;
  const [name, lookups] = watchLookups(
    payload,
    () => entries.find((entry) => entry[1].matches(payload))?.[0] ?? 'tiledesk',
  );
  // A dialect that did not match may have filed problems while it looked.
  if (payload.problems.length > length) payload.problems.length = length;
  // A payload also ends here when the key that marks its dialect is misspelt.
  if (name === 'tiledesk') reportMisspeltKeys(lookups.filter(({ object }) => object === payload));
  return name;
}

function withPlayers(event: ChatEvent): ChatEvent {
  if (event.type !== 'message') return event;
  return { ...event, message: { ...event.message, blocks: event.message.blocks.map(withPlayer) } };
}

/** Decodes a payload in the dialect that was recognised, and reports its misspelt keys. */
export function decodeAs(
  dialect: Dialect,
  name: DialectName,
  payload: Field,
  options: DecodeOptions,
): Delivery {
  const decode: Dialect['decode'] = () => {
    if (name === 'tiledesk' && isBookkeeping(payload)) return { events: [] };
    const known = name === 'tiledesk' ? withKnownKeys(payload) : payload;
    const { id, events } = checkingKeys(known, () => dialect.decode(known, options));
    return { id, events: events.map(withPlayers) };
  };
  return decodePayload(payload, { ...dialect, decode }, options);
}
