// What the leading tab does when the server says that a conversation cannot go on as it is.
import type { Closure } from '../../model/adapter.js';
import type { Exchange } from '../delivery/exchange.js';
import { nextConversation } from '../state/initial.js';
import type { OutboxEntry } from '../state/types.js';
import { lists, type ClosingTab } from './lists.js';

/** A page may set its token a moment after the widget has connected. */
const TOKEN_WAIT_MS = 3000;

const isUnsent = ({ stage, utterance }: OutboxEntry): boolean =>
  stage !== 'sent' && !utterance.hidden;

/** A message that was written here meanwhile stays, and begins the conversation anew. */
function dropDeleted(tab: ClosingTab, exchange: Exchange, messageIds: readonly string[]): void {
  const { state } = exchange;
  const { conversationId, drafts, memo, abilities } = state;
  const deleted = new Set(messageIds);
  const messages = state.messages.filter(({ id, from }) => from === 'visitor' && !deleted.has(id));
  const list = lists.get(tab);
  if (!messages.length && list) return list.delete(conversationId);
  if (messages.length && messages.length === state.messages.length) return;
  const outbox = state.outbox.filter((entry) => messages.some(({ id }) => id === entry.id));
  // This visitor did not ask for a new conversation, so they may join the one on their other device.
  const next = { ...nextConversation(state, exchange.options.id()), drafts, askedForNew: false };
  exchange.close();
  tab.roles.leader?.replaceConversation(
    messages.length
      ? { ...next, conversationId, started: true, messages, outbox, memo, abilities }
      : next,
  );
}

/** `refusedWindow` names the tab whose credentials the connection had. */
export async function handleClosure(
  tab: ClosingTab,
  exchange: Exchange,
  closure: Closure,
  refusedWindow?: string,
): Promise<void> {
  if (closure.reason === 'no-token') {
    const others = await tab.credentials.otherTabs();
    if (!others || (await others.anyTabHasToken(TOKEN_WAIT_MS))) return;
    // The token may only be slow, and a sign-out would lose what the user has written.
    if (exchange.state.outbox.some(isUnsent)) return;
  }
  if (tab.roles.leader?.exchange !== exchange) return;
  if (closure.reason === 'deleted') return dropDeleted(tab, exchange, closure.messageIds);
  // Another tab brought the new user's token. A sign-out from here would void it, and their message.
  if (closure.reason === 'another-user' && refusedWindow !== tab.window) return;
  const first = lists.get(tab)?.first ?? tab;
  first.signOut(true);
  first.credentials.visitorActed();
}
