import { logIfThrows } from './log-if-throws.js';

/** A list of listeners. */
export class Topic<Value> {
  readonly #listeners = new Set<(value: Value) => void>();

  /** Returns its undo. */
  subscribe(listener: (value: Value) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  publish(value: Value): void {
    for (const listener of this.#listeners) logIfThrows(() => listener(value));
  }
}
