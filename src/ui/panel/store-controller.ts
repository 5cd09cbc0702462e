import type { ReactiveController, ReactiveControllerHost } from 'lit';
import type { Chat, ChatStore, Effect } from '../../conversation/chat.js';

/** Growing text reads as smooth at about 15 draws a second, which cost far less than 60. */
const STREAM_DRAW_MS = 60;

/** Redraws its host when the host's store changes, and follows the host to another store. */
export class StoreController implements ReactiveController {
  #store?: ChatStore;
  #unsubscribe: (() => void)[] = [];
  #drawn?: Chat;
  #timer = 0;

  constructor(
    private readonly host: ReactiveControllerHost & Element & { readonly store: ChatStore },
    private readonly onArrival: (effect: Effect) => void,
  ) {
    host.addController(this);
  }

  hostConnected(): void {
    this.#subscribe();
    this.host.requestUpdate();
  }

  hostUpdate(): void {
    if (this.host.isConnected) this.#subscribe();
    this.#drawn = this.host.store.chat;
    clearTimeout(this.#timer);
    this.#timer = 0;
  }

  hostDisconnected(): void {
    for (const undo of this.#unsubscribe.splice(0)) undo();
    this.#store = undefined;
  }

  #subscribe(): void {
    const { store } = this.host;
    if (store === this.#store) return;
    this.hostDisconnected();
    this.#store = store;
    this.#unsubscribe = [
      store.subscribe((chat) => this.#onChange(chat)),
      store.onArrival(this.onArrival),
    ];
  }

  #onChange({ messages, input }: Chat): void {
    // A request for a secret must change the field at once.
    if (!messages.at(-1)?.streaming || input !== this.#drawn?.input) this.host.requestUpdate();
    else this.#timer ||= window.setTimeout(() => this.host.requestUpdate(), STREAM_DRAW_MS);
  }
}
