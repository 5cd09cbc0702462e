import { isRecord, parseJson } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import type { Message } from '../../model/message.js';
import { initialState } from '../state/initial.js';
import { compareLists, idOf } from '../state/lists.js';
import type { ConversationState } from '../state/types.js';
import { RecordBatches, serialise } from './batches.js';
import { fields, type Field } from './fields.js';
import { EVERY_RECORD, type Records, type StorageOptions } from './types.js';

const storedFields = Object.entries(fields) as [keyof ConversationState, Field<unknown>][];

const isMessage = (item: unknown): item is Message =>
  isRecord(item) &&
  typeof item.id === 'string' &&
  typeof item.time === 'number' &&
  Array.isArray(item.blocks) &&
  item.blocks.every(isRecord);

const isId = (item: unknown): item is string => typeof item === 'string';

/** Turns records into a conversation, and its later states into the records that have changed. */
export class ConversationRecords {
  /** The conversation as it was stored, or a new one. */
  readonly state: ConversationState;
  readonly #options: StorageOptions;
  readonly #messages: RecordBatches<Message>;
  readonly #seen = new RecordBatches<string>('seen:', limits.payloads, String);
  /** Messages that have grown since they were stored. Storing each piece would cost too much. */
  readonly #growing = new Map<string, Message>();
  /** The state that the records so far describe. */
  #last: Partial<ConversationState> = {};
  #changes: Records = {};

  /** A conversation from before the sign-out at `epoch`, or one that has expired, is dropped. */
  constructor(stored: Records, epoch: number, options: StorageOptions) {
    const expired = options.now() - Number(stored.time ?? NaN) > options.maxAgeMs;
    const dropped = expired || (Number(stored.epoch) || 0) < epoch;
    const records = dropped ? {} : stored;
    this.#options = options;
    this.#messages = new RecordBatches<Message>('message:', options.maxMessages, idOf);
    const messages = this.#messages.load(records, isMessage);
    this.#last = { messages, seen: this.#seen.load(records, isId) };
    for (const [name, field] of storedFields) {
      const value = field.read(parseJson(records[name] ?? ''));
      if (value !== undefined) Object.assign(this.#last, { [name]: value });
    }
    this.state = { ...initialState(options.id(), epoch), ...options.seed, ...this.#last };

    if (dropped) this.#changes[EVERY_RECORD] = null;
    if (!records.time) this.#changes.time = String(options.now());
    if (records.draft) this.state = this.#withSharedDraft(this.state, parseJson(records.draft));
  }

  /** The records changed since the last call. Text that is still streaming waits for `final`. */
  takeChanges(state: ConversationState, final?: boolean): Records {
    const last = this.#last;
    const changes = this.#changes;
    this.#last = state;
    this.#changes = {};
    for (const [name, field] of storedFields) {
      const value = state[name];
      if (value !== last[name]) changes[name] = serialise(field.storable?.(value) ?? value);
    }

    const messages = compareLists(last.messages ?? [], state.messages, idOf);
    for (const id of messages.removed) this.#store(id);
    for (const [, message] of messages.changed) {
      if (message.streaming) this.#growing.set(message.id, message);
      else this.#store(message.id, message);
    }
    // Queued pieces are being stored, so the text before them must be too, or a reload leaves a gap.
    if (final ?? changes.undecoded ?? changes.queue)
      for (const [id, message] of this.#growing) this.#store(id, message);
    // Older messages from the server are not among them: the server keeps those.
    this.#messages.append(messages.appended.filter(({ sensitive }) => !sensitive));
    // Only what is said keeps a conversation from expiring. A page view does not.
    if (messages.appended.length) changes.time = String(this.#options.now());

    const seen = compareLists(last.seen ?? [], state.seen, String);
    for (const id of seen.removed) this.#seen.remove(id);
    this.#seen.append(seen.appended);
    return Object.assign(changes, this.#messages.takeChanges(), this.#seen.takeChanges());
  }

  #store(id: string, message?: Message): void {
    this.#growing.delete(id);
    if (message && !message.sensitive) this.#messages.replace(message);
    else this.#messages.remove(id);
  }

  /** The first release kept one draft for all tabs. It becomes a draft that any tab can adopt. */
  #withSharedDraft(state: ConversationState, text: unknown): ConversationState {
    this.#changes.draft = null;
    return text && typeof text === 'string'
      ? { ...state, drafts: { ...state.drafts, '': { text } } }
      : state;
  }
}
