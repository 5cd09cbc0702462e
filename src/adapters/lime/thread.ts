import { Field } from '../../dialects/field.js';
import { nameOf } from '../../dialects/lime/document.js';
import { readEnvelope } from '../../dialects/lime/envelope.js';
import type { AdapterHost } from '../../model/adapter.js';
import type { ChatEvent, Delivery } from '../../model/events.js';
import { succeeded } from './commands.js';
import type { LimeRecord } from './record.js';
import type { Session } from './session.js';

const PAGE = 50;
/** Pages read in one go. */
const PAGES = 20;

/** The server's record of the conversation. */
export interface Thread {
  /** Whether anything had been said when it was last read. */
  readonly begun: boolean;
  /** Hands over what was missed, and the latest page of what is older than the log. */
  catchUp(): Promise<void>;
  earlier(): Promise<void>;
}

const idOf = (item: Field): string => item.get('id').text() ?? '';
const isOwn = (item: Field): boolean => item.get('direction').word() === 'sent';

function receiptOf(item: Field): ChatEvent[] {
  const status = isOwn(item) && item.get('status').word();
  const id = idOf(item);
  if (status === 'failed') return [{ type: 'receipt', id, state: 'failed' }];
  if (status !== 'received' && status !== 'consumed') return [];
  return [{ type: 'receipt', id, state: status === 'consumed' ? 'read' : 'delivered' }];
}

function deliveryOf({ value }: Field): Delivery {
  const item = new Field(value);
  // The thread also records what passed between bots and agents.
  if (/^(redirect|ticket|chatstate)$/.test(nameOf(item.get('type')))) return { events: [] };
  return {
    ...readEnvelope(item, isOwn(item) ? 'visitor' : 'bot'),
    problems: item.problems,
    payload: value,
  };
}

export function openThread(
  host: AdapterHost,
  record: LimeRecord,
  session: Pick<Session, 'command'>,
  bot: string,
  onMissed: (id: string) => void,
): Thread {
  /** Where the next older page begins. */
  let oldest: Field | undefined;
  let begun = false;

  /** Newest first. `undefined` when the server keeps no threads. */
  async function pageBefore(item?: Field): Promise<Field[] | undefined> {
    const query = [`$take=${PAGE}`, 'direction=desc', 'refreshExpiredMedia=true'];
    if (item) {
      query.push(`messageId=${encodeURIComponent(idOf(item))}`);
      query.push(`storageDate=${encodeURIComponent(item.get('date').text() ?? '')}`);
    }
    const uri = `/threads/${encodeURIComponent(bot)}?${query.join('&')}`;
    const response = await session.command({ method: 'get', uri });
    if (succeeded(response)) return response.get('resource').get('items').items();
    // 67 is "not found", which a thread is until its first message.
    return response.get('reason').get('code').number() === 67 ? [] : undefined;
  }

  /** Reads pages until one holds an item that `wanted` accepts, or the thread ends. */
  async function readUntil(
    wanted: (item: Field) => boolean,
    from?: Field,
  ): Promise<{ items: Field[]; more: boolean } | undefined> {
    const items: Field[] = [];
    const ids = new Set(from && [idOf(from)]);
    for (let pages = 1; ; pages++) {
      const page = await pageBefore(items.at(-1) ?? from);
      if (!page) return undefined;
      // A server may begin a page with the item that it was asked to continue from.
      const fresh = page.filter((item) => !ids.has(idOf(item)));
      for (const item of fresh) ids.add(idOf(item));
      items.push(...fresh);
      const more = page.length >= PAGE && fresh.length > 0;
      if (!more || pages === PAGES || fresh.some(wanted)) return { items, more };
    }
  }

  const idsInLog = (from?: string): Set<string> =>
    new Set(
      host.messages().flatMap((message) => (from && message.from !== from ? [] : message.id)),
    );

  function showOlder(items: readonly Field[], more: boolean): void {
    const known = idsInLog();
    const older = items.slice(items.findLastIndex((item) => known.has(idOf(item))) + 1);
    if (older.length) host.prepend(older.map(deliveryOf).reverse());
    host.setAbilities({ earlier: more });
  }

  function showReceipts(items: readonly Field[]): void {
    const events = items.flatMap(receiptOf);
    if (events.length) host.deliver({ events, past: true });
  }

  return {
    get begun() {
      return begun;
    },
    async catchUp() {
      const { newest } = record.value;
      const shown = idsInLog('bot');
      // On the first visit all of the thread is history, and none of it is unread.
      const first = newest === undefined && !host.cursor();
      const isOld = (item: Field): boolean =>
        first || idOf(item) === newest || shown.has(idOf(item));
      const read = await readUntil(isOld);
      if (!read) return;
      const { items, more } = read;
      const at = items.findIndex(isOld);
      const missedItems = at < 0 ? items : items.slice(0, at);
      if (!oldest) {
        oldest = items.at(-1);
        showOlder(items.slice(missedItems.length), more);
      }
      for (const item of missedItems.toReversed()) {
        host.deliver(deliveryOf(item));
        if (!isOwn(item) && item.get('status').word() !== 'consumed') onMissed(idOf(item));
      }
      showReceipts(items);
      begun = items.length > 0;
      record.update({ newest: items[0] ? idOf(items[0]) : '' });
    },
    async earlier() {
      const known = idsInLog();
      const read = await readUntil((item) => !known.has(idOf(item)), oldest);
      oldest = read?.items.at(-1) ?? oldest;
      showOlder(read?.items ?? [], read?.more ?? false);
      showReceipts(read?.items ?? []);
    },
  };
}
