import type { ListedConversation } from '../../model/adapter.js';
import type { Chat, ChatStore } from '../chat.js';
import { within, type Clock } from '../clock.js';
import type { ConversationStore } from '../store.js';
import type { Catalogue } from './catalogue.js';
import { serverIdOf, type Row } from './rows.js';
import { FIRST_SLOT, type Slots } from './slots.js';

/** How long a deletion waits for each step. It then goes on, so that it also works offline. */
const STEP_MS = 5000;

/** Resolves when the store's conversation passes the test. */
export function until(store: ChatStore, test: (chat: Chat) => boolean): Promise<void> {
  return new Promise((resolve) => {
    if (test(store.chat)) return resolve();
    const stop = store.subscribe((chat) => test(chat) && (stop(), resolve()));
  });
}

/**
 * Deletes the conversation `id` as Start over does, which asks the server to delete its copy too.
 * `isWanted` is asked again after each wait, since the visitor may have signed out meanwhile.
 */
async function deleteThrough(
  store: ChatStore,
  id: string,
  clock: Clock,
  isWanted: () => boolean,
): Promise<void> {
  await store.ready;
  // Only a connected adapter can tell the server.
  const connected = until(store, ({ connection }) => connection !== 'connecting');
  await within(clock, STEP_MS, connected);
  if (!isWanted() || store.chat.conversationId !== id) return;
  store.dispatch({ type: 'reset', keepVisitor: true });
  const replaced = until(store, ({ conversationId }) => conversationId !== id);
  await within(clock, STEP_MS, replaced);
}

/**
 * Stores the server's list, and returns the slots of those that it no longer has. Connecting one
 * tells whether it was deleted on another device, or has only expired.
 */
export function takeListing(
  listed: readonly ListedConversation[],
  catalogue: Catalogue,
  rows: readonly Row[],
): string[] {
  const gone = new Set(catalogue.listed.map(({ id }) => id));
  for (const { id } of listed) gone.delete(id);
  catalogue.setListed(listed);
  return rows.flatMap((row) => (gone.has(serverIdOf(row)) ? (row.slot ?? []) : []));
}

/** Takes a conversation beside the first out of storage and off the list. */
export function erase(slot: string, slots: Slots, catalogue: Catalogue): void {
  const summary = catalogue.summaryOf(slot);
  slots.erase(slot);
  catalogue.setSummary(slot);
  if (summary) catalogue.setName(serverIdOf(summary));
}

/** Deletes a conversation that is marked as deleted. If the page goes first, the next one does. */
export async function finishDeletion(
  slot: string,
  store: ConversationStore,
  slots: Slots,
  catalogue: Catalogue,
): Promise<void> {
  const summary = catalogue.summaryOf(slot);
  if (!summary) return;
  const isWanted = (): boolean => !store.tab.closed && catalogue.isDeleted(summary);
  await deleteThrough(store, summary.id, store.options, isWanted);
  if (!isWanted()) return;
  if (slot !== FIRST_SLOT) erase(slot, slots, catalogue);
  // Only a server's list could bring it back.
  const isGone = catalogue.summaryOf(slot)?.id !== summary.id;
  if (isGone && !catalogue.hasServerList) catalogue.setDeletedAt(serverIdOf(summary));
}
