import type { Adapter, AdapterHost, Connection, Credentials } from '../../model/adapter.js';
import { Fault } from '../../model/fault.js';
import { causeOf } from '../../model/json.js';
import type { Timer } from '../clock.js';
import type { Sender } from '../state/types.js';
import type { Inbox } from './inbox.js';
import type { CredentialSource, Dispatcher } from './types.js';

const sameCredentials = (a: Credentials, b: Credentials): boolean =>
  a.token === b.token && JSON.stringify(a.headers ?? {}) === JSON.stringify(b.headers ?? {});

/** The adapter's life: made on demand, again when that fails or the credentials change, and closed. */
export class BackendConnection {
  adapter?: Adapter;
  readonly #exchange: Dispatcher;
  readonly #inbox: Inbox;
  readonly #onOnline: () => void;
  readonly #retry: Timer;
  #attempt?: Promise<void>;
  /** The host of the current adapter. Calls on an earlier one are ignored. */
  #host?: AdapterHost;
  /** Whose credentials the adapter gets when it asks. */
  #source?: CredentialSource;
  /** What it got when it last asked. */
  #given?: Credentials;
  #reported?: Connection;
  #failures = 0;

  constructor(exchange: Dispatcher, inbox: Inbox, onOnline: () => void) {
    this.#exchange = exchange;
    this.#inbox = inbox;
    this.#onOnline = onOnline;
    this.#retry = exchange.createTimer();
  }

  get backingOff(): boolean {
    return this.#retry.running;
  }

  /**
   * Connects with the credentials in use, or else the sender's, or else this page's. With none that
   * may be used it does nothing. Resolves when the attempt is over, whichever way.
   */
  async connect(sender?: Sender): Promise<void> {
    if (!this.#source) {
      const { credentials } = this.#exchange.owner;
      const source = sender ? await credentials.of(sender) : credentials.own();
      this.#source ??= source;
    }
    if (this.#source && !this.#exchange.closed) await (this.#attempt ??= this.#open());
  }

  /** Makes what is sent next carry the sender's credentials. Resolves to whether they could be had. */
  async signAs(sender?: Sender): Promise<boolean> {
    const source = await this.#exchange.owner.credentials.of(sender);
    if (!source) return false;
    const last = this.#source;
    if (last && last.key !== source.key && (await this.#needsNewAdapter(source))) {
      // A reply that is on its way would be lost with its connection.
      await this.#exchange.idle();
      this.close();
    }
    this.#source = source;
    if (!this.backingOff) await this.connect();
    return true;
  }

  setNetwork(online: boolean): void {
    const connection = online ? (this.#reported ?? 'online') : 'offline';
    this.#exchange.dispatch({ type: 'connection', connection });
    if (online && this.#failures) void this.connect();
  }

  close(): void {
    const { adapter } = this;
    this.#attempt = this.#host = this.adapter = this.#given = undefined;
    adapter?.close();
  }

  /** A socket keeps the credentials that it signed in with. */
  async #needsNewAdapter(source: CredentialSource): Promise<boolean> {
    await this.#attempt;
    if (this.adapter?.signsEachRequest) return false;
    const [given, wanted] = await Promise.all([
      this.#given ?? this.#source?.read(),
      source.read(),
    ]).catch(() => []);
    return !given || !wanted || !sameCredentials(given, wanted);
  }

  async #open(): Promise<void> {
    const exchange = this.#exchange;
    const host = (this.#host = this.#createHost());
    const credentials = async (): Promise<Credentials> => {
      const given = (await this.#source?.read()) ?? {};
      if (host === this.#host) this.#given = given;
      return given;
    };
    this.#retry.stop();
    this.#reported = undefined;
    if (!this.#failures) exchange.dispatch({ type: 'connection', connection: 'connecting' });
    try {
      const adapter = await Promise.resolve().then(() =>
        exchange.options.connect(host, credentials),
      );
      if (host !== this.#host) return adapter.close();
      this.adapter = adapter;
      this.#failures = 0;
      host.status(this.#reported ?? 'online');
    } catch (error) {
      if (host !== this.#host) return;
      if (!this.#failures)
        host.report(new Fault('unreachable', `Cannot connect: ${causeOf(error)}`));
      host.status('offline');
      this.#attempt = this.#host = undefined;
      this.#retry.start(exchange.options.backOff(++this.#failures), () => void this.connect());
    }
  }

  #createHost(): AdapterHost {
    const exchange = this.#exchange;
    const inbox = this.#inbox;
    const whileCurrent =
      <Args extends unknown[]>(action: (...args: Args) => void) =>
      (...args: Args): void => {
        if (host === this.#host) action(...args);
      };
    const host: AdapterHost = {
      conversationId: exchange.state.conversationId,
      askedForNew: exchange.state.askedForNew,
      visitor: () => exchange.state.visitor,
      messages: () => exchange.state.messages,
      cursor: () => exchange.state.cursor ?? null,
      recall: () => exchange.state.memo,
      decode: (payload) => exchange.options.decode(payload),
      switchTo: (id) => host === this.#host && exchange.owner.switchTo(id),
      receive: whileCurrent((payload, past) => inbox.add({ payload, past, remote: true })),
      deliver: whileCurrent((one) =>
        inbox.add({ type: 'deliveries', deliveries: [one], remote: true }),
      ),
      prepend: whileCurrent((deliveries) =>
        inbox.add({ type: 'follow-up', id: '', request: { type: 'prepend', deliveries } }),
      ),
      resuming: whileCurrent(() => inbox.add({ type: 'replaying' })),
      lost: whileCurrent(() =>
        inbox.add({
          type: 'follow-up',
          id: '',
          request: { type: 'lost', messages: exchange.state.messages },
        }),
      ),
      closed: whileCurrent((closure) => exchange.owner.onClosure(closure, this.#source?.key)),
      report: whileCurrent((fault, show) => inbox.add({ type: 'fault', fault, show })),
      remember: whileCurrent((memo) => exchange.dispatch({ type: 'memo', memo })),
      setAbilities: whileCurrent((abilities) =>
        exchange.dispatch({ type: 'abilities', abilities }),
      ),
      status: whileCurrent((connection) => {
        this.#reported = connection;
        exchange.dispatch({ type: 'connection', connection });
        if (connection === 'online') this.#onOnline();
      }),
    };
    return host;
  }
}
