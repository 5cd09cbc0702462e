import { chatFields } from '../state/initial.js';
import { changedFields } from '../state/lists.js';
import type { ConversationState, SharedState, TabRequest } from '../state/types.js';
import { editsBetween } from './edits.js';
import type { Signal } from './protocol.js';

/** Whether the request shows that the visitor is in the tab that made it. */
const showsPresence = ({ request }: TabRequest): boolean =>
  request.type === 'watch'
    ? request.watching
    : request.type === 'say' || request.type === 'start' || request.type === 'retry';

function sharedState(state: SharedState): SharedState {
  const { epoch, askedForNew, identity, introduced, drafts, provisional } = state;
  return { ...chatFields(state), epoch, askedForNew, identity, introduced, drafts, provisional };
}

/** The leader's list of the tabs that follow it, and of what it has told them. */
export class Followers {
  readonly ids = new Set<string>();
  #lastUsed?: string;
  #told?: ConversationState;

  /** The follower that the visitor used last, unless they have used the leader since. */
  get active(): string | undefined {
    return this.#lastUsed !== undefined && this.ids.has(this.#lastUsed)
      ? this.#lastUsed
      : undefined;
  }

  noteUse(tab: string, requests: readonly TabRequest[]): void {
    if (requests.some(showsPresence)) this.#lastUsed = tab;
  }

  /** Returns whether the tab is new here. The next update then has the whole conversation. */
  hear(tab: string, requests: readonly TabRequest[], join?: boolean): boolean {
    const isNew = !!join || !this.ids.has(tab);
    this.ids.add(tab);
    this.noteUse(tab, requests);
    if (isNew) this.#told = undefined;
    return isNew;
  }

  /** What has changed since the last update. */
  update(state: ConversationState): Signal {
    const told = this.#told;
    const view = sharedState(state);
    this.#told = state;
    return told
      ? { view: changedFields(told, view), edits: editsBetween(told.messages, state.messages) }
      : { whole: true, view, edits: [{ all: state.messages }] };
  }
}
