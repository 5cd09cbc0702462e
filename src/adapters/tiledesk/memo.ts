import type { AdapterHost } from '../../model/adapter.js';
import { isRecord } from '../../model/json.js';
import type { FormValues } from '../../model/outgoing.js';

/** What the adapter keeps with the conversation. */
export type Memo = {
  /** The visitor's Tiledesk account, and the token that signs in to it again. */
  readonly user?: string;
  readonly token?: string;
  readonly guest?: boolean;
  /** The server's id for the conversation. */
  readonly request?: string;
  /** The server may have heard of it. */
  readonly begun?: boolean;
  /** The server has been asked to greet. */
  readonly opened?: boolean;
  /** It began elsewhere, and its history is not yet here. */
  readonly adopted?: boolean;
  readonly department?: string;
  /** The answers to the pre-chat form. */
  readonly answers?: FormValues;
  /** Whether a bot is there to answer, as of the server's time `staffed`. */
  readonly bot?: boolean;
  readonly staffed?: number;
  /** The server's time when the conversation was last reopened. */
  readonly reopened?: number;
};

const FORMAT = 1;

export function recall(host: AdapterHost): Memo {
  const memo = host.recall();
  return isRecord(memo) && memo.format === FORMAT ? memo : {};
}

export function remember(host: AdapterHost, changes: Memo, base = recall(host)): void {
  host.remember({ ...base, ...changes, format: FORMAT });
}
