// Who leads is decided in storage, in one transaction, so two tabs can never both win.
import { sleep } from '../clock.js';
import { EVERY_RECORD, LEASE, type Records } from '../storage/types.js';
import { readHandoffs, type Handoffs } from '../storage/unload-handoff.js';
import type { Challenge, TabOptions } from './types.js';

/** A tab that has seen storage work tries this often before it goes on without. */
const TRIES = 4;

export type Outcome =
  | { readonly role: 'follower'; readonly leader: string }
  | { readonly role: 'leader'; readonly records: Records; readonly handoffs: Handoffs }
  /** This tab led already, and still does. */
  | { readonly role: 'unchanged' }
  /** Storage cannot be written. `records` is what could still be read from it. */
  | { readonly role: 'alone'; readonly records?: Records };

export interface Candidate {
  readonly id: string;
  /** The page has gone or signed out, so nothing may be written. */
  withdrawn(): boolean;
  leads(): boolean;
  /** Called inside the transaction, so that no write of an earlier term can follow it. */
  lostLease(): void;
  /** Storage has worked for this tab before. */
  readonly trustsStorage: boolean;
}

async function claim(
  options: TabOptions,
  candidate: Candidate,
  handoffs: () => Handoffs,
  suspect?: string,
): Promise<Outcome> {
  const { storage, channel } = options;
  const { id } = candidate;
  if (!storage) return { role: 'alone' };
  let leader = id;
  await storage.update((holder = '') => {
    if (candidate.withdrawn()) return undefined;
    if (channel && holder !== id) candidate.lostLease();
    const left = handoffs()[holder];
    if (channel && holder && holder !== suspect && !left) leader = holder;
    return leader === id && !candidate.leads() ? { ...left?.records, [LEASE]: id } : undefined;
  });
  if (leader !== id) return { role: 'follower', leader };
  if (candidate.leads()) return { role: 'unchanged' };
  return { role: 'leader', records: await storage.read(), handoffs: handoffs() };
}

/** Full storage can still be read. What its last leader could not write to it goes on top. */
async function readOnly({ storage }: TabOptions, handoffs: Handoffs): Promise<Records | undefined> {
  const stored = await storage?.read().catch(() => undefined);
  const unsaved = handoffs[stored?.[LEASE] ?? '']?.records ?? {};
  return stored && { ...(EVERY_RECORD in unsaved ? {} : stored), ...unsaved };
}

/** Takes the lease if nobody holds it, its holder has gone, or its holder is the suspect. */
export async function holdElection(
  options: TabOptions,
  { suspect, handoff }: Challenge,
  candidate: Candidate,
): Promise<Outcome> {
  const handoffs = (): Handoffs => ({
    ...readHandoffs(options),
    ...(suspect && handoff && { [suspect]: handoff }),
  });
  for (let tries = 1; !candidate.withdrawn(); tries++) {
    try {
      return await claim(options, candidate, handoffs, suspect);
    } catch {
      if (candidate.leads()) return { role: 'unchanged' };
      if (!candidate.trustsStorage || tries === TRIES) break;
      await sleep(options, options.backOff(tries - 1));
    }
  }
  return { role: 'alone', records: await readOnly(options, handoffs()) };
}
