import { logIfThrows } from '../log-if-throws.js';
import type { Adapter } from '../../model/adapter.js';
import { asFault, Fault } from '../../model/fault.js';
import { Timer } from '../clock.js';
import { reduce, type FollowUpReducer } from '../state/reduce.js';
import type {
  Command,
  ConversationEvent,
  ConversationState,
  ResourceEvent,
  Sender,
  TimerName,
} from '../state/types.js';
import { BackendConnection } from './connection.js';
import { Inbox } from './inbox.js';
import { Outbox } from './outbox.js';
import type { DeliveryOptions, Dispatcher, ExchangeOwner } from './types.js';

/** One conversation's exchange with its backend: it runs the reducer, and does what that asks. */
export class Exchange implements Dispatcher {
  state: ConversationState;
  closed = false;
  readonly #timers: Timer[] = [];
  readonly #namedTimers: Record<TimerName, Timer>;
  readonly #inbox: Inbox;
  readonly #connection: BackendConnection;
  readonly #outbox: Outbox;
  readonly #whenIdle: (() => void)[] = [];

  constructor(
    state: ConversationState,
    readonly options: DeliveryOptions,
    readonly owner: ExchangeOwner,
  ) {
    this.state = { ...state, idPrefix: options.id() };
    this.#namedTimers = {
      typing: this.createTimer(),
      pause: this.createTimer(),
      stream: this.createTimer(),
    };
    this.#inbox = new Inbox(this);
    this.#connection = new BackendConnection(this, this.#inbox, () => this.#outbox.online());
    this.#outbox = new Outbox(this, this.#connection);
  }

  get isIdle(): boolean {
    const { typing, openStreams, outbox } = this.state;
    return !typing && !openStreams.length && !outbox.some(({ stage }) => stage === 'flying');
  }

  get isDecoding(): boolean {
    return !this.#inbox.isEmpty;
  }

  /** Picks up where the last page or tab left off. */
  resume(): void {
    this.#inbox.restore();
    this.dispatch({ type: 'restored' });
  }

  dispatch(event: ConversationEvent, followUp?: FollowUpReducer): void {
    if (this.closed) return;
    const { state, effects, commands } = reduce(this.state, event, this.options.now(), followUp);
    this.state = state;
    this.owner.changed(effects);
    for (const command of commands) logIfThrows(() => this.#run(command));
    if (this.#whenIdle.length && this.isIdle)
      for (const resolve of this.#whenIdle.splice(0)) resolve();
  }

  idle(): Promise<void> {
    return new Promise((resolve) => (this.isIdle ? resolve() : this.#whenIdle.push(resolve)));
  }

  createTimer(): Timer {
    const { options } = this;
    const timer = new Timer({
      ...options,
      after: (ms, task) => (this.closed ? () => undefined : options.after(ms, task)),
    });
    this.#timers.push(timer);
    return timer;
  }

  setNetwork(online: boolean): void {
    this.#connection.setNetwork(online);
    if (!online) return;
    this.#inbox.retryNow();
    this.#outbox.online();
  }

  /** The adapter, connected with the sender's credentials. Rejects with a `Fault`. */
  async adapterFor(sender?: Sender): Promise<Adapter> {
    await this.#connection.signAs(sender);
    await this.#connection.connect();
    const { adapter } = this.#connection;
    if (!adapter) throw new Fault('unreachable', 'There is no connection');
    return adapter;
  }

  /** Starts nothing new, and brings the state up to date for storage. Replies still arrive. */
  stopSending(): void {
    this.#outbox.close();
    this.#inbox.storeUndecoded();
  }

  /** Ends the reply being written, which nobody will read. `remove` deletes the server's copy. */
  abandon(remove?: boolean): void {
    const { adapter } = this.#connection;
    if (!this.isIdle) logIfThrows(() => adapter?.stop?.());
    if (remove) logIfThrows(() => adapter?.remove?.());
    this.close();
  }

  close(): void {
    this.stopSending();
    this.closed = true;
    for (const timer of this.#timers) timer.stop();
    logIfThrows(() => this.#connection.close());
  }

  #run(command: Command): void {
    const connection = this.#connection;
    switch (command.type) {
      case 'timer': {
        const { timer, ms } = command;
        if (ms === undefined) return this.#namedTimers[timer].stop();
        return this.#namedTimers[timer].start(ms, () => this.dispatch({ type: 'timer', timer }));
      }
      case 'connect':
        if (command.urgent || !connection.backingOff) void connection.connect(command.sender);
        return;
      case 'reconnect':
        connection.close();
        return void connection.connect();
      case 'send':
        return this.#outbox.flush();
      case 'decode':
        return this.#inbox.add({ payload: command.payload });
      case 'resolve':
        return this.#resolve(command.resource);
      case 'stop':
        // Behind the pieces that have already arrived.
        this.#inbox.add({ type: 'end-streams' });
        return connection.adapter?.stop?.();
      case 'read':
        return connection.adapter?.read?.(command.ids);
      case 'prepare-retry':
        return void this.#prepareRetry(command.event);
      case 'follow-up':
        return this.#inbox.add(command);
      case 'earlier':
        connection.adapter
          ?.earlier?.()
          .catch((error) => this.dispatch({ type: 'fault', fault: asFault(error), notice: true }));
    }
  }

  #resolve(resource: ResourceEvent, failures = 0): void {
    import('./resource.js').then(
      ({ resolveResource }) => resolveResource(this, this.#connection, resource),
      // The pause goes on until the code has loaded, so that nothing overtakes the resource.
      () =>
        this.#namedTimers.pause.start(this.options.backOff(failures), () =>
          this.#resolve(resource, failures + 1),
        ),
    );
  }

  /** Asking again changes what the backend does, so storage must first confirm who leads. */
  async #prepareRetry(event: Extract<ConversationEvent, { type: 'retry' }>): Promise<void> {
    const [, leads] = await Promise.all([
      this.adapterFor(event.sender).catch(() => undefined),
      this.owner.save(),
    ]);
    if (leads) this.#inbox.add(event);
  }
}
