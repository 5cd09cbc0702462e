import type { ChatEvent } from '../model/events.js';
import type { Problem } from '../model/fault.js';
import { causeOf } from '../model/json.js';
import { decodeAll } from './all.js';
import type { DecodeOptions } from './dialect.js';
import type { DialectName } from './table.js';

export type { LimePayload } from './types/lime.js';
export type { TiledeskPayload } from './types/tiledesk.js';

interface Decoded {
  /** Recognised from the payload's shape. Of several payloads, the first one's. */
  readonly dialect: DialectName;
  /** What the widget would show and do, in order. */
  readonly events: readonly ChatEvent[];
  /** What it would leave out, each with a JSON path. */
  readonly problems: readonly Problem[];
}

/** Reads plain text, JSON text, a payload or an array of them, as the widget does. Never throws. */
export function decode(
  input: unknown,
  options?: Pick<DecodeOptions, 'microlanguage' | 'lang'>,
): Decoded {
  try {
    const deliveries = decodeAll(input, options);
    return {
      dialect: deliveries[0]?.dialect ?? 'tiledesk',
      events: deliveries.flatMap(({ events }) => events),
      problems: deliveries.flatMap(({ problems = [] }) => problems),
    };
  } catch (error) {
    // Unlike parsed JSON, a caller's object can throw as it is read.
    const message = `cannot be read (${causeOf(error)}), so it is left out`;
    return { dialect: 'tiledesk', events: [], problems: [{ path: '', message }] };
  }
}
