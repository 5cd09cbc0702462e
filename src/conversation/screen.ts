import type { Message } from '../model/message.js';
import type { Chat, ChatRequest, Effect } from './chat.js';
import { blankView, takeChanges, type View } from './state.js';

/** What this tab shows. The draft and the open state are its own once they are restored. */
export interface Screen {
  chat: Chat;
  watching: boolean;
  show(view: View, messages: readonly Message[]): void;
  /** Takes in what a request means for this tab alone. */
  note(request: ChatRequest): void;
  emit(effect: Effect): void;
  subscribe(listener: (chat: Chat) => void): () => void;
  onEffect(listener: (effect: Effect) => void): () => void;
}

function createTopic<Value>(): [
  (listener: (value: Value) => void) => () => void,
  (value: Value) => void,
] {
  const listeners = new Set<(value: Value) => void>();
  return [
    (listener) => {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
    (value) => {
      for (const listener of listeners) {
        try {
          listener(value);
        } catch (error) {
          // A listener's mistake must not stop the conversation.
          console.error(error);
        }
      }
    },
  ];
}

export function createScreen(): Screen {
  const [subscribe, publish] = createTopic<Chat>();
  const [onEffect, emit] = createTopic<Effect>();
  const own: Partial<View> = {};

  function update(fields: Partial<Chat>): void {
    const next = { ...screen.chat };
    const unread = screen.watching ? 0 : (fields.unread ?? next.unread);
    const changes = takeChanges(next, { ...fields, ...own, unread });
    if (Object.keys(changes).length) publish((screen.chat = next));
  }

  const screen: Screen = {
    chat: { ...blankView(''), messages: [] },
    watching: false,
    subscribe,
    onEffect,
    emit,
    show(view, messages) {
      const { conversationId } = screen.chat;
      if (conversationId && conversationId !== view.conversationId) own.draft = '';
      own.draft ??= view.draft;
      own.open ??= view.open;
      const absent = { fault: undefined, input: undefined, menu: undefined, agent: undefined };
      update({ ...absent, ...view, messages });
    },
    note(request) {
      if (request.type === 'draft') own.draft = request.text;
      if (request.type === 'reset') own.draft = '';
      if (request.type === 'open') own.open = request.open;
      if (request.type === 'watch') screen.watching = request.watching;
      update({});
    },
  };
  return screen;
}
