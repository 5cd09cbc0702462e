import type { Chat } from '../chat.js';
import type { ConversationState, SharedState } from './types.js';

/** A conversation in which nothing has happened. */
export function initialState(conversationId: string, epoch = 0): ConversationState {
  return {
    conversationId,
    epoch,
    started: false,
    ended: false,
    connection: 'online',
    abilities: {},
    typing: false,
    unread: 0,
    visitor: {},
    identity: {},
    introduced: {},
    drafts: {},
    formDrafts: {},
    inputAnswered: false,
    askedForNew: false,
    messages: [],
    provisional: [],
    seen: [],
    outbox: [],
    held: [],
    undecoded: [],
    queue: [],
    turns: {},
    paused: false,
    openStreams: [],
    replayedStreams: [],
    idPrefix: 'message',
    idCount: 0,
  };
}

/** The conversation that follows "Start over". Of the visitor it knows only what the page said. */
export function nextConversation(last: ConversationState, id: string): ConversationState {
  const { epoch, turns, identity } = last;
  return { ...initialState(id, epoch), turns, identity, visitor: identity, askedForNew: true };
}

/** The same visitor and drafts, in a conversation that is already under way on the server. */
export function joinedConversation(last: ConversationState, id: string): ConversationState {
  const { visitor, introduced, drafts, memo } = last;
  return {
    ...nextConversation(last, id),
    visitor,
    introduced,
    drafts,
    memo,
    // The bot has yet to hear the pre-chat answers, so an opening message with them moves too.
    outbox: last.outbox.filter(
      ({ utterance, stage }) => stage !== 'sent' && utterance.kind === 'start' && utterance.values,
    ),
    started: true,
    askedForNew: false,
  };
}

/** The fields that the panel gets as they are. */
export function chatFields(state: SharedState): Omit<Chat, 'messages' | 'draft'> {
  const { conversationId, started, ended, connection, abilities, typing, fault } = state;
  const { input, menu, agent, presence, unread, visitor, formDrafts } = state;
  return {
    conversationId,
    started,
    ended,
    connection,
    abilities,
    typing,
    fault,
    input,
    menu,
    agent,
    presence,
    unread,
    visitor,
    formDrafts,
  };
}
