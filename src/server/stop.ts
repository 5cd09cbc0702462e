import type { Conversation } from './conversation.js';
import type { Store } from './store/store.js';

// A visitor's Stop goes through the store, since it may reach another instance than the one at work.
const key = 'relay:stop';
const lookEveryMs = 100;

export async function requestStop(store: Store, conversationId: string): Promise<void> {
  if (await store.has(conversationId)) await store.set(conversationId, key, 'true');
}

/** Its signal aborts at a Stop that comes from now on. Abort it to end the watch. */
export async function watchForStop(conversation: Conversation): Promise<AbortController> {
  await conversation.set(key, undefined);
  const watch = new AbortController();
  const timer = setInterval(() => {
    conversation.get(key).then(
      (asked) => asked && watch.abort(),
      // The next look tries again.
      () => undefined,
    );
  }, lookEveryMs);
  watch.signal.addEventListener('abort', () => clearInterval(timer));
  return watch;
}
