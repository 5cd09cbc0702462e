import type { ChatEvent } from '../model/events.js';
import type { Problem } from '../model/fault.js';
import { causeOf } from '../model/json.js';
import { decodeAll } from './all.js';
import type { DialectName } from './table.js';

export type { LimePayload } from './types/lime.js';
export type { TiledeskPayload } from './types/tiledesk.js';

interface Options {
  /** `true` reads every `* ` line of Tiledesk text as a button, `false` reads no tags at all. */
  readonly microlanguage?: boolean;
  /** The visitor's language, for payloads that carry several. */
  readonly lang?: string;
}

interface Decoded {
  /** Recognised from the payload's shape. Of several payloads, the first one's. */
  readonly dialect: DialectName;
  /** What the widget would show and do, in order. */
  readonly events: readonly ChatEvent[];
  /** What it would leave out, each with a JSON path. */
  readonly problems: readonly Problem[];
}

/** Reads plain text, JSON text, a payload or an array of them, as the widget does. Never throws. */
export function decode(input: unknown, options?: Options): Decoded {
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
