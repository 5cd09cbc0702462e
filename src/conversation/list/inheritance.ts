// What one of a visitor's conversations passes on to another. The first keeps who they are.
import { isRecord } from '../../model/json.js';
import type { Visitor } from '../../model/message.js';
import type { ConversationState } from '../state/types.js';
import { mergeVisitor } from '../state/visitor.js';
import type { ConversationStore } from '../store.js';
import type { Catalogue } from './catalogue.js';
import { erase } from './deletion.js';
import { FIRST_SLOT, type Slots } from './slots.js';

/**
 * The state of the conversation in `slot`, for when nothing of it is stored. What the visitor said
 * of themselves is passed on only while they `haveOthers`, since deleting the last one forgets it.
 */
export function seedFor(
  first: ConversationStore,
  catalogue: Catalogue,
  slot: string,
  haveOthers: boolean,
): Partial<ConversationState> {
  const { id = first.options.id(), fetchedAt } = catalogue.summaryOf(slot) ?? {};
  const { identity = {}, introduced = {} } = first.shared ?? {};
  return {
    conversationId: id,
    started: !!fetchedAt,
    askedForNew: true,
    identity,
    visitor: { ...(haveOthers && introduced), ...identity },
    memo: catalogue.sharedRecord,
  };
}

/** Tells a conversation what the page said while it was closed. `latest` may not be applied yet. */
export function passIdentity(
  first: ConversationStore,
  store: ConversationStore,
  latest: Visitor = {},
): void {
  const visitor = mergeVisitor(first.shared?.identity ?? {}, latest);
  // Not `dispatch`, which would also vouch for a token from before the last sign-out.
  if (Object.keys(visitor).length) store.tab.request({ type: 'identify', visitor });
}

/** The first conversation decides whether `identify()` names another visitor, so it needs the email. */
export function passIntroduction(store: ConversationStore, first: ConversationStore): void {
  const visitor = store.shared?.introduced;
  if (visitor?.email && !first.shared?.introduced.email)
    first.tab.request({ type: 'introduce', visitor });
}

/** An older conversation may have an account that has since been replaced, so the newest one's wins. */
export function passSharedRecord(
  store: ConversationStore,
  catalogue: Catalogue,
  isNewest: boolean,
): void {
  const { sharedRecord } = store.chat.abilities;
  if (isRecord(sharedRecord) && (isNewest || !catalogue.sharedRecord))
    catalogue.setSharedRecord(sharedRecord);
}

/** The conversations that have not started may hold a name and an email from one that has. */
export function forgetIntroduction(
  first: ConversationStore,
  slots: Slots,
  catalogue: Catalogue,
): void {
  for (const [slot, { started }] of catalogue.summaries) {
    if (started) continue;
    if (slot === FIRST_SLOT) first.dispatch({ type: 'reset', keepVisitor: true });
    else erase(slot, slots, catalogue);
  }
}

/** Calls `listener` at each sign-out, here or in another tab. `first` must be ready. */
export function onSignOut(first: ConversationStore, listener: () => void): void {
  // A store that had a conversation has none for a moment after a sign-out.
  let hadConversation = true;
  first.subscribe(({ conversationId }) => {
    const isSignOut = hadConversation && !conversationId;
    hadConversation = !!conversationId;
    if (isSignOut) listener();
  });
}
