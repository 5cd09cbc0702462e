import type { Message } from '../model/message.js';
import type { Chat, ChatRequest, Effect } from './chat.js';
import { chatFields, initialState } from './state/initial.js';
import { changedFields } from './state/lists.js';
import { messageIdOf, visitorMessage } from './state/outgoing.js';
import type { ShownState, TabRequest } from './state/types.js';
import type { TabOutput } from './tabs/tab.js';
import { Topic } from './topic.js';

/** What the snapshots need to know of the tab. */
export interface SnapshotSource {
  window(): string;
  /** The tab's requests that wait for another tab, or for storage. */
  waiting(): readonly TabRequest[];
  now(): number;
}

const nothing = initialState('');

/** Makes the `Chat` that this tab shows, from the shared state and what is the tab's own. */
export class Snapshots implements TabOutput {
  chat: Chat;
  shown?: ShownState;
  watching = false;
  readonly changes = new Topic<Chat>();
  readonly effects = new Topic<Effect>();
  readonly arrivals = new Topic<Effect>();
  /** Resolves at the first `show`. */
  readonly ready: Promise<void>;
  readonly #source: SnapshotSource;
  #markReady?: () => void;
  /** Once it is restored, the draft is this tab's own. */
  #draft?: string;
  /** The visitor's messages that show before the leader has them, by id. */
  #unconfirmed = new Map<string, Message>();

  constructor(source: SnapshotSource) {
    this.#source = source;
    this.ready = new Promise((resolve) => (this.#markReady = resolve));
    this.chat = this.#build(nothing, []);
  }

  show(state?: ShownState): void {
    const replaced = this.shown && this.shown.conversationId !== state?.conversationId;
    // What the visitor was writing when the chat ended is for the next one.
    if (!state || (replaced && state.askedForNew && !this.shown?.ended)) this.#draft = '';
    this.#draft ??= state?.drafts[this.#source.window()]?.text ?? '';
    this.shown = state;
    this.refresh();
    if (state) this.#markReady?.();
  }

  emit(effect: Effect): void {
    this.effects.publish(effect);
  }

  emitBeforeStored(effect: Effect): void {
    this.arrivals.publish(effect);
  }

  /** Takes in at once what a request means for this tab alone. */
  note(request: ChatRequest): void {
    if (request.type === 'draft') this.#draft = request.text;
    if (request.type === 'reset') this.#draft = '';
    if (request.type === 'watch') this.watching = request.watching;
    this.refresh();
  }

  refresh(): void {
    const { shown = nothing } = this;
    const chat = this.#build(shown, [
      ...shown.provisional,
      ...this.#waitingMessages(shown.messages),
    ]);
    if (Object.keys(changedFields(this.chat, chat)).length)
      this.changes.publish((this.chat = chat));
  }

  /** A message shows as soon as it is written, also while the leading tab is busy. */
  #waitingMessages(log: readonly Message[]): Message[] {
    const messages = this.#source.waiting().flatMap((from) => {
      const { request } = from;
      const id = messageIdOf(from);
      if (request.type !== 'say' || from.awaitsForm || log.findLast((each) => each.id === id))
        return [];
      return (
        this.#unconfirmed.get(id) ?? visitorMessage(id, request.utterance, this.#source.now()) ?? []
      );
    });
    this.#unconfirmed = new Map(messages.map((message) => [message.id, message]));
    return messages;
  }

  #build(shown: ShownState, extra: readonly Message[]): Chat {
    return {
      ...chatFields(shown),
      messages: extra.length ? [...shown.messages, ...extra] : shown.messages,
      draft: this.#draft ?? '',
      unread: this.watching ? 0 : shown.unread,
    };
  }
}
