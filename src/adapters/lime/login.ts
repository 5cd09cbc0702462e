import { mimeOf } from '../../dialects/lime/document.js';
import type { AdapterHost, AdapterSettings } from '../../model/adapter.js';
import { Fault } from '../../model/fault.js';
import { guestOf, memberOf, type Credentials, type Parties } from './account.js';
import { succeeded } from './commands.js';
import { openSession, type Session, type SessionOptions } from './session.js';

/** A session as the visitor, through every change of socket. */
export interface Login extends Session {
  /** Why dialling has stopped: the server will not have these credentials. */
  readonly refusal: Fault | undefined;
  /** Dials again after a refusal. */
  retry(): void;
}

type Listeners = Pick<SessionOptions, 'established' | 'message' | 'notification' | 'lost'>;

/**
 * A guest signs in to an account of its own. When the server does not know that account, a guest
 * session makes it first; where accounts cannot be made, the guest session is the one used.
 */
export function logIn(
  host: AdapterHost,
  settings: AdapterSettings,
  parties: Parties,
  listeners: Listeners,
): Login {
  const url = settings.endpoint.replace(/^http/i, 'ws');
  let stage: 'account' | 'enrolling' | 'enrolled' | 'guest' = 'account';
  let refusal: Fault | undefined;
  let closed = false;
  let session = open();

  function redial(next: typeof stage): void {
    session.close();
    stage = next;
    refusal = undefined;
    session = open();
  }

  function refuse(fault: Fault): undefined {
    refusal = fault;
    session.close();
    // The server did answer. `offline` would promise the visitor a reconnection.
    host.status('online');
    host.report(fault, true);
    listeners.lost();
  }

  async function credentials(schemes: readonly unknown[]): Promise<Credentials | undefined> {
    if (parties.auth === 'guest') {
      if (schemes.length && !schemes.includes('plain')) stage = 'guest';
      const { guest, account } = guestOf(host, parties);
      return stage === 'account' || stage === 'enrolled' ? account : guest;
    }
    const asking = session;
    const member = await memberOf(host, settings, parties);
    if (typeof member !== 'string') return member;
    if (asking !== session || closed) return undefined;
    return refuse(new Fault('denied', `auth="${parties.auth}" needs ${member}`));
  }

  async function enrol(): Promise<void> {
    const { guest, account } = guestOf(host, parties);
    const enrolling = session;
    try {
      const response = await enrolling.command({
        method: 'set',
        uri: '/account',
        from: `${account.identity}/web`,
        pp: `${guest.identity}/web`,
        type: mimeOf('account'),
        resource: account.authentication,
      });
      if (closed) return;
      if (succeeded(response)) return redial('enrolled');
      stage = 'guest';
      listeners.established();
    } catch {
      // The account may exist by now, so the next session tries it first.
      stage = 'account';
      enrolling.drop();
    }
  }

  function open(): Session {
    return openSession(host, {
      ...listeners,
      url,
      credentials,
      established() {
        if (stage === 'enrolling') return void enrol();
        if (stage === 'enrolled') stage = 'account';
        listeners.established();
      },
      refused(fault) {
        if (parties.auth === 'guest' && stage === 'account') redial('enrolling');
        else refuse(fault);
      },
    });
  }

  return {
    get refusal() {
      return refusal;
    },
    retry: () => redial('account'),
    send: (envelope) => session.send(envelope),
    command: (command) => session.command(command),
    drop: () => session.drop(),
    close() {
      closed = true;
      session.close();
    },
  };
}
