// Each browser tab has its own draft, so that one tab's Send never empties another's field.
import { withLatest } from './lists.js';
import type { Transaction } from './transaction.js';
import type { Draft } from './types.js';

/** How many drafts are kept, of tabs and of forms each. */
export const MOST_DRAFTS = 20;

export function editDraft(tx: Transaction, window: string, change: Draft): void {
  const { drafts } = tx.state;
  const draft = { ...drafts[window], ...change };
  const kept = draft.text || draft.tray ? draft : undefined;
  if (kept ?? drafts[window]) tx.state.drafts = withLatest(drafts, window, kept, MOST_DRAFTS);
}

/** Moves the newest draft to this tab. It is not copied, so it cannot be sent twice. */
export function adoptDraft(tx: Transaction, window: string): void {
  const { drafts } = tx.state;
  const newest = Object.entries(drafts).at(-1);
  if (!newest || drafts[window]) return;
  tx.state.drafts = withLatest(drafts, newest[0], undefined, MOST_DRAFTS);
  editDraft(tx, window, newest[1]);
}
