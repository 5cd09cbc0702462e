import type { Tab } from './tab.js';

/** The list of conversations that a tab belongs to. */
interface ListOfTab {
  /** The first conversation's tab, which signs out for all of them. */
  readonly first: Tab;
  readonly delete: (conversationId: string) => void;
}

/** Filled in by the list, where a widget has several conversations. */
export const lists = new WeakMap<Tab, ListOfTab>();
