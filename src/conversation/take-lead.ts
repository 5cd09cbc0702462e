import type { Adapter } from '../model/adapter.js';
import { sleep, type Clock } from './clock.js';
import type { Tab } from './tabs/tab.js';

/** A tab that needs the connection waits this long, in steps, for a reply to end. */
const POLL_MS = 250;
const POLLS = 40;

/** Only the leader has an adapter, so this tab takes the lead once no reply is on its way. */
export async function takeLeadAndConnect(
  tab: Tab,
  clock: Clock,
  signal?: AbortSignal,
): Promise<Adapter> {
  for (let waits = 0; !tab.roles.leader; waits++) {
    signal?.throwIfAborted();
    if (tab.closed) throw new DOMException('The chat is closed', 'AbortError');
    const { typing, messages = [] } = tab.shown ?? {};
    const busy = !!typing || messages.at(-1)?.streaming;
    if (!busy || waits > POLLS) tab.roles.takeLead();
    await tab.roles.elections;
    if (!tab.roles.leader) await sleep(clock, POLL_MS);
  }
  return tab.roles.leader.exchange.adapterFor(tab.credentials.sender());
}
