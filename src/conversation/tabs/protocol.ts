// What tabs tell each other. Tabs of two releases may be open together, so no name here changes.
import type { Credentials } from '../../model/adapter.js';
import type { Message } from '../../model/message.js';
import type { Effect } from '../chat.js';
import type { ConversationState, SharedState, TabRequest } from '../state/types.js';
import type { Handoff } from '../storage/unload-handoff.js';

/** A leader that sends a lower version, or none, cannot do all that this tab may ask of it. */
export const PROTOCOL_VERSION = 2;

/** One change to the log. A `piece` is text that a stream adds to message `id`. */
export type Edit =
  | { readonly put: Message }
  | { readonly all: readonly Message[] }
  | { readonly id: string; readonly piece: string };

/** The leader's report on requests, after each write. */
export interface Confirmation {
  /** Each tab's requests are stored up to this turn. */
  readonly turns?: ConversationState['turns'];
  /** In place of `turns` when storage fails: they have taken effect, but only in memory. */
  readonly unstored?: ConversationState['turns'];
  /** For tab `active` to carry out. The others only hear of the messages. */
  readonly effects?: readonly Effect[];
  readonly active?: string;
}

/** A page's token and headers, as it tells them to the other tabs. They are never stored. */
export interface SharedCredentials {
  readonly window: string;
  readonly value: Credentials;
  /** They date from before a sign-out in another tab. */
  readonly outdated: boolean;
  readonly epoch: number;
}

/** A signal may be lost, since storage alone decides who leads. */
export interface Signal extends Confirmation {
  readonly from?: string;
  readonly version?: number;

  /** To the leader: requests, and with `join` a wish for the whole conversation. */
  readonly asks?: readonly TabRequest[];
  readonly join?: boolean;

  /** From the leader: changes, or with `whole` everything. */
  readonly view?: Partial<SharedState>;
  readonly edits?: readonly Edit[];
  readonly whole?: boolean;

  /** The sender now leads. */
  readonly elected?: boolean;
  /** The sender's page has gone, and leaves this. */
  readonly will?: Handoff;
  /** The visitor signed out at this time. */
  readonly signedOut?: number;
  /** Asks every page for its `credentials`. */
  readonly wantCredentials?: boolean;
  readonly credentials?: SharedCredentials;
}

/** How a tab reaches the others. */
export interface TabChannel {
  post(signal: Signal): void;
  /** Calls back when that tab stops leading, where the browser can tell. Returns its undo. */
  watch(tab: string, gone: () => void): () => void;
  /** Makes `watch` wait for this tab. Returns its undo. */
  hold(tab: string): () => void;
}
