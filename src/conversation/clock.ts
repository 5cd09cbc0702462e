/** Time and chance. They are passed in, so that the simulation can control them. */
export interface Clock {
  now(): number;
  /** Returns its undo. */
  after(ms: number, task: () => void): () => void;
  /** A new random id. */
  id(): string;
  /** How long to wait after this many failures in a row. */
  backOff(failures: number): number;
}

/** Holds one waiting task at most. */
export class Timer {
  readonly #clock: Clock;
  #cancel?: () => void;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  get running(): boolean {
    return !!this.#cancel;
  }

  /** Replaces the task that was waiting. */
  start(ms: number, task: () => void): void {
    this.stop();
    this.#cancel = this.#clock.after(ms, () => {
      this.#cancel = undefined;
      task();
    });
  }

  stop(): void {
    this.#cancel?.();
    this.#cancel = undefined;
  }
}

export const sleep = (clock: Clock, ms: number): Promise<void> =>
  new Promise((resolve) => clock.after(ms, resolve));

/** The promise's value, or `undefined` when it takes longer than `ms`. */
export function within<Value>(
  clock: Clock,
  ms: number,
  promise: Promise<Value>,
): Promise<Value | undefined> {
  return new Promise((resolve, reject) => {
    const cancel = clock.after(ms, () => resolve(undefined));
    void promise.then(resolve, reject).finally(cancel);
  });
}
