export interface Counter {
  used: number;
  /** When its window ends. */
  readonly ends: number;
}

/** Rate limits and slots of one process: `Store.limit` and `Store.acquire`. */
export class Counters {
  readonly windows = new Map<string, Counter>();
  private readonly slots = new Map<string, number>();

  limit(name: string, most: number, windowMs: number, cost: number): number {
    const now = Date.now();
    let counter = this.windows.get(name);
    if (!counter || counter.ends <= now) {
      counter = { used: 0, ends: now + windowMs };
      this.windows.set(name, counter);
    }
    if (counter.used + cost > most) return counter.ends - now;
    counter.used += cost;
    return 0;
  }

  acquire(name: string, most: number): (() => void) | undefined {
    const taken = this.slots.get(name) ?? 0;
    if (taken >= most) return undefined;
    this.slots.set(name, taken + 1);
    return () => {
      const left = (this.slots.get(name) ?? 1) - 1;
      if (left) this.slots.set(name, left);
      else this.slots.delete(name);
    };
  }

  sweep(): void {
    const now = Date.now();
    for (const [name, { ends }] of this.windows) if (ends <= now) this.windows.delete(name);
  }
}
