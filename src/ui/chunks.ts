import { withStrings } from './strings/translate.js';

type Load<Module> = () => Promise<Module>;

const loaded = new WeakMap<Load<unknown>, unknown>();
const MOST_TRIES = 6;

/** Lets a template use lazy code: `get` gives nothing at first, then asks for a redraw. */
export class Chunks {
  /** Grows whenever `get` would answer differently. */
  version = 0;
  readonly #tries = new Map<Load<unknown>, number>();

  constructor(
    private readonly redraw: () => void,
    private readonly report: (error: unknown) => void,
  ) {}

  /** `load` must be the same function each time. */
  get<Module>(load: Load<Module>): Module | undefined {
    if (!loaded.has(load) && !this.#tries.has(load)) this.#fetch(load, 0);
    return loaded.get(load) as Module | undefined;
  }

  gaveUp(load: Load<unknown>): boolean {
    return this.#tries.get(load) === MOST_TRIES;
  }

  /** Starts afresh on what was given up, as when the network is back. */
  retry(): void {
    for (const load of this.#tries.keys()) if (this.gaveUp(load)) this.#tries.delete(load);
    this.#changed();
  }

  #fetch(load: Load<unknown>, tries: number): void {
    this.#tries.set(load, tries);
    if (tries === MOST_TRIES) return this.#changed();
    withStrings(load()).then(
      (module) => {
        loaded.set(load, module);
        this.#changed();
      },
      (error) => {
        if (!tries) this.report(error);
        setTimeout(() => this.#fetch(load, tries + 1), 400 * 2 ** tries);
      },
    );
  }

  #changed(): void {
    this.version++;
    this.redraw();
  }
}
