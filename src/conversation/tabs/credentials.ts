import type { Credentials } from '../../model/adapter.js';
import { within } from '../clock.js';
import type { CredentialSource, CredentialSources } from '../delivery/types.js';
import type { Sender } from '../state/types.js';
import type { SharedCredentials, Signal } from './protocol.js';
import type { TabOptions } from './types.js';

/** How long another tab gets to give its credentials, when others will do and when none will. */
const SHORT_WAIT_MS = 1000;
export const LONG_WAIT_MS = 10_000;

const anonymous: CredentialSource = { key: 'none', read: () => Promise.resolve({}) };

/** The parts of outdated credentials that a current page uses too, such as a key for all visitors. */
function stillInUse(outdated: Credentials, current: readonly Credentials[]): Credentials {
  const headers = Object.entries(outdated.headers ?? {}).filter(([name, value]) =>
    current.some((other) => other.headers?.[name] === value),
  );
  const token = current.some(({ token }) => token === outdated.token) ? outdated.token : undefined;
  return { token, headers: Object.fromEntries(headers) };
}

interface CredentialsTab {
  readonly window: string;
  readonly epoch: number;
  post(signal: Signal): void;
}

/** Finds the token and headers of the tab where a message was written. They stay in memory. */
export class TabCredentials implements CredentialSources {
  readonly #options: TabOptions;
  readonly #tab: CredentialsTab;
  /** What the other browser tabs said last. */
  readonly #others = new Map<string, SharedCredentials>();
  readonly #listeners = new Set<(shared: SharedCredentials) => void>();
  /** The last sign-out that this page made itself, or has since named its visitor after. */
  #knownEpoch = 0;
  /** The version of this page's credentials that the conversation has had. */
  #used?: number;
  /** The version that it had before this page's own sign-out. */
  #suspended?: number;
  /** This page has said who its visitor is, so it may send what another tab of theirs wrote. */
  #identified = false;

  constructor(tab: CredentialsTab, options: TabOptions) {
    this.#tab = tab;
    this.#options = options;
  }

  sender(): Sender {
    const version = this.#options.credentials?.version();
    const old = version === this.#suspended || this.#outdated();
    return {
      window: this.#tab.window,
      credentials: version === undefined ? 'none' : old ? 'old' : 'current',
    };
  }

  own(): CredentialSource | undefined {
    return this.sender().credentials === 'old' ? undefined : this.#ownSource();
  }

  of(sender?: Sender): CredentialSource | Promise<CredentialSource | undefined> {
    // The first release named no sender.
    if (!sender || sender.window === this.#tab.window) return this.#ownSource();
    return sender.credentials === 'none' ? anonymous : this.#otherSource(sender.window);
  }

  /** The page's present credentials count as those of this conversation's visitor. */
  markUsed(): void {
    this.#used = this.#options.credentials?.version();
  }

  /**
   * A page often changes its token a moment after it has signed out. Until it does, or the visitor
   * acts, the widget does not connect with the one that it had.
   */
  signedOut(here: boolean): void {
    this.#others.clear();
    this.#identified = false;
    if (here) this.#knownEpoch = this.#tab.epoch;
    this.#suspended = this.#used;
  }

  visitorActed(): void {
    this.#suspended = undefined;
  }

  visitorIdentified(): void {
    this.#identified = true;
    this.#knownEpoch = this.#tab.epoch;
  }

  /** Tells the other tabs, one of which may have to send this page's message. */
  share(): void {
    const epoch = this.#tab.epoch;
    const outdated = this.#outdated();
    if (!this.#options.channel || this.sender().credentials === 'none') return;
    this.#read().then(
      (value) =>
        this.#tab.post({ credentials: { window: this.#tab.window, value, outdated, epoch } }),
      (error) => console.warn('Tessera: the token or headers failed.', error),
    );
  }

  hear({ wantCredentials, credentials }: Signal): void {
    if (wantCredentials) this.share();
    if (!credentials || credentials.epoch !== this.#tab.epoch) return;
    this.#others.set(credentials.window, credentials);
    for (const listener of this.#listeners) listener(credentials);
  }

  /** Another tab has signed out since this page got its credentials. */
  #outdated(): boolean {
    const { credentials } = this.#options;
    const epoch = this.#tab.epoch;
    // An epoch in the future means that the clock was set back, and then times prove nothing.
    return (
      !!credentials &&
      this.#knownEpoch < epoch &&
      credentials.givenAt() < epoch &&
      epoch <= this.#options.now()
    );
  }

  async #read(): Promise<Credentials> {
    const { credentials } = this.#options;
    this.#used = credentials?.version();
    return (await credentials?.read()) ?? {};
  }

  #ownSource(): CredentialSource {
    return {
      key: this.#tab.window,
      read: async () => {
        const outdated = this.sender().credentials !== 'none' && this.#outdated();
        const value = await this.#read();
        return outdated ? this.#usablePartOf(value) : value;
      },
    };
  }

  async #otherSource(window: string): Promise<CredentialSource | undefined> {
    const own = this.#identified ? this.own() : undefined;
    const ask = (ms: number): Promise<void> => this.#ask(ms, (shared) => shared.window === window);
    if (!this.#others.has(window)) await ask(own ? SHORT_WAIT_MS : LONG_WAIT_MS);
    if (!this.#others.has(window)) return own;
    return {
      key: window,
      read: async () => {
        // Asked anew, since its token may have been renewed. If it has closed, the last one serves.
        await ask(SHORT_WAIT_MS);
        const { value = {}, outdated } = this.#others.get(window) ?? {};
        return outdated ? this.#usablePartOf(value) : value;
      },
    };
  }

  async #usablePartOf(outdated: Credentials): Promise<Credentials> {
    const current: Credentials[] = [];
    if (this.#outdated()) await this.#ask(SHORT_WAIT_MS, (shared) => !shared.outdated);
    else current.push(await this.#read());
    for (const shared of this.#others.values()) if (!shared.outdated) current.push(shared.value);
    return stillInUse(outdated, current);
  }

  /** Asks every tab, and resolves at the wanted answer or after `ms`. */
  async #ask(ms: number, isWanted: (shared: SharedCredentials) => boolean): Promise<void> {
    let answered = (): void => undefined;
    const listener = (shared: SharedCredentials): void => void (isWanted(shared) && answered());
    this.#listeners.add(listener);
    this.#tab.post({ wantCredentials: true });
    await within(this.#options, ms, new Promise<void>((resolve) => (answered = resolve)));
    this.#listeners.delete(listener);
  }
}
