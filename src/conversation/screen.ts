import type { Message } from '../model/message.js';
import type { Chat, ChatRequest, Effect } from './chat.js';
import { blankView, type View } from './state.js';

/** What this tab shows. The draft is its own once it is restored. */
export interface Screen {
  chat: Chat;
  watching: boolean;
  /** Resolves at the first `show`. */
  readonly ready: Promise<void>;
  show(view: View, messages: readonly Message[]): void;
  /** Takes in what a request means for this tab alone. */
  note(request: ChatRequest): void;
  emit(effect: Effect): void;
  foretell(effect: Effect): void;
  onArrival(listener: (effect: Effect) => void): () => void;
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
  const [onArrival, foretell] = createTopic<Effect>();
  let markReady: () => void;
  let draft: string | undefined;

  function update(fields: Partial<Chat>): void {
    const next = { ...screen.chat, ...fields, draft: draft ?? '' };
    if (screen.watching) next.unread = 0;
    const names = Object.keys(next) as (keyof Chat)[];
    if (names.some((name) => next[name] !== screen.chat[name])) publish((screen.chat = next));
  }

  const screen: Screen = {
    chat: { ...blankView(''), messages: [] },
    watching: false,
    ready: new Promise((resolve) => (markReady = resolve)),
    subscribe,
    onEffect,
    emit,
    onArrival,
    foretell,
    show(view, messages) {
      const { conversationId } = screen.chat;
      if (conversationId && conversationId !== view.conversationId) draft = '';
      draft ??= view.draft;
      update({ ...view, messages });
      markReady();
    },
    note(request) {
      if (request.type === 'draft') draft = request.text;
      if (request.type === 'reset') draft = '';
      if (request.type === 'watch') screen.watching = request.watching;
      update({});
    },
  };
  return screen;
}
