import { asFault, Fault } from '../../model/fault.js';
import { isOffline } from '../../model/is-offline.js';
import type { Timer } from '../clock.js';
import { awaitsCredentials, toOutgoing } from '../state/outgoing.js';
import type { OutboxEntry, Stage } from '../state/types.js';
import type { BackendConnection } from './connection.js';
import type { Dispatcher } from './types.js';

/** Tries at a server that answers with errors, before later messages get their turn. */
const TRIES = 8;
const LONGEST_RETRY_AFTER_MS = 300_000;

/** Sends one message at a time, in order, and again only when that is harmless. */
export class Outbox {
  readonly #exchange: Dispatcher;
  readonly #connection: BackendConnection;
  readonly #retry: Timer;
  #busy = false;
  #failures = 0;
  #refusals = 0;
  #notBefore = 0;
  /** How often the connection has come up. */
  #onlineCount = 0;
  /** The entry that is marked as flying, though it has not left yet. */
  #aboutToSend?: string;
  /** The try under way cannot arrive: the browser is offline, and the last try failed too. */
  #retryingOffline = false;

  constructor(exchange: Dispatcher, connection: BackendConnection) {
    this.#exchange = exchange;
    this.#connection = connection;
    this.#retry = exchange.createTimer();
  }

  /** Tries now, unless the server has asked for a pause. */
  flush(): void {
    if (!this.#busy) void this.#run();
  }

  online(): void {
    this.#onlineCount++;
    this.#retryingOffline = false;
    this.flush();
  }

  /**
   * Call it before the last state is stored. The next page treats a flying message as in doubt, so
   * one that certainly has not left goes back into the queue.
   */
  close(): void {
    const unsent = this.#aboutToSend ?? (this.#retryingOffline && isOffline() && this.#next()?.id);
    if (unsent) this.#setStage(unsent, 'queued');
    this.#aboutToSend = undefined;
  }

  #next(): OutboxEntry | undefined {
    return this.#exchange.state.outbox.find(
      ({ stage }) => stage === 'queued' || stage === 'flying',
    );
  }

  #isFlying(id: string): boolean {
    return this.#exchange.state.outbox.some((entry) => entry.id === id && entry.stage === 'flying');
  }

  #setStage(id: string, stage: Stage, fault?: Fault): void {
    this.#exchange.dispatch({ type: 'stage', id, stage, fault: fault?.code });
  }

  async #run(): Promise<void> {
    const exchange = this.#exchange;
    const entry = this.#next();
    if (!entry || awaitsCredentials(entry) || exchange.closed) return;
    const wait = this.#notBefore - exchange.options.now();
    if (wait > 0) return this.#retry.start(wait, () => this.flush());
    this.#busy = true;
    this.#retry.stop();
    const goOn = await this.#send(entry);
    this.#busy = this.#retryingOffline = false;
    if (goOn) this.flush();
  }

  /** Resolves to whether the next entry can be tried at once. */
  async #send(entry: OutboxEntry): Promise<boolean> {
    const exchange = this.#exchange;
    const { id } = entry;
    const signed = await this.#connection.signAs(entry.sender);
    if (this.#next() !== entry) return true;
    if (!signed) {
      const cause = 'The tab that wrote a message has closed, and its token went with it';
      this.#fail(id, new Fault('unreachable', cause), 'refused');
      return true;
    }
    if (!this.#connection.adapter) return false;

    // Storage both records the attempt and proves that no other tab has taken over.
    this.#setStage((this.#aboutToSend = id), 'flying');
    if (!(await exchange.owner.save()) || exchange.closed || !this.#aboutToSend) return false;
    this.#aboutToSend = undefined;
    const { adapter } = this.#connection;
    if (!adapter || this.#next()?.id !== id) {
      // An earlier message was queued again meanwhile, and goes first.
      if (this.#isFlying(id)) this.#setStage(id, 'queued');
      return true;
    }

    const onlineCount = this.#onlineCount;
    this.#retryingOffline = this.#failures > 0 && isOffline();
    try {
      await adapter.send(toOutgoing(entry, exchange.state));
    } catch (error) {
      // A receipt may have settled it meanwhile.
      if (this.#isFlying(id))
        return this.#handleFault(id, asFault(error), this.#onlineCount > onlineCount);
    }
    this.#failures = this.#refusals = 0;
    if (this.#isFlying(id)) this.#setStage(id, 'sent');
    return true;
  }

  /** Returns whether the entry is done with. `cameOnline` is a connection made during the try. */
  #handleFault(id: string, fault: Fault, cameOnline: boolean): boolean {
    const exchange = this.#exchange;
    const { code, options } = fault;
    const unanswered = code === 'unreachable' || code === 'timeout';
    this.#notBefore =
      exchange.options.now() + Math.min(options.retryAfterMs ?? 0, LONGEST_RETRY_AFTER_MS);
    if (!options.resend || (!unanswered && ++this.#refusals >= TRIES)) {
      this.#fail(id, fault, unanswered ? 'doubtful' : 'refused');
      return true;
    }
    // An adapter that is still connecting has said so, and reports its own trouble.
    if (!this.#failures && exchange.state.connection === 'online')
      exchange.dispatch({ type: 'fault', fault });
    this.#setStage(id, 'queued', fault);
    this.#failures++;
    const pause = cameOnline && this.#failures < 2 ? 0 : exchange.options.backOff(this.#failures);
    this.#retry.start(pause, () => this.flush());
    return false;
  }

  #fail(id: string, fault: Fault, stage: Stage): void {
    this.#failures = this.#refusals = 0;
    this.#exchange.dispatch({ type: 'fault', fault });
    this.#setStage(id, stage, fault);
  }
}
