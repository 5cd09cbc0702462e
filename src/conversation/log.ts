import type { Block } from '../model/blocks.js';
import { limits } from '../model/limits.js';
import type { Message } from '../model/message.js';

/** One change to the log, small enough to tell other tabs at each streamed word. */
export type Edit =
  | { readonly put: Message }
  | { readonly id: string; readonly piece: string | Block }
  | { readonly all: readonly Message[] };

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
  edits?: Edit[];
}

function extend(blocks: readonly Block[], piece: string | Block): Block[] {
  const next = [...blocks];
  const last = blocks.at(-1);
  if (typeof piece !== 'string') {
    const at = blocks.findIndex((block) => 'id' in block && 'id' in piece && block.id === piece.id);
    next[at < 0 ? next.length : at] = piece;
  } else if (last?.kind !== 'text') {
    if (piece) next.push({ kind: 'text', text: piece });
  } else if (last.text.length < limits.textChars) {
    next[next.length - 1] = { ...last, text: last.text + piece };
  }
  return next;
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
      } else if ('put' in edit) {
        if (places.has(edit.put.id)) log.touched.add(edit.put.id);
        else log.added.push(edit.put.id);
        place(edit.put);
      } else {
        const message = log.get(edit.id);
        if (message) place({ ...message, blocks: extend(message.blocks, edit.piece) });
        log.touched.add(edit.id);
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
