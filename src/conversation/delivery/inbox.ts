import { notLoaded } from '../../model/fault.js';
import type { Timer } from '../clock.js';
import type { ConversationEvent, Undecoded } from '../state/types.js';
import type { Dispatcher } from './types.js';

/** A payload that waits this long for its dialect is stored as it came, and its words are shown. */
const SLOW_DECODE_MS = 1000;

type Item =
  | {
      readonly payload: unknown;
      readonly remote?: boolean;
      readonly past?: boolean;
      readonly late?: boolean;
    }
  | ConversationEvent;

function asUndecoded(item: Item): Undecoded | [] {
  if ('payload' in item) return { payload: item.payload, past: item.past };
  return item.type === 'deliveries' ? { deliveries: item.deliveries } : [];
}

/** Decodes what arrives, and passes it on in order of arrival even while a dialect is loading. */
export class Inbox {
  readonly #exchange: Dispatcher;
  readonly #retry: Timer;
  readonly #slow: Timer;
  #items: Item[] = [];
  /** How many of the items have been passed on. */
  #done = 0;
  #running = false;
  #failures = 0;

  constructor(exchange: Dispatcher) {
    this.#exchange = exchange;
    this.#retry = exchange.createTimer();
    this.#slow = exchange.createTimer();
  }

  get isEmpty(): boolean {
    return !this.#items.length;
  }

  add(item: Item): void {
    this.#items.push(item);
    if (this.#failures || this.#exchange.state.undecoded.length) this.#storeUndecodedSoon();
    if (!this.#failures) void this.#run();
  }

  /** Takes up what the last page could not decode. Whatever stream it began has been cut. */
  restore(): void {
    const { undecoded } = this.#exchange.state;
    if (!undecoded.length) return;
    for (const item of undecoded) {
      this.add(
        'payload' in item ? { ...item, late: true } : { ...item, type: 'deliveries', late: true },
      );
    }
    this.add({ type: 'end-streams', fault: 'cut' });
  }

  /** Cuts a back-off short. */
  retryNow(): void {
    void this.#run();
  }

  /** Puts what is still waiting into the state, so that it is stored and shown. */
  storeUndecoded(): void {
    const items = this.#items.slice(this.#done).flatMap(asUndecoded);
    if (items.length || this.#exchange.state.undecoded.length) {
      this.#exchange.dispatch({ type: 'undecoded', items });
    }
  }

  #storeUndecodedSoon(): void {
    if (!this.#slow.running) this.#slow.start(SLOW_DECODE_MS, () => this.storeUndecoded());
  }

  async #run(): Promise<void> {
    const exchange = this.#exchange;
    if (this.#running || !this.#items.length) return;
    this.#running = true;
    this.#retry.stop();
    try {
      for (const item of this.#items) {
        const event = await this.#decode(item);
        const lazy =
          event.type === 'follow-up'
            ? await (exchange.options.importFollowUps?.() ?? import('../state/follow-ups/index.js'))
            : undefined;
        if (exchange.closed) return;
        this.#done++;
        this.#failures = 0;
        exchange.dispatch(event, lazy?.followUp);
      }
    } catch (error) {
      if (!this.#failures) exchange.dispatch({ type: 'fault', fault: notLoaded(error) });
      this.#retry.start(exchange.options.backOff(++this.#failures), () => this.retryNow());
    }
    this.#items = this.#items.slice(this.#done);
    this.#done = 0;
    this.#running = false;
    // A stream leaves the timer running, rather than start it for each of thousands of pieces.
    if (!exchange.state.openStreams.length) this.#slow.stop();
    this.storeUndecoded();
  }

  async #decode(item: Item): Promise<ConversationEvent> {
    if (!('payload' in item)) return item;
    const { payload, remote, past, late } = item;
    this.#storeUndecodedSoon();
    const decoded = await this.#exchange.options.decode(payload);
    const deliveries = past ? decoded.map((delivery) => ({ ...delivery, past })) : decoded;
    return { type: 'deliveries', deliveries, remote, late };
  }
}
