import type { Field } from '../../dialects/field.js';
import { mimeOf } from '../../dialects/lime/document.js';
import type { AdapterHost, AdapterSettings } from '../../model/adapter.js';
import { Fault } from '../../model/fault.js';
import type { JsonObject } from '../../model/json.js';
import { guestAccount, guestSession, visitorAccount } from './account.js';
import type { Credentials, LimeOptions } from './account.js';
import { faultOf, succeeded, type Command } from './commands.js';
import type { LimeRecord } from './record.js';
import { Session, type SessionOptions } from './session.js';

type Listeners = Pick<SessionOptions, 'established' | 'message' | 'notification' | 'lost'>;

/**
 * - `account`: signing in to the visitor's account.
 * - `registering`: that was refused, so a guest session is making the account.
 * - `registered`: signing in to the account just made.
 * - `guest`: the server makes no accounts, so the guest session is the one used.
 */
type Stage = 'account' | 'registering' | 'registered' | 'guest';

/** A session as the visitor, through every change of socket. */
export class Login {
  /** Why dialling has stopped: the server will not have these credentials. */
  refusal?: Fault;
  #stage: Stage = 'account';
  #session: Session;
  #closed = false;

  constructor(
    private readonly host: AdapterHost,
    private readonly settings: AdapterSettings,
    private readonly record: LimeRecord,
    private readonly options: LimeOptions,
    private readonly listeners: Listeners,
  ) {
    this.#session = this.#open();
  }

  send(envelope: JsonObject): void {
    this.#session.send(envelope);
  }

  command(command: Command): Promise<Field> {
    return this.#session.command(command);
  }

  drop(): void {
    this.#session.drop();
  }

  /** Dials again after a refusal. */
  retry(): void {
    this.#redial('account');
  }

  close(): void {
    this.#closed = true;
    this.#session.close();
  }

  #open(): Session {
    const { auth } = this.options;
    return new Session(this.host, {
      ...this.listeners,
      url: this.settings.endpoint.replace(/^http/i, 'ws'),
      credentials: (schemes) => this.#credentials(schemes),
      established: () => {
        if (this.#stage === 'registering') return void this.#register();
        if (this.#stage === 'registered') this.#stage = 'account';
        this.listeners.established();
      },
      refused: (fault) => {
        const mayRegister = this.#stage === 'account' && (auth === 'guest' || auth === 'blip');
        if (mayRegister) this.#redial('registering');
        else this.#refuse(fault);
      },
    });
  }

  #redial(stage: Stage): void {
    this.#session.close();
    this.#stage = stage;
    this.refusal = undefined;
    this.#session = this.#open();
  }

  #refuse(fault: Fault): undefined {
    this.refusal = fault;
    this.#session.close();
    // The server did answer. `offline` would promise the visitor a reconnection.
    this.host.status('online');
    this.host.report(fault, true);
    this.listeners.lost();
  }

  async #credentials(schemes: readonly unknown[]): Promise<Credentials | undefined> {
    const hasAccounts = !schemes.length || schemes.includes('plain');
    if (this.options.auth === 'guest' && !hasAccounts) this.#stage = 'guest';
    const asGuest = this.#stage === 'registering' || this.#stage === 'guest';
    return asGuest ? guestSession(this.record, this.options) : this.#account();
  }

  /** `undefined` when a setting is missing, or the session has ended meanwhile. */
  async #account(): Promise<Credentials | undefined> {
    const { host, settings, record, options } = this;
    if (options.auth === 'guest') return guestAccount(record, options);
    const session = this.#session;
    const account = await visitorAccount(host, settings, options);
    if (session !== this.#session || this.#closed) return undefined;
    if (typeof account !== 'string') return account;
    return this.#refuse(new Fault('denied', `auth="${options.auth}" needs ${account}`));
  }

  async #register(): Promise<void> {
    const session = this.#session;
    try {
      const account = await this.#account();
      if (!account) return;
      const response = await session.command({
        method: 'set',
        uri: '/account',
        from: `${account.identity}/${session.instance}`,
        pp: `${guestSession(this.record, this.options).identity}/${session.instance}`,
        type: mimeOf('account'),
        resource: account.authentication,
      });
      if (this.#closed) return;
      if (succeeded(response)) return this.#redial('registered');
      if (this.options.auth !== 'guest') {
        // A signed-in visitor never goes on as a guest. Most likely their password is wrong.
        const cause = faultOf('The password was refused, and so was a new account', response);
        return this.#refuse(new Fault('denied', cause.message));
      }
      this.#stage = 'guest';
      this.listeners.established();
    } catch {
      // The account may exist by now, so the next session tries it first.
      this.#stage = 'account';
      session.drop();
    }
  }
}
