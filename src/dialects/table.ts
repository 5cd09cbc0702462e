import type { Dialect } from './dialect.js';
import type { Field } from './field.js';

interface Entry {
  /** Recognises a payload by its shape. Every visitor downloads this, so it stays short. */
  matches(payload: Field): boolean;
  load(): Promise<Dialect>;
}

/** The first match wins. */
export const dialects = {
  lime: {
    matches: (payload) =>
      (payload.get('type').word()?.includes('/') && !payload.get('text').present) ||
      /^[a-z]+ed$/.test(payload.get('event').word() ?? ''),
    load: async () => (await import('./lime/index.js')).lime,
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
    load: async () => (await import('./tiledesk/index.js')).tiledesk,
  },
} satisfies Record<string, Entry>;

export type DialectName = keyof typeof dialects;

const entries = Object.entries(dialects) as [DialectName, Entry][];

export function recognise(payload: Field): DialectName {
  const { length } = payload.problems;
  const name = entries.find((entry) => entry[1].matches(payload))?.[0] ?? 'tiledesk';
  // What another dialect disliked while it looked is no problem of this payload.
  if (payload.problems.length > length) payload.problems.length = length;
  return name;
}
