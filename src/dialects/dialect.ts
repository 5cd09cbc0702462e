import type { Delivery } from '../model/events.js';
import type { JsonObject } from '../model/json.js';
import type { Outgoing } from '../model/outgoing.js';
import type { Field } from './field.js';

export interface DecodeOptions {
  /** `true` reads every `* ` line of Tiledesk text as a button, `false` reads no tags at all. */
  readonly microlanguage?: boolean;
  /** The visitor's language, for payloads that carry several. */
  readonly lang?: string;
  /** Values of `type` that the site owner draws with renderers of their own. */
  readonly customTypes?: readonly string[];
}

/** One wire format. Both functions are pure: no DOM, no I/O, no clock. */
export interface Dialect {
  /** Reads one payload, and files its problems on the field. */
  decode(payload: Field, options: DecodeOptions): Pick<Delivery, 'id' | 'events'>;
  /** The answer in this format. The plain wire adds `id` and `conversationId`. */
  encode(outgoing: Outgoing): JsonObject;
}
