import type { Credentials } from '../../model/adapter.js';
import type { CredentialSource, CredentialSources } from '../delivery/types.js';
import type { Sender } from '../state/types.js';
import type { OtherTabsCredentials, OwnCredentials } from './other-credentials.js';
import type { Signal } from './protocol.js';
import { loadSharing, type SharingOptions } from './load-sharing.js';

const anonymous: CredentialSource = { key: 'none', read: () => Promise.resolve({}) };

interface CredentialsTab {
  readonly window: string;
  readonly epoch: number;
  post(signal: Signal): void;
}

/** Finds the token and headers of the tab where a message was written. They stay in memory. */
export class TabCredentials implements CredentialSources, OwnCredentials {
  readonly #options: SharingOptions;
  readonly #tab: CredentialsTab;
  #others?: OtherTabsCredentials;
  #signOutCount = 0;
  /** The last sign-out that this page made itself, or has since named its visitor after. */
  #knownEpoch = 0;
  /** The version of this page's credentials that the conversation has had. */
  #used?: number;
  /** The version that it had before this page's own sign-out. */
  #suspended?: number;
  /** This page has said who its visitor is, so it may send what another tab of theirs wrote. */
  #identified = false;

  constructor(tab: CredentialsTab, options: SharingOptions) {
    this.#tab = tab;
    this.#options = options;
  }

  sender(): Sender {
    const version = this.#options.credentials?.version();
    const old = version === this.#suspended || this.outdated;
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
    if (sender.credentials === 'none') return anonymous;
    const fallback = this.#identified ? this.own() : undefined;
    return this.otherTabs().then(
      (others) => others?.sourceFor(sender.window, fallback) ?? fallback,
    );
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
    this.#others?.close();
    this.#others = undefined;
    this.#signOutCount++;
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

  /** Another tab has signed out since this page got its credentials. */
  get outdated(): boolean {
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

  async read(): Promise<Credentials> {
    const { credentials } = this.#options;
    this.#used = credentials?.version();
    return (await credentials?.read()) ?? {};
  }

  #ownSource(): CredentialSource {
    const signOutCount = this.#signOutCount;
    return {
      key: this.#tab.window,
      read: async () => {
        // The last visitor's adapter may still ask, and must not get the next one's.
        if (signOutCount !== this.#signOutCount) return {};
        const outdated = this.sender().credentials !== 'none' && this.outdated;
        const value = await this.read();
        return outdated ? ((await this.otherTabs())?.usablePartOf(value) ?? {}) : value;
      },
    };
  }

  /** Resolves to `undefined` when the code for several tabs cannot be loaded. */
  async otherTabs(): Promise<OtherTabsCredentials | undefined> {
    const sharing = await loadSharing(this.#options);
    return (this.#others ??=
      sharing && new sharing.OtherTabsCredentials(this, this.#tab, this.#options));
  }
}
