import { isRecord, parseJson } from '../model/json.js';
import type { Deps, Records } from './deps.js';
import { isSensitive, type Ask } from './state.js';

/** What a tab leaves when it goes: its unanswered requests and, if it led, its unsaved records. */
export interface Will {
  readonly asks: readonly Ask[];
  readonly records?: Records;
}

export function leaveWill({ notes, now }: Deps, tab: string, { asks, records }: Will): void {
  // A payload is not decoded yet, so nobody knows whether it is sensitive.
  const storable = asks.filter(
    ({ request }) =>
      request.type !== 'receive' && !(request.type === 'say' && isSensitive(request.utterance)),
  );
  notes?.write({ [tab]: JSON.stringify({ asks: storable, records, time: now() }) });
}

/** Oldest first. An expired or damaged will still says that its tab has gone. */
export function readWills({ notes, now, maxAgeMs }: Deps): Record<string, Will> {
  const wills = Object.entries(notes?.read() ?? {}).map(([tab, json]) => {
    const { asks, records, time } = Object(parseJson(json ?? '')) as Record<string, unknown>;
    const usable = Array.isArray(asks) && now() - Number(time) <= maxAgeMs;
    const will = {
      asks: usable ? (asks as Ask[]).filter((ask) => isRecord(ask?.request)) : [],
      records: isRecord(records) ? (records as Records) : undefined,
      time: Number(time) || 0,
    };
    return [tab, will] as const;
  });
  return Object.fromEntries(wills.sort(([, a], [, b]) => a.time - b.time));
}
