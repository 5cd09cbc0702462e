import type { AdapterHost, AdapterSettings } from '../../model/adapter.js';
import { asFault, Fault, type FaultCode } from '../../model/fault.js';
import { createRedial, type Redial } from '../redial.js';
import { abilitiesOf } from './abilities.js';
import { MissingToken, readPageToken } from './account.js';
import type { TiledeskRecord } from './record.js';
import { openSession, type Session } from './session.js';

/** A page may still be fetching its token as the chat connects. It has these attempts to do so. */
const ATTEMPTS_WITHOUT_TOKEN = 4;

/** Keeps a session open for whichever visitor the page names, and signs in anew for each. */
export class Connection {
  session?: Session;
  readonly #closed = new AbortController();
  readonly #redial: Redial;
  #sessionLifetime?: AbortController;
  /** The attempt under way. */
  #attempt?: Promise<void>;
  #lastFault?: Fault;
  /** The kind of outage that the owner has been told of. */
  #reported?: FaultCode;
  #attemptsWithoutToken = 0;

  constructor(
    private readonly host: AdapterHost,
    private readonly settings: AdapterSettings,
    private readonly record: TiledeskRecord,
    private readonly projectId: string,
  ) {
    const { signal } = this.#closed;
    this.#redial = createRedial(() => void this.#connect(), signal);
    // A browser may keep a socket "open" for minutes after its network has gone.
    globalThis.addEventListener?.('offline', () => this.session?.broker.close(), { signal });
    host.status('connecting');
    void this.#connect();
  }

  /** The session of the visitor whom the page's token names now. If it rejects, nothing has been sent. */
  async ready(): Promise<Session> {
    const token = await readPageToken(this.settings);
    await this.#attempt;
    const isAnother = this.session && !this.session.account.matches(token);
    if (isAnother) this.#sessionLifetime?.abort();
    if (isAnother || this.#lastFault?.code === 'denied') await this.#connect();
    if (this.session?.account.matches(token)) return this.session;
    if (this.#lastFault?.code === 'denied') throw this.#lastFault;
    const cause = this.#lastFault?.message ?? 'There is no connection to Tiledesk';
    throw new Fault('unreachable', cause, { resend: true });
  }

  close(): void {
    this.#closed.abort();
    this.#sessionLifetime?.abort();
  }

  async #connect(): Promise<void> {
    // A send may have connected already, ahead of the timer.
    if (this.session || this.#closed.signal.aborted) return;
    return (this.#attempt ??= this.#open().finally(() => (this.#attempt = undefined)));
  }

  async #open(): Promise<void> {
    const { host, settings, record, projectId } = this;
    const lifetime = (this.#sessionLifetime = new AbortController());
    try {
      this.session = await openSession(host, settings, record, projectId, lifetime);
    } catch (error) {
      lifetime.abort();
      return this.#failed(asFault(error));
    }
    if (lifetime.signal.aborted) return this.#lost();
    lifetime.signal.addEventListener('abort', () => this.#lost());
    this.#lastFault = this.#reported = undefined;
    this.#redial.connected();
    host.setAbilities(abilitiesOf(this.session));
    host.status('online');
  }

  #lost(): void {
    this.session = undefined;
    if (this.#closed.signal.aborted) return;
    this.host.status('connecting');
    this.#redial.later();
  }

  #failed(fault: Fault): void {
    if (this.#closed.signal.aborted) return;
    this.#lastFault = fault;
    this.#redial.later(fault.options.retryAfterMs);
    if (fault instanceof MissingToken && ++this.#attemptsWithoutToken < ATTEMPTS_WITHOUT_TOKEN) {
      return;
    }
    // The visitor is told of a refusal. For the rest, "offline" says it all.
    const isRefusal = fault.code === 'denied';
    this.host.status(isRefusal ? 'connecting' : 'offline');
    if (this.#reported !== fault.code) this.host.report(fault, isRefusal);
    this.#reported = fault.code;
  }
}
