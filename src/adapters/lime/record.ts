import type { AdapterRecord } from '../adapter-record.js';

/** The names are those of stored format 1. It never holds a signed-in visitor's credentials. */
export type LimeRecord = AdapterRecord<{
  /** The guest's name and the password of its account. */
  readonly guest: string;
  readonly password: string;
  /** The newest item of the thread when it was last read, or `''` when it was empty. */
  readonly newest: string;
  /** The id of each message not yet reported as consumed, and whom to tell. */
  readonly unseen: readonly (readonly [id: string, to: string])[];
}>;
