import type { Dialect } from './dialect.js';
import type { Field } from './field.js';
import { tiledesk } from './tiledesk/index.js';

interface Entry {
  /** Recognises a payload by its shape. Every visitor downloads this, so it stays short. */
  matches(payload: Field): boolean;
  load(): Promise<Dialect>;
}

/** The first match wins. */
export const dialects = {
  tiledesk: { matches: () => true, load: () => Promise.resolve(tiledesk) },
} satisfies Record<string, Entry>;

export type DialectName = keyof typeof dialects;

export function recognise(payload: Field): DialectName {
  const entries = Object.entries(dialects) as [DialectName, Entry][];
  return entries.find(([, entry]) => entry.matches(payload))?.[0] ?? 'tiledesk';
}
