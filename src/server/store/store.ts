/** A frame for the visitor, as the log keeps it. */
export interface Entry {
  /**
   * A `notice`, such as typing, is of the moment and has no id. A `failure` lasts as a reply does,
   * and has the id of the visitor's message that the bot failed on.
   */
  readonly part: 'whole' | 'delta' | 'done' | 'notice' | 'failure';
  readonly id: string;
  readonly time: number;
  /** JSON text, ready to send. */
  readonly frame: string;
}

/** Whether this entry is the last word under its id, so that a cursor may rest on it. */
export const isFinal = ({ part }: Entry): boolean => part !== 'delta' && part !== 'notice';

/** A visitor's message that this instance has the sole right to hand to the bot. */
export interface Job {
  readonly conversationId: string;
  readonly message: string;
  /** From 1. It rises when an instance stops before finishing the job. */
  readonly attempt: number;
  /** What the last `append` for this message recorded, in an earlier attempt. */
  readonly progress?: string;
}

export interface Follower {
  /** Called once, first, with the log so far. */
  history(entries: readonly Entry[]): void;
  /** Each later entry, once and in order. */
  entry(entry: Entry): void;
  /** Entries may have been missed, and no more will come. */
  lost(): void;
}

export interface StoredFile {
  readonly type: string;
  readonly bytes: Buffer;
}

/** Calls on one store take effect in the order in which they are made. */
export interface Store {
  /** Queues a visitor's message for the bot, unless its id was seen before. */
  accept(
    conversationId: string,
    id: string,
    message: string,
  ): Promise<'stored' | 'repeat' | 'full'>;
  /** The oldest queued message, unless another instance is at work on this conversation. */
  take(conversationId: string): Promise<Job | undefined>;
  /** Removes the job's message, and takes the next. */
  finish(job: Job): Promise<Job | undefined>;
  /** Gives the job up unfinished, for any instance to take. */
  release(job: Job): Promise<void>;
  /** Conversations with queued messages that no instance is at work on. */
  abandoned(): Promise<string[]>;
  /**
   * Adds to the log and tells every follower. `progress` belongs to the job that this instance
   * holds, and is stored in the same step; if the job was lost, nothing is, and this gives false.
   */
  append(conversationId: string, entry: Entry, progress?: string): Promise<boolean>;
  /** Returns the way to stop following. */
  follow(conversationId: string, follower: Follower): () => void;
  has(conversationId: string): Promise<boolean>;
  get(conversationId: string, key: string): Promise<string | undefined>;
  set(conversationId: string, key: string, value: string | undefined): Promise<void>;
  putFile(id: string, file: StoredFile): Promise<void>;
  getFile(id: string): Promise<StoredFile | undefined>;
  /** Counts one use. Resolves to 0, or past `most` in this window to the ms until the next. */
  limit(name: string, most: number, windowMs: number): Promise<number>;
  /** Rejects when the store cannot be reached. */
  ping(): Promise<void>;
  close(): Promise<void>;
}

export const storeLimits = {
  /** Messages of one conversation that wait for the bot. */
  queued: 1000,
  /** The latest ids of a visitor's messages, by which a repeat is known. */
  ids: 1000,
  /** One conversation's log. Past it the oldest entries go. */
  logBytes: 4_000_000,
  /** What an entry costs beside its frame. */
  entryBytes: 100,
} as const;
