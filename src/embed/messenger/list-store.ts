import type { Chat, ChatRequest, Effect, PageStore } from '../../conversation/chat.js';
import type { ConversationList } from '../../conversation/list.js';
import { Topic } from '../../conversation/topic.js';

/** What decides whether a request reaches the current conversation. */
export interface Screens {
  readonly showsConversation: boolean;
  showConversation(): void;
}

/** All the conversations as the one store that the launcher, the events and the page API know. */
export class ListStore implements PageStore {
  readonly #list: ConversationList;
  readonly #screens: Screens;
  readonly #changes = new Topic<Chat>();
  /** The panel is open, in a tab that the visitor can see. */
  #isInView = false;

  constructor(list: ConversationList, screens: Screens) {
    this.#list = list;
    this.#screens = screens;
    list.changes.subscribe(() => this.#changes.publish(this.chat));
  }

  /** The current conversation, but `started` and `unread` count the others too. */
  get chat(): Chat {
    const { current, currentId, rows } = this.#list;
    const others = rows.filter(({ id }) => id !== currentId);
    const own = current.chat.conversationId
      ? current.chat
      : rows.find(({ id }) => id === currentId);
    return {
      ...current.chat,
      started: current.chat.started || others.length > 0,
      unread: others.reduce((sum, { unread }) => sum + unread, own?.unread ?? 0),
    };
  }

  get ready(): Promise<void> {
    return this.#list.current.ready;
  }

  dispatch(request: ChatRequest): void {
    const list = this.#list;
    if (request.type === 'identify') return list.identify(request.visitor);
    if (request.type === 'reset' && !request.keepVisitor) return list.signOut();
    if (request.type === 'watch') return this.watch(request.watching);
    // The visitor may have turned to another conversation while a tool ran.
    if (request.type === 'call') return list.storeWith(request.id)?.dispatch(request);
    // Nothing reaches the bot until the visitor has left the home screen.
    if (request.type === 'start' && !this.#screens.showsConversation) return;
    if (request.type === 'say' && !request.utterance.hidden) this.#screens.showConversation();
    list.current.dispatch(request);
  }

  /** Call it again when the screen has changed. */
  watch(isInView = this.#isInView): void {
    this.#isInView = isInView;
    this.#list.watch(isInView && this.#screens.showsConversation);
  }

  subscribe(listener: (chat: Chat) => void): () => void {
    return this.#changes.subscribe(listener);
  }

  onEffect(listener: (effect: Effect) => void): () => void {
    return this.#list.effects.subscribe(({ effect, isCurrent }) => {
      // A conversation that the visitor has left does not take them to another page.
      const isShown = isCurrent && this.#screens.showsConversation;
      if (isShown || effect.type !== 'navigate') listener(effect);
    });
  }

  close(): void {
    this.#list.close();
  }
}
