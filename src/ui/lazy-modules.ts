import { withStrings } from './strings/translate.js';

type Load<Module> = () => Promise<Module>;

/** `slow` and `failed` both mean that the visitor should get something else meanwhile. */
export type LoadState = 'loading' | 'slow' | 'failed';

const loaded = new WeakMap<Load<unknown>, unknown>();
const SLOW_MS = 5000;
const FIRST_RETRY_MS = 400;
const LONGEST_RETRY_MS = 30_000;

interface Attempt {
  state: LoadState;
  failures: number;
  /** The next try, while one is waiting. */
  timer?: number;
}

/** Lets a template use code that loads on first use: `get` gives nothing, then asks for a redraw. */
export class LazyModules {
  /** Grows whenever `get` or `stateOf` would answer differently. */
  version = 0;
  readonly #attempts = new Map<Load<unknown>, Attempt>();

  constructor(
    private readonly redraw: () => void,
    private readonly report: (error: unknown) => void,
  ) {}

  /** `load` must be the same function each time. A failed load is tried again until it works. */
  get<Module>(load: Load<Module>): Module | undefined {
    if (!loaded.has(load) && !this.#attempts.has(load)) this.#start(load);
    return loaded.get(load) as Module | undefined;
  }

  /** Why `get` gave nothing. */
  stateOf(load: Load<unknown>): LoadState {
    return this.#attempts.get(load)?.state ?? 'loading';
  }

  /** Tries the failed loads again without waiting, as when the network is back. */
  retry(): void {
    for (const [load, attempt] of this.#attempts) if (attempt.timer) this.#fetch(load, attempt);
  }

  /** Stops trying. The next `get` starts afresh. */
  stop(): void {
    for (const { timer } of this.#attempts.values()) clearTimeout(timer);
    this.#attempts.clear();
    this.version++;
  }

  #start(load: Load<unknown>): void {
    const attempt: Attempt = { state: 'loading', failures: 0 };
    this.#attempts.set(load, attempt);
    this.#fetch(load, attempt);
    setTimeout(() => {
      if (loaded.has(load) || attempt.state !== 'loading') return;
      attempt.state = 'slow';
      this.#changed();
    }, SLOW_MS);
  }

  #fetch(load: Load<unknown>, attempt: Attempt): void {
    clearTimeout(attempt.timer);
    attempt.timer = undefined;
    withStrings(load()).then(
      (module) => {
        loaded.set(load, module);
        this.#changed();
      },
      (error) => {
        if (this.#attempts.get(load) !== attempt) return;
        const delay = Math.min(FIRST_RETRY_MS * 2 ** attempt.failures++, LONGEST_RETRY_MS);
        attempt.timer = window.setTimeout(() => this.#fetch(load, attempt), delay);
        if (attempt.state === 'failed') return;
        attempt.state = 'failed';
        this.report(error);
        this.#changed();
      },
    );
  }

  #changed(): void {
    this.version++;
    this.redraw();
  }
}
