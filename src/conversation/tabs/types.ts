import type { Closure, Credentials } from '../../model/adapter.js';
import type { Visitor } from '../../model/message.js';
import type { PageContext } from '../../model/outgoing.js';
import type { DeclaredTools } from '../../model/tools.js';
import type { Effect } from '../chat.js';
import type { Exchange } from '../delivery/exchange.js';
import type { Backend, CredentialSources } from '../delivery/types.js';
import type { ShownState, TabRequest } from '../state/types.js';
import type { StorageOptions } from '../storage/types.js';
import type { Handoff } from '../storage/unload-handoff.js';
import type { Confirmation, Signal, TabChannel } from './protocol.js';

/** The token and headers that this page has given the widget. */
export interface PageCredentials {
  /** Changes when the page sets others. It is `undefined` while there are none. */
  version(): number | undefined;
  /** When the page last said who its visitor is, by these or by `identify()`. */
  givenAt(): number;
  read(): Promise<Credentials>;
}

/** What the page supplies. */
export interface PageOptions extends Backend, Pick<StorageOptions, 'maxAgeMs' | 'maxMessages'> {
  readonly credentials?: PageCredentials;
  page(): PageContext | undefined;
  /** As plain data, since they are stored with a message. */
  tools?(): DeclaredTools | undefined;
  /** Whether a pre-chat form comes before the first message. */
  hasPreChat?(): boolean;
}

/** Sign-outs, as storage and the other tabs know of them. An epoch is the time of one. */
export interface SignOuts {
  last(): number;
  /** Deletes what is stored and tells the other tabs. Returns an epoch later than `after`. */
  signOut(after: number): number;
  /** Notes whose conversation is stored, so that the loader can tell another visitor. */
  setOwner(visitor: Visitor): void;
  /** Lets go of storage that a sign-out is deleting. */
  release(): void;
}

/** Everything that a tab needs from outside. */
export interface TabOptions extends PageOptions, StorageOptions {
  /** Without it, this tab has the conversation to itself. */
  readonly channel?: TabChannel;
  readonly signOuts?: SignOuts;
  /** `isNew` marks a browser tab that has had no draft of its own. */
  readonly window?: { readonly id: string; readonly isNew: boolean };
}

/** Why a tab asks storage who leads. */
export interface Challenge {
  /** The leader to take over from. */
  readonly suspect?: string;
  /** What that tab left as it went. */
  readonly handoff?: Handoff;
  /** That tab is still open, as far as anyone knows. */
  readonly stillOpen?: boolean;
}

/** What a leader or a follower may do with the tab that it runs in. */
export interface RoleHost {
  readonly roles: {
    /** Names the tab in storage and to the others. */
    readonly id: string;
    /** An election is under way. */
    readonly electing: boolean;
    elect(challenge?: Challenge): void;
  };
  /** The time of the last sign-out that the tab knows of. */
  readonly epoch: number;
  readonly shown?: ShownState;
  readonly credentials: CredentialSources;
  /** This tab's requests, until they are stored. */
  readonly pending: readonly TabRequest[];
  /** The visitor is looking at the log. */
  readonly watching: boolean;
  post(signal: Signal): void;
  show(state: ShownState): void;
  /** An effect has come about, though it may not be stored yet. */
  emitBeforeStored(effect: Effect): void;
  confirm(confirmation: Confirmation): void;
  request(request: TabRequest['request']): void;
  /** Signs out because of this request, which then goes to the new conversation unless it is `reset`. */
  signOutFor(cause: TabRequest): void;
  /** The server will not go on with the conversation. `window` is the tab whose credentials it had. */
  onClosure(exchange: Exchange, closure: Closure, window?: string): void;
}
