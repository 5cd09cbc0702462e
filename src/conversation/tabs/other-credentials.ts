import type { Credentials } from '../../model/adapter.js';
import { within, type Clock } from '../clock.js';
import type { CredentialSource } from '../delivery/types.js';
import type { Sender } from '../state/types.js';
import type { SharedCredentials, Signal } from './protocol.js';

/** How long another tab gets to give its credentials, with a fallback and without one. */
const SHORT_WAIT_MS = 1000;
export const LONG_WAIT_MS = 10_000;

interface AskingTab {
  readonly window: string;
  readonly epoch: number;
  post(signal: Signal): void;
}

/** What this needs of its own page. */
export interface OwnCredentials {
  sender(): Sender;
  readonly outdated: boolean;
  read(): Promise<Credentials>;
}

/** The parts of outdated credentials that a current page uses too, such as a key for all visitors. */
function stillInUse(outdated: Credentials, current: readonly Credentials[]): Credentials {
  const headers = Object.entries(outdated.headers ?? {}).filter(([name, value]) =>
    current.some((other) => other.headers?.[name] === value),
  );
  const token = current.some(({ token }) => token === outdated.token) ? outdated.token : undefined;
  return { token, headers: Object.fromEntries(headers) };
}

const hasToken = ({ token, headers = {} }: Credentials): boolean =>
  !!token || Object.keys(headers).some((name) => name.toLowerCase() === 'authorization');

/** Exchanges tokens and headers with the other tabs. A sign-out makes it void. */
export class OtherTabsCredentials {
  readonly #own: OwnCredentials;
  readonly #tab: AskingTab;
  readonly #clock: Clock;
  #closed = false;
  /** What the other browser tabs said last, by `Sender.window`. */
  readonly #heard = new Map<string, SharedCredentials>();
  readonly #listeners = new Set<(shared: SharedCredentials) => void>();

  constructor(own: OwnCredentials, tab: AskingTab, clock: Clock) {
    this.#own = own;
    this.#tab = tab;
    this.#clock = clock;
  }

  close(): void {
    this.#closed = true;
  }

  /** Tells the other tabs, one of which may have to send this page's message. */
  share(): void {
    const { window, epoch } = this.#tab;
    const { outdated } = this.#own;
    if (this.#closed || this.#own.sender().credentials === 'none') return;
    this.#own.read().then(
      (value) => this.#tab.post({ credentials: { window, value, outdated, epoch } }),
      (error) => console.warn('Tessera: the token or headers failed.', error),
    );
  }

  hear({ wantCredentials, credentials }: Signal): void {
    if (wantCredentials) this.share();
    if (!credentials || credentials.epoch !== this.#tab.epoch) return;
    this.#heard.set(credentials.window, credentials);
    for (const listener of this.#listeners) listener(credentials);
  }

  /** Those of one browser tab, or `fallback` when it has closed without telling them. */
  async sourceFor(
    window: string,
    fallback?: CredentialSource,
  ): Promise<CredentialSource | undefined> {
    const heard = this.#heard;
    const ask = (ms: number): Promise<void> => this.#ask(ms, (shared) => shared.window === window);
    if (!heard.has(window)) await ask(fallback ? SHORT_WAIT_MS : LONG_WAIT_MS);
    if (!heard.has(window)) return fallback;
    return {
      key: window,
      read: async () => {
        // Asked anew, since its token may have been renewed. If it has closed, the last one serves.
        await ask(SHORT_WAIT_MS);
        const { value = {}, outdated } = heard.get(window) ?? {};
        const usable = outdated ? await this.usablePartOf(value) : value;
        // After a sign-out during the wait, these may be the next visitor's.
        return this.#closed ? {} : usable;
      },
    };
  }

  async usablePartOf(outdated: Credentials): Promise<Credentials> {
    const current: Credentials[] = [];
    if (this.#own.outdated) await this.#ask(SHORT_WAIT_MS, (shared) => !shared.outdated);
    else current.push(await this.#own.read());
    for (const shared of this.#heard.values()) if (!shared.outdated) current.push(shared.value);
    return stillInUse(outdated, current);
  }

  /** Whether another tab answers with a token within `ms`, or this one has a token by then. */
  async anyTabHasToken(ms: number): Promise<boolean> {
    let found = false;
    await this.#ask(ms, ({ value, outdated }) => (found ||= !outdated && hasToken(value)));
    return found || (!this.#own.outdated && hasToken(await this.#own.read()));
  }

  /** Asks every tab, and resolves at the wanted answer or after `ms`. */
  async #ask(ms: number, isWanted: (shared: SharedCredentials) => boolean): Promise<void> {
    let answered = (): void => undefined;
    const listener = (shared: SharedCredentials): void => void (isWanted(shared) && answered());
    this.#listeners.add(listener);
    this.#tab.post({ wantCredentials: true });
    await within(this.#clock, ms, new Promise<void>((resolve) => (answered = resolve)));
    this.#listeners.delete(listener);
  }
}
