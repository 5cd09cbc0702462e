import type { Chat } from '../conversation/chat.js';
import { attempt } from '../model/attempt.js';
import type { Host } from './contract.js';
import { readState, withStorage, type StoredState } from './stored-state.js';

/** Each tab has its own open or closed panel, so that state is in `sessionStorage`. */
const withTabStorage = <Result>(host: Element, task: (key: string) => Result): Result | undefined =>
  withStorage(host, (_, key) => attempt(() => task(`${key}:panel`)));

/** Whether this tab left the panel open on its last page. */
export function wasLeftOpen(host: Element): boolean {
  return (withTabStorage(host, (key) => sessionStorage.getItem(key)) ?? readState(host)) === 'open';
}

function stateOf({ started, messages, input, ended, draft }: Chat): StoredState | undefined {
  if (!started && !messages.length) return undefined;
  return started && !input && !ended && !draft ? 'idle-text' : 'idle';
}

/** Returns a function that stores what the next page needs to know, whenever that has changed. */
export function stateWriter(host: Host): (chat: Chat) => void {
  let written: string | undefined;
  return (chat) => {
    const state = stateOf(chat);
    const panel = host.open ? 'open' : 'closed';
    if (written === `${state} ${panel}`) return;
    written = `${state} ${panel}`;
    withStorage(host, (storage, key) => {
      if (state) storage.setItem(key, state);
      else if (storage.getItem(key) !== 'seen') storage.removeItem(key);
    });
    withTabStorage(host, (key) =>
      state ? sessionStorage.setItem(key, panel) : sessionStorage.removeItem(key),
    );
  };
}
