import type { Dialect } from './dialect.js';
import type { Field } from './field.js';
import { reportMisspeltKeys } from './misspelt-keys.js';
import { tiledesk } from './tiledesk/index.js';

interface Entry {
  /** Recognises a payload by its shape. Every visitor downloads this, so it stays short. */
  matches(payload: Field): boolean;
  load(): Promise<Dialect>;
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
  | 'tiledesk';

/** The first match wins. */
export const dialects: Record<DialectName, Entry> = {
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
  tiledesk: {
    matches: () => true,
    load: () => Promise.resolve(tiledesk),
  },
};

const entries = Object.entries(dialects) as [DialectName, Entry][];

/** Most payloads, and every piece of a stream, have only these keys. No other dialect claims them. */
const commonKeys = new Set(['id', 'text', 'delta', 'done', 'buttons', 'attributes', 'generated']);

export function recognise(payload: Field): DialectName {
  if (payload.keys.every((key) => commonKeys.has(key))) return 'tiledesk';
  const { length } = payload.problems;
  const [name, lookups] = payload.watch(
    () => entries.find((entry) => entry[1].matches(payload))?.[0] ?? 'tiledesk',
  );
  // A dialect that did not match may have filed problems while it looked.
  if (payload.problems.length > length) payload.problems.length = length;
  // A payload also ends here when the key that marks its dialect is misspelt.
  if (name === 'tiledesk') reportMisspeltKeys(lookups.filter(({ object }) => object === payload));
  return name;
}
