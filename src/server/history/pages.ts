import type { Entry, Log } from '../store/store.js';
import { withoutReplaced } from './replaced.js';

const pageItems = 50;
const pageChars = 1_000_000;

/** One finished message of either side. A stream is a single payload with `delta` and `done`. */
export interface HistoryItem {
  readonly id: string;
  readonly time: number;
  /** JSON text. */
  readonly frame: string;
}

function joinStream(entries: readonly Entry[]): string {
  const payloads = entries.map(({ frame }) => JSON.parse(frame) as { delta?: string | number });
  const delta = payloads.map((payload) => payload.delta ?? '').join('');
  return JSON.stringify({ ...payloads[0], ...payloads.at(-1), delta });
}

/** The conversation as its visitor last saw it, without secrets and open streams. */
export function historyOf({ entries }: Log, { keepReplaced = false } = {}): HistoryItem[] {
  const groups: Entry[][] = [];
  const open = new Map<string, Entry[]>();
  for (const entry of keepReplaced ? entries : withoutReplaced(entries)) {
    const { part, id, secret } = entry;
    if (secret || part === 'notice') continue;
    const stream = part === 'failure' ? undefined : open.get(id);
    if (stream) stream.push(entry);
    else groups.push([entry]);
    if (part === 'delta') open.set(id, stream ?? (groups.at(-1) as Entry[]));
    else if (stream) open.delete(id);
  }
  return groups.flatMap((group) => {
    const [{ id, time }, last] = [group[0], group.at(-1)] as [Entry, Entry];
    if (last.part === 'delta') return [];
    return { id, time, frame: last.part === 'done' ? joinStream(group) : last.frame };
  });
}

/** The newest items before the cursor `before`, as the JSON of a page. */
export function historyPage(log: Log, before?: string): string {
  const items = historyOf(log);
  // A cursor that is gone was deleted for room, and so was all that came before it.
  const end =
    before === undefined
      ? items.length
      : Math.max(
          0,
          items.findIndex(({ id }) => id === before),
        );
  let start = end;
  for (let chars = 0; start > 0 && end - start < pageItems; start--) {
    chars += items[start - 1]?.frame.length ?? 0;
    if (chars > pageChars && start < end) break;
  }
  const page = items
    .slice(start, end)
    .map(({ time, frame }) => `{"time":${time},"payload":${frame}}`);
  const earlier = start ? `,"earlier":${JSON.stringify(items[start]?.id)}` : '';
  const gap = !start && log.dropped !== undefined ? ',"gap":true' : '';
  return `{"items":[${page.join()}]${earlier}${gap}}`;
}
