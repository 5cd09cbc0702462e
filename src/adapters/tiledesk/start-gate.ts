import type { Field } from '../../dialects/field.js';
import { pause } from '../pause.js';
import type { SessionContext } from './context.js';
import { memberChangeOf } from './incoming.js';

const LIMIT_MS = 10_000;
/** How long a bot that has joined is given to greet before the visitor's message goes out. */
const GREETING_MS = 1500;

/**
 * Holds messages back while the server creates a conversation. The server says yes to the request
 * well before it has done so, and a message published meanwhile is echoed by the broker and then
 * dropped, or stops the bot from starting.
 */
export class StartGate {
  #opening = new AbortController();
  #hasTimedOut = false;

  constructor(private readonly context: SessionContext) {
    context.signal.addEventListener('abort', () => this.#opening.abort());
  }

  /** The server is about to be asked for the conversation. */
  holdMessages(): void {
    this.context.record.update({ starting: true });
  }

  /** Takes each message that is not the visitor's. */
  observe(message: Field, isVisible: boolean): void {
    const { record, account } = this.context;
    if (!record.value.starting) return;
    if (isVisible) return this.#open();
    if (!record.value.bot || memberChangeOf(message, account.user)) {
      void pause(GREETING_MS, this.#opening.signal).then(() => this.#open());
    }
  }

  /** Resolves to `false` when the time limit passes or the connection ends first. */
  async waitUntilOpen(): Promise<boolean> {
    const { record } = this.context;
    if (record.value.starting && !this.#hasTimedOut) await pause(LIMIT_MS, this.#opening.signal);
    this.#hasTimedOut = !!record.value.starting;
    return !this.#hasTimedOut;
  }

  /** The conversation is known to take messages. */
  #open(): void {
    const { record, signal } = this.context;
    if (signal.aborted || !record.value.starting) return;
    record.update({ starting: false });
    this.#opening.abort();
    this.#opening = new AbortController();
  }
}
