import type { Chat, ChatStore } from '../chat.js';
import { within, type Clock } from '../clock.js';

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
export async function deleteThrough(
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
