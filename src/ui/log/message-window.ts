import type { Message } from '../../model/message.js';

/** Messages drawn when a long history opens, and added at each page. */
const PAGE = 20;
/** The most that the DOM ever holds. */
const MOST = 100;

/** The slice of a history that is in the DOM. */
export class MessageWindow {
  start = 0;
  end = 0;
  #messages: readonly Message[] = [];

  get isAtEnd(): boolean {
    return this.end === this.#messages.length;
  }

  /** Follows the same messages into a new list, and takes in new ones if it was at the end. */
  sync(messages: readonly Message[], following: boolean): void {
    const before = this.#messages;
    const { length } = (this.#messages = messages);
    if (messages === before) return;
    const wasAtEnd = this.end === before.length;
    const firstId = before[this.start]?.id;
    const size = this.end - this.start;
    const start =
      messages[this.start]?.id === firstId
        ? this.start
        : messages.findLastIndex(({ id }) => id === firstId);
    const lost = start < 0 || !firstId;
    // A short conversation is drawn whole, also when its greeting comes after the first message.
    const isShort = length <= PAGE;
    if (following && (lost || isShort || length - start - size > MOST / 2)) return this.toEnd();
    this.start = lost ? Math.min(this.start, Math.max(0, length - PAGE)) : start;
    this.end = Math.min(length, this.start + (wasAtEnd ? MOST : size));
    if (following) this.#endAt(length);
  }

  toEnd(): void {
    this.end = this.#messages.length;
    this.start = this.end > MOST / 2 ? this.end - PAGE : 0;
  }

  earlier(): void {
    this.start = Math.max(0, this.start - PAGE);
    this.end = Math.min(this.end, this.start + MOST);
  }

  later(): void {
    this.#endAt(this.end + PAGE);
  }

  /** Makes sure that the message at `index` is drawn. */
  include(index: number): void {
    if (index >= this.start && index < this.end) return;
    this.start = Math.max(0, index - PAGE);
    this.#endAt(index + PAGE);
  }

  #endAt(end: number): void {
    this.end = Math.min(this.#messages.length, end);
    this.start = Math.max(this.start, this.end - MOST);
  }
}
