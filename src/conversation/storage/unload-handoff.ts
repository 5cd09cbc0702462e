// A page that goes away cannot wait for IndexedDB, so it leaves what is unsaved in Web Storage.
import { isRecord, parseJson } from '../../model/json.js';
import { isSensitiveRequest } from '../state/secrets.js';
import type { TabRequest } from '../state/types.js';
import type { Records, StorageOptions } from './types.js';

export interface Handoff {
  /** The tab's requests that are not yet stored. */
  readonly asks: readonly TabRequest[];
  /** If it led, the records that storage has not confirmed. */
  readonly records?: Records;
}

/** By the id of the tab that left each. */
export type Handoffs = Readonly<Record<string, Handoff>>;

export function saveHandoff(
  options: StorageOptions,
  tab: string,
  { asks, records }: Handoff,
): void {
  const storable = asks.filter((ask) => !isSensitiveRequest(ask));
  options.handoffs?.write({
    [tab]: JSON.stringify({ asks: storable, records, time: options.now() }),
  });
}

/** Oldest first. An expired or damaged handoff still says that its tab has gone. */
export function readHandoffs(options: StorageOptions): Handoffs {
  const handoffs = Object.entries(options.handoffs?.read() ?? {}).map(([tab, json]) => {
    const { asks, records, time } = Object(parseJson(json ?? '')) as Record<string, unknown>;
    const usable = Array.isArray(asks) && options.now() - Number(time) <= options.maxAgeMs;
    const handoff = {
      asks: usable ? (asks as TabRequest[]).filter((ask) => isRecord(ask?.request)) : [],
      records: isRecord(records) ? (records as Records) : undefined,
      time: Number(time) || 0,
    };
    return [tab, handoff] as const;
  });
  return Object.fromEntries(handoffs.sort(([, a], [, b]) => a.time - b.time));
}
