import type { User } from './conversation.js';
import { minuteMs } from './durations.js';
import { labelOf } from './log.js';
import { Refusal } from './requests.js';
import type { Store } from './store/store.js';

/** Who a use is counted against: the address, and also the user when there is one. */
export function accountsOf(address: string | undefined, user: User | undefined): string[] {
  const accounts = [address ? `@${address}` : '@local'];
  return user ? [...accounts, `#${labelOf(user.id)}`] : accounts;
}

export interface Quota {
  /** The setting that holds it, which names it in the log and the metrics too. */
  readonly name: string;
  readonly most: number;
  readonly windowMs: number;
  /** What the refusal says. */
  readonly message: string;
}

/** Counts `cost` against each account, or throws the refusal. */
export async function spend(
  store: Pick<Store, 'limit'>,
  { name, most, windowMs, message }: Quota,
  accounts: readonly string[],
  cost = 1,
): Promise<void> {
  for (const account of accounts) {
    const retryAfterMs = await store.limit(name + account, most, windowMs, cost);
    if (!retryAfterMs) continue;
    const code = windowMs > minuteMs ? 'limit' : undefined;
    throw new Refusal(429, message, { reason: name, retryAfterMs, code });
  }
}
