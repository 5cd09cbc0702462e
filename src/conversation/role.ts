import type { Effect } from './chat.js';
import type { Deps, Records } from './deps.js';
import type { Keeper } from './keeper.js';
import type { Edit } from './log.js';
import type { Screen } from './screen.js';
import type { Ask, Books, View } from './state.js';
import type { Piece } from './streams.js';
import type { Will } from './will.js';

/** What tabs tell each other. A signal may be lost, since storage alone decides who leads. */
export interface Signal {
  readonly from?: string;
  /** To the leader: requests, and with `join` a wish for the whole conversation. */
  readonly asks?: readonly Ask[];
  readonly join?: boolean;
  /** From the leader: changes, or with `whole` everything. */
  readonly view?: Partial<View>;
  readonly edits?: readonly (Edit | Piece)[];
  readonly whole?: boolean;
  /** From the leader: what is stored, and the effects that tab `active` is to carry out. */
  readonly turns?: Books['turns'];
  readonly effects?: readonly Effect[];
  readonly active?: string;
  /** To all: the sender now leads, or has gone. */
  readonly elected?: boolean;
  readonly will?: Will;
}

/** The tab, as its role sees it. */
export interface Tab {
  /** New each time that the page wakes. */
  id: string;
  /** It loses `disk` and `tabs` when storage turns out to be unusable. */
  deps: Deps;
  readonly screen: Screen;
  /** This tab's requests, until the leader has stored them. */
  pending: Ask[];
  role?: Role;
  /** Resolves when the elections asked for so far are over. */
  election: Promise<void>;
  closed?: boolean;
  post(signal: Signal): void;
  /** Takes in the leader's word of what is stored. */
  confirm(signal: Signal): void;
  /** Asks storage who leads, and takes over if that is nobody or `suspect`. */
  elect(suspect?: string, will?: Will): void;
  dispatch(request: Ask['request']): void;
}

/** What a tab does: lead the conversation, or mirror the tab that does. */
export interface Role {
  /** The tab that this one follows. */
  readonly leader?: string;
  /** In the tab that leads: the conversation, and whether no other tab mirrors it. */
  readonly keeper?: Keeper;
  alone?(): boolean;
  /** A request of this tab, already among its pending ones. */
  ask(ask: Ask): void;
  hear(signal: Signal): void;
  /** Returns the records that storage has not confirmed. */
  close(): Records | void;
}
