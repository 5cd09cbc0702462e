import type { TabRequest } from '../state/types.js';
import type { Confirmation } from './protocol.js';

/** What a later leader must hear again when this one could not store it. */
const outlivesLeader = ({ request: { type } }: TabRequest): boolean =>
  type === 'say' || type === 'identify' || type === 'reset' || type === 'recover';

/** A request leaves its tab's list only once it is stored. */
export function stillPending(
  pending: readonly TabRequest[],
  { turns, unstored }: Confirmation,
): TabRequest[] {
  return pending.flatMap((each) => {
    if (each.turn <= (turns?.[each.tab] ?? 0)) return [];
    if (each.turn > (unstored?.[each.tab] ?? 0)) return each;
    return outlivesLeader(each) ? { ...each, maybeSent: true } : [];
  });
}
