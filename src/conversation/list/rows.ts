import type { ListedConversation } from '../../model/adapter.js';
import type { Summary } from './summary.js';

/** For this long after its last message, somebody may well still answer in a conversation. */
const FRESH_MS = 86_400_000;

/** One conversation as the list shows it. */
export interface Row extends Summary {
  /** Where it is stored. One that is only on the server has no slot yet. */
  readonly slot?: string;
}

/** What the visitor did to conversations, by the server's id for each. */
export interface Marks {
  nameOf(serverId: string): string | undefined;
  /** The time up to which it was deleted. */
  deletedAt(serverId: string): number | undefined;
}

export const serverIdOf = ({ id, serverId }: Summary): string => serverId ?? id;

/** A conversation that is not open here has heard nothing since it was stored, and the server has. */
function withNews(row: Row, { preview, time, ended, unread = 0 }: ListedConversation): Row {
  if (time <= row.time) return row;
  return {
    ...row,
    time,
    ended: ended ?? row.ended,
    unread: Math.max(row.unread, unread),
    ...(preview && preview !== row.preview && { preview, byVisitor: false }),
  };
}

/** The slots to connect on a new page, in the order to open them: the `most` freshest, and the busy. */
export function worthConnecting(rows: readonly Row[], now: number, most: number): string[] {
  const fresh = rows.filter(({ time, ended }) => !ended && now - time < FRESH_MS).slice(0, most);
  return [...fresh.reverse(), ...rows.filter(({ busy }) => busy)].flatMap(({ slot }) => slot ?? []);
}

/** The stored conversations and the server's as one list, newest first. */
export function mergeRows(
  stored: ReadonlyMap<string, Summary>,
  listed: readonly ListedConversation[],
  marks: Marks,
  isOpen: (slot: string) => boolean,
): Row[] {
  const rows = new Map<string, Row>();
  for (const [slot, summary] of stored) {
    if (summary.started && !marks.deletedAt(serverIdOf(summary)))
      rows.set(serverIdOf(summary), { ...summary, slot });
  }
  for (const item of listed) {
    const row = rows.get(item.id);
    if (!row) rows.set(item.id, { ...item, unread: item.unread ?? 0, started: true });
    else if (!isOpen(row.slot ?? '')) rows.set(item.id, withNews(row, item));
  }
  return [...rows]
    .map(([serverId, row]) => ({ ...row, title: marks.nameOf(serverId) ?? row.title }))
    .sort((a, b) => b.time - a.time);
}
