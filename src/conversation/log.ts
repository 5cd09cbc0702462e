import type { Message } from '../model/message.js';
import type { Piece } from './streams.js';

/** One change to the log. */
export type Edit = { readonly put: Message } | { readonly all: readonly Message[] };

/** The messages in order, found by id at once however many there are. */
export interface Log {
  /** The same array until something changes. */
  list(): readonly Message[];
  get(id: string): Message | undefined;
  edit(edit: Edit): void;
  /** Does nothing when there is no such message. */
  patch(id: string, fields: Partial<Message>): void;
  /** Ids appended, and ids changed or removed, that storage has yet to take. */
  readonly added: string[];
  readonly touched: Set<string>;
  /** Collects edits while other tabs listen. */
  edits?: (Edit | Piece)[];
}

export function createLog(restored: readonly Message[]): Log {
  let messages: Message[] = [];
  let snapshot: Message[] | undefined;
  const places = new Map<string, number>();

  function place(message: Message): void {
    const at = places.get(message.id) ?? messages.length;
    places.set(message.id, at);
    messages[at] = message;
  }

  const log: Log = {
    added: [],
    touched: new Set(),
    list: () => (snapshot ??= messages.slice()),
    get: (id) => messages[places.get(id) ?? messages.length],
    edit(edit) {
      snapshot = undefined;
      log.edits?.push(edit);
      if ('all' in edit) {
        const before = messages;
        messages = [];
        places.clear();
        edit.all.forEach(place);
        for (const { id } of before) if (!places.has(id)) log.touched.add(id);
      } else {
        if (places.has(edit.put.id)) log.touched.add(edit.put.id);
        else log.added.push(edit.put.id);
        place(edit.put);
      }
    },
    patch(id, fields) {
      const message = log.get(id);
      if (message) log.edit({ put: { ...message, ...fields } });
    },
  };
  restored.forEach(place);
  return log;
}
