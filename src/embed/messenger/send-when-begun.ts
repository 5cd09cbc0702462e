import type { ChatStore } from '../../conversation/chat.js';
import { until } from '../../conversation/list/deletion.js';

/**
 * Sends a starter to Tiledesk, which may first ask its own form or for a department. A message
 * sent meanwhile would skip them, so the text waits in the field. The adapter offers its menu
 * once the conversation has begun.
 */
export async function sendWhenBegun(store: ChatStore, text: string): Promise<void> {
  await store.ready;
  const before = store.chat.draft;
  store.dispatch({ type: 'draft', text });
  await until(store, ({ menu, input, draft }) => draft !== text || (!!menu && !input?.locked));
  // The visitor has sent or changed it, or has signed out.
  if (store.chat.draft !== text) return;
  store.dispatch({ type: 'draft', text: before });
  store.dispatch({ type: 'say', utterance: { kind: 'text', text } });
}
