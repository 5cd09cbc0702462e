import type { ReactiveController, ReactiveControllerHost } from 'lit';

/** The waits before each try that is made without a sign that the network is back. */
export const delaysMs = [2000, 10_000, 30_000];

/**
 * Loads a failed medium again by itself: a few times, since a server may be briefly away, and
 * whenever the browser comes back online.
 */
export class RetryController implements ReactiveController {
  #failed = false;
  #tries = 0;
  #timer?: number;

  constructor(
    host: ReactiveControllerHost,
    private readonly load: () => void,
  ) {
    host.addController(this);
  }

  hostConnected(): void {
    addEventListener('online', this.#onOnline);
    if (this.#failed) this.failed();
  }

  hostDisconnected(): void {
    removeEventListener('online', this.#onOnline);
    clearTimeout(this.#timer);
  }

  failed(): void {
    this.#failed = true;
    clearTimeout(this.#timer);
    const delay = delaysMs[this.#tries++];
    if (delay) this.#timer = window.setTimeout(() => this.retry(), delay);
  }

  /** Does nothing unless the last try failed. */
  retry(): void {
    if (!this.#failed) return;
    this.#failed = false;
    clearTimeout(this.#timer);
    this.load();
  }

  readonly #onOnline = (): void => {
    this.#tries = 0;
    this.retry();
  };
}
