import { within } from '../clock.js';
import type { ConversationState } from '../state/types.js';
import { ConversationRecords } from './records.js';
import { EVERY_RECORD, type Records, type StorageOptions } from './types.js';

/** How long storage may stay silent before the chat goes on without waiting for it. */
export const SLOW_STORAGE_MS = 5000;
/** A page that was busy runs its timers before it hears from storage, so it listens a little more. */
const GRACE_MS = 1000;

/** `unstored` is a write that failed or is overdue. `refused` means that the lease is gone. */
export type WriteResult = 'stored' | 'unstored' | 'refused';

/** The work's result, or `undefined` when storage takes too long over it. */
export async function unlessSlow<Value>(
  options: StorageOptions,
  work: Promise<Value>,
): Promise<Value | undefined> {
  return (await within(options, SLOW_STORAGE_MS, work)) ?? within(options, GRACE_MS, work);
}

export interface WriterOptions {
  /** Asked inside each transaction, with the tab that holds the lease. */
  mayWrite(holder: string | undefined): boolean;
  /** Whether the lease is in doubt, so that an overdue write must be waited for. */
  mustWait(): boolean;
  /** An overdue write has ended, and what has changed since can be written. */
  caughtUp(): void;
}

/** Writes one conversation, one transaction at a time. What fails is tried again with the next. */
export class StorageWriter {
  /** The last state that is known to be in storage. */
  stored: ConversationState;
  readonly #options: StorageOptions;
  readonly #owner: WriterOptions;
  #records: ConversationRecords;
  #unsaved: Records = {};
  #overdue = false;

  constructor(records: ConversationRecords, options: StorageOptions, owner: WriterOptions) {
    this.stored = records.state;
    this.#records = records;
    this.#options = options;
    this.#owner = owner;
  }

  /** Nothing of the conversation so far stays in storage after the next write. */
  erase(): void {
    this.#records = new ConversationRecords({}, 0, this.#options);
    this.#unsaved = { [EVERY_RECORD]: null };
  }

  /**
   * Call it again only when it has resolved. With `force` it checks the lease even if nothing has
   * changed. Otherwise it resolves to `undefined` then.
   */
  async write(state: ConversationState, force: boolean): Promise<WriteResult | undefined> {
    const changes = this.#records.takeChanges(state);
    if (!force && !Object.keys(changes).length) return undefined;
    this.#unsaved = { ...this.#unsaved, ...changes };
    if (!this.#options.storage || this.#overdue) return 'unstored';

    const attempt = this.#attempt(state);
    const result = await unlessSlow(this.#options, attempt);
    if (result ?? this.#owner.mustWait()) return attempt;
    this.#overdue = true;
    void attempt.then(() => {
      this.#overdue = false;
      this.#owner.caughtUp();
    });
    return 'unstored';
  }

  /** The records that storage has not confirmed, up to this last state. */
  close(state: ConversationState): Records {
    return { ...this.#unsaved, ...this.#records.takeChanges(state, true) };
  }

  async #attempt(state: ConversationState): Promise<WriteResult> {
    const batch = this.#unsaved;
    let allowed = true;
    const update = (changes: Records): Promise<void> | undefined =>
      this.#options.storage?.update((holder) => {
        allowed = this.#owner.mayWrite(holder);
        return allowed ? changes : undefined;
      });
    try {
      await update(batch);
    } catch {
      // Full storage refuses the new conversation, but it still lets the old one be deleted.
      if (EVERY_RECORD in batch) await update({ [EVERY_RECORD]: null })?.catch(() => undefined);
      return allowed ? 'unstored' : 'refused';
    }
    if (!allowed) return 'refused';
    if (this.#unsaved === batch) this.#unsaved = {};
    this.stored = state;
    return 'stored';
  }
}
