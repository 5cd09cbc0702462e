import type { Credentials } from '../../model/adapter.js';
import { within, type Clock } from '../clock.js';
import type { CredentialSource } from '../delivery/types.js';
import type { SharedCredentials, Signal } from './protocol.js';

/** How long another tab gets to give its credentials, when others will do and when none will. */
const SHORT_WAIT_MS = 1000;
export const LONG_WAIT_MS = 10_000;

/** What this needs of its own page. */
export interface OwnCredentials {
  /** What the other browser tabs said last, by `Sender.window`. */
  readonly heard: ReadonlyMap<string, SharedCredentials>;
  /** Called with each new answer. */
  readonly listeners: Set<(shared: SharedCredentials) => void>;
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

/** Asks the other tabs for their tokens and headers. */
export class OtherTabsCredentials {
  readonly #own: OwnCredentials;
  readonly #tab: { post(signal: Signal): void };
  readonly #clock: Clock;

  constructor(own: OwnCredentials, tab: { post(signal: Signal): void }, clock: Clock) {
    this.#own = own;
    this.#tab = tab;
    this.#clock = clock;
  }

  /** Those of one browser tab, or `fallback` when it has closed without telling them. */
  async sourceFor(
    window: string,
    fallback?: CredentialSource,
  ): Promise<CredentialSource | undefined> {
    const { heard } = this.#own;
    const ask = (ms: number): Promise<void> => this.#ask(ms, (shared) => shared.window === window);
    if (!heard.has(window)) await ask(fallback ? SHORT_WAIT_MS : LONG_WAIT_MS);
    if (!heard.has(window)) return fallback;
    return {
      key: window,
      read: async () => {
        // Asked anew, since its token may have been renewed. If it has closed, the last one serves.
        await ask(SHORT_WAIT_MS);
        const { value = {}, outdated } = heard.get(window) ?? {};
        return outdated ? this.usablePartOf(value) : value;
      },
    };
  }

  async usablePartOf(outdated: Credentials): Promise<Credentials> {
    const current: Credentials[] = [];
    if (this.#own.outdated) await this.#ask(SHORT_WAIT_MS, (shared) => !shared.outdated);
    else current.push(await this.#own.read());
    for (const shared of this.#own.heard.values()) if (!shared.outdated) current.push(shared.value);
    return stillInUse(outdated, current);
  }

  /** Asks every tab, and resolves at the wanted answer or after `ms`. */
  async #ask(ms: number, isWanted: (shared: SharedCredentials) => boolean): Promise<void> {
    let answered = (): void => undefined;
    const listener = (shared: SharedCredentials): void => void (isWanted(shared) && answered());
    this.#own.listeners.add(listener);
    this.#tab.post({ wantCredentials: true });
    await within(this.#clock, ms, new Promise<void>((resolve) => (answered = resolve)));
    this.#own.listeners.delete(listener);
  }
}
