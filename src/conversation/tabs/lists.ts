import type { TabCredentials } from './credentials.js';
import type { Leader } from './leader.js';

/** What handling a closure needs of a tab. */
export interface ClosingTab {
  readonly window: string;
  readonly roles: { readonly leader?: Leader };
  readonly credentials: TabCredentials;
  signOut(here: boolean): void;
}

/** The list of conversations that a tab belongs to. */
interface ListOfTab {
  /** The first conversation's tab, which signs out for all of them. */
  readonly first: ClosingTab;
  readonly delete: (conversationId: string) => void;
}

/** Filled in by the list, where a widget has several conversations. */
export const lists = new WeakMap<ClosingTab, ListOfTab>();
