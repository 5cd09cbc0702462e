import type { Job, Store } from './store/store.js';

// A visitor's Stop goes through the store, since it may reach another instance than the one at work.
const pollMs = 100;

export interface StopWatch {
  /** Aborts when the visitor has pressed Stop or deleted the conversation, even before the job began. */
  readonly signal: AbortSignal;
  end(): void;
}

export async function watchForStop(store: Store, job: Job): Promise<StopWatch> {
  const controller = new AbortController();
  const check = async (): Promise<void> => {
    if (await store.isStopped(job)) controller.abort();
  };
  await check();
  // If the store is away, the next check tries again.
  const timer = setInterval(() => void check().catch(() => undefined), pollMs);
  return { signal: controller.signal, end: () => clearInterval(timer) };
}
