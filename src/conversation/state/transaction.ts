import type { Message } from '../../model/message.js';
import type { Effect } from '../chat.js';
import { idOf, ListEditor } from './lists.js';
import type { Command, ConversationState } from './types.js';

/** What the reducer returns. */
export interface Transition {
  readonly state: ConversationState;
  /** For the page, once the state is stored. */
  readonly effects: readonly Effect[];
  /** For `delivery`, at once. */
  readonly commands: readonly Command[];
}

type Fields = Omit<
  { -readonly [Name in keyof ConversationState]: ConversationState[Name] },
  'messages' | 'seen'
>;

/**
 * The reducer's working copy while it handles one event. An event may bring thousands of messages,
 * and this way the log is copied once for all of them.
 */
export class Transaction {
  readonly state: Fields;
  readonly messages: ListEditor<Message>;
  readonly seen: ListEditor<string>;
  readonly effects: Effect[] = [];
  readonly commands: Command[] = [];

  constructor(
    state: ConversationState,
    readonly now: number,
  ) {
    this.state = { ...state };
    this.messages = new ListEditor(state.messages, idOf);
    this.seen = new ListEditor(state.seen, String);
  }

  hasSeen(id: string): boolean {
    return this.seen.get(id) !== undefined;
  }

  newId(): string {
    return `${this.state.idPrefix}-${++this.state.idCount}`;
  }

  /** Does nothing when there is no such message. */
  patch(id: string, fields: Partial<Message>): void {
    const message = this.messages.get(id);
    if (message) this.messages.put({ ...message, ...fields });
  }

  finish(): Transition {
    const state = Object.assign(this.state, {
      messages: this.messages.items,
      seen: this.seen.items,
    });
    return { state, effects: this.effects, commands: this.commands };
  }
}
