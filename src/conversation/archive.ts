import { isRecord, parseJson } from '../model/json.js';
import { limits } from '../model/limits.js';
import type { Message } from '../model/message.js';
import { LEASE, type Deps, type Records } from './deps.js';
import { createLog } from './log.js';
import type { Resource } from './resource.js';
import { openShelf, serialise } from './shelf.js';
import {
  blankView,
  isSensitive,
  takeChanges,
  type Books,
  type Conversation,
  type View,
} from './state.js';

/** Fields that mean nothing after a reload. */
const PASSING = ['typing', 'connection', 'fault'];

export interface Archive extends Conversation {
  /** The records changed since the last call. Text that is still streaming waits for `all`. */
  changes(all?: boolean): Records;
  /** The deletion of every record. */
  erase(): Records;
}

function idOfMessage(item: unknown): string | undefined {
  return isRecord(item) &&
    typeof item.id === 'string' &&
    typeof item.time === 'number' &&
    Array.isArray(item.blocks) &&
    item.blocks.every(isRecord)
    ? item.id
    : undefined;
}

/** Reads a conversation from its records. Each field is one, so damage to it costs no other. */
export function openArchive(stored: Records, deps: Deps): Archive {
  const names = new Set(Object.keys(stored));
  const expired = deps.now() - Number(stored.time ?? NaN) > deps.maxAgeMs;
  const records = expired ? {} : stored;
  const erase = (): Records =>
    Object.fromEntries([...names].flatMap((name) => (name === LEASE ? [] : [[name, null]])));
  let leftovers = expired ? erase() : {};

  const read = (name: string): unknown => (records[name] ? parseJson(records[name]) : undefined);

  /** Fills in each field whose record holds the same kind of value as its example. */
  function fill<Fields extends object>(fields: Fields, optional: object): Fields {
    for (const [name, example] of Object.entries({ ...fields, ...optional })) {
      const value = read(name);
      if (example !== undefined && value?.constructor === (example as object).constructor) {
        Object.assign(fields, { [name]: value });
      }
    }
    return fields;
  }

  const view = fill(blankView(deps.id()), { input: {}, menu: {}, agent: {} });
  const books = fill<Books>({ outbox: [], queue: [], turns: {}, identity: {} }, { cursor: '' });
  books.memo = read('memo') as Books['memo'];
  books.outbox = books.outbox.filter((parcel) => isRecord(parcel?.utterance));
  books.queue = books.queue.filter(isRecord);

  const storable = (id: string): Message | undefined => {
    const message = log.get(id);
    return message?.sensitive ? undefined : message;
  };
  const messages = openShelf(records, 'message:', deps.maxMessages, idOfMessage, storable);
  const ids = openShelf(records, 'seen:', limits.payloads, String, String);
  const log = createLog(messages.items);
  const learnt: string[] = [];
  const last: Partial<View & Books> = {};

  return {
    view,
    books,
    log,
    learnt,
    seen: new Set(ids.items),
    erase,
    changes(all) {
      const changes = leftovers;
      leftovers = {};
      const fields = Object.assign(takeChanges<View>(last, view), takeChanges<Books>(last, books));
      fields.outbox &&= fields.outbox.filter(({ utterance }) => !isSensitive(utterance));
      fields.queue &&= fields.queue.filter(
        (event) => !('message' in event ? event.message : (event as Resource))?.sensitive,
      );
      for (const [name, value] of Object.entries(fields)) {
        if (!PASSING.includes(name) && (value !== undefined || names.has(name))) {
          changes[name] = serialise(value);
        }
      }

      const touched = [...log.touched].filter((id) => all || !log.get(id)?.streaming);
      for (const id of touched) log.touched.delete(id);
      // Only what is said keeps a conversation from expiring; a page view does not.
      if (log.added.length || !names.has('time') || 'time' in changes) {
        changes.time = String(deps.now());
      }
      messages.save(changes, log.added.splice(0).filter(storable), touched);
      ids.save(changes, learnt.splice(0));
      for (const name in changes) {
        if (changes[name] === null) names.delete(name);
        else names.add(name);
      }
      return changes;
    },
  };
}
