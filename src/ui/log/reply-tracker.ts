import type { Chat } from '../../conversation/chat.js';
import type { Message } from '../../model/message.js';

/** More messages than this at once are a history, which opens at its end. */
const LONGEST_REPLY = 10;
/** Messages that come within this time of each other, or after typing dots, are one reply. */
const REPLY_GAP_MS = 5000;

/** What new messages mean for the reader's place in the log. */
export interface Arrival {
  /**
   * `own` is the visitor's message or another conversation. `start` begins a reply, or answers
   * nothing; `more` continues a reply.
   */
  readonly kind: 'own' | 'history' | 'start' | 'more';
  /** The visitor caused it, so it is shown even if they have scrolled up. */
  readonly awaited: boolean;
  readonly first?: Message;
}

/** The bot's opening messages, which are read from their start like any reply. */
const isGreeting = (messages: readonly Message[]): boolean =>
  messages.length <= LONGEST_REPLY && messages.every(({ from }) => from !== 'visitor');

/** Tells which messages belong to one reply, since a bot may send it in several. */
export class ReplyTracker {
  #awaitsReply = false;
  /** The visitor has said something that the log has not shown, such as a silent button's press. */
  #saidUnseen = false;
  /** When the reply's latest message came, or 0 outside a reply. */
  #repliedAt = 0;

  /** Takes the log's first messages. Gives the one to open at, if they are a greeting just made. */
  open(messages: readonly Message[]): Message | undefined {
    const [first] = messages;
    this.#awaitsReply = !first;
    if (!first || !isGreeting(messages) || Date.now() - first.time >= REPLY_GAP_MS) return;
    this.#repliedAt = Date.now();
    return first;
  }

  expectReply(): void {
    this.#awaitsReply = this.#saidUnseen = true;
  }

  /** For a snapshot whose newest message is not that of the one before. */
  arrive(before: Chat, { messages, conversationId }: Chat): Arrival {
    const added = messages.slice(before.messages.length);
    const sent = added.some(({ status }) => status === 'sending' || status === 'sent');
    const restored = conversationId !== before.conversationId && !isGreeting(messages);
    const awaited = this.#saidUnseen;
    const starts = this.#awaitsReply;
    const recent = before.typing || Date.now() - this.#repliedAt < REPLY_GAP_MS;
    const continues = !starts && !!this.#repliedAt && recent;
    this.#awaitsReply = sent || !messages.length;
    this.#saidUnseen = false;
    this.#repliedAt = 0;
    if (this.#awaitsReply || restored) return { kind: 'own', awaited: true };
    if (added.length > LONGEST_REPLY) return { kind: 'history', awaited };
    if (starts || continues) this.#repliedAt = Date.now();
    return { kind: continues ? 'more' : 'start', awaited, first: added[0] };
  }
}
