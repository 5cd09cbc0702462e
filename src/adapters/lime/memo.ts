import type { AdapterHost } from '../../model/adapter.js';
import { isRecord } from '../../model/json.js';

/** What the adapter keeps with the conversation. */
export type Memo = {
  /** The guest's name and the password of its account. */
  readonly guest?: string;
  readonly password?: string;
  /** The newest item of the thread when it was last read, or `''` when it was empty. */
  readonly newest?: string;
  /** The id of each message not yet reported as consumed, and whom to tell. */
  readonly unseen?: readonly (readonly [id: string, to: string])[];
};

const FORMAT = 1;

export function recall(host: AdapterHost): Memo {
  const memo = host.recall();
  return isRecord(memo) && memo.format === FORMAT ? memo : {};
}

export function remember(host: AdapterHost, changes: Memo): void {
  host.remember({ ...recall(host), ...changes, format: FORMAT });
}
