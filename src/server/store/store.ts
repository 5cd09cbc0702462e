/** What a user's list of conversations shows. The first title stays, and the latest preview. */
export interface Summary {
  readonly title?: string;
  readonly preview?: string;
  readonly ended?: boolean;
}

/** A frame for the visitor, as the log keeps it. */
export interface Entry {
  /**
   * A `notice`, such as typing, has no id and is replayed only while it is recent. A `failure` has
   * the id of the visitor's message that the bot failed on. A `visitor` entry is a copy of such a
   * message, for the user's other devices.
   */
  readonly part: 'whole' | 'delta' | 'done' | 'notice' | 'failure' | 'visitor';
  readonly id: string;
  readonly time: number;
  /** JSON text, ready to send. */
  readonly frame: string;
  /** Left out of history and exports, and deleted after `expireMs` whoever owns the conversation. */
  readonly secret?: boolean;
}

export interface NewEntry extends Entry {
  /** A delta's text. Only a stream's first delta becomes an entry, and the others are joined to it. */
  readonly text?: string;
  readonly summary?: Summary;
}

/** Whether this is the last entry under its id, so that a widget may resume after it. */
export const isFinal = ({ part }: Entry): boolean => part !== 'delta' && part !== 'notice';

export interface Log {
  readonly entries: readonly Entry[];
  /** Set once old entries were deleted for room: the id of the last one, or `''` for a stream's text. */
  readonly dropped?: string;
}

/** A visitor's message that this instance has the sole right to hand to the bot. */
export interface Job {
  readonly conversationId: string;
  readonly message: string;
  /** From 1. It rises when an instance stops before finishing the job. */
  readonly attempt: number;
  /** What the last `append` for this message recorded, in an earlier attempt. */
  readonly progress?: string;
}

export interface Subscriber {
  /** Called once, first, with the log so far. */
  log(log: Log): void;
  /** Each later entry, once and in order. */
  entry(entry: Entry): void;
  /** The conversation has just become this user's. */
  claimed(user: string): void;
  /** The conversation has just been deleted. */
  removed(): void;
  /** Entries may have been missed, and no more will come. */
  lost(): void;
}

export interface ListedConversation extends Summary {
  readonly id: string;
  /** Of its last change. */
  readonly time: number;
}

export interface StoredFile {
  readonly id: string;
  readonly type: string;
  readonly size: number;
}

export interface NewFile {
  readonly id: string;
  readonly conversationId: string;
  readonly type: string;
}

export interface Usage {
  readonly bytes: number;
  /** The room for files, which is kept apart so that uploads never crowd out messages. */
  readonly fileCapacity: number;
  readonly fileBytesFree: number;
}

export interface Retention {
  /** A guest's conversation is deleted this long after its last change, and a file after its upload. */
  readonly expireMs: number;
  /** The same for a signed-in user's. */
  readonly historyMs: number;
}

/** Calls on one store take effect in the order in which they are made. */
export interface Store {
  readonly name: 'memory' | 'sqlite' | 'redis';

  /** Queues a visitor's message for the bot and logs `copy`, unless the id was seen before. */
  accept(
    conversationId: string,
    id: string,
    message: string,
    copy?: NewEntry,
  ): Promise<'stored' | 'repeat' | 'full'>;
  /** Those of the ids that `accept` has not seen. */
  missing(conversationId: string, ids: readonly string[]): Promise<string[]>;
  /** The oldest queued message, unless another instance is at work on this conversation. */
  take(conversationId: string): Promise<Job | undefined>;
  /** Removes the job's message, and takes the next. */
  finish(job: Job): Promise<Job | undefined>;
  /** Asks that what has been deleted also leave the store's files soon, where the store can do that. */
  scrub(): void;
  /** Like `scrub`, but at once. Resolves when it is done. */
  purge(): Promise<void>;
  /** Gives the job up unfinished, for any instance to take. */
  release(job: Job): Promise<void>;
  /** Conversations with queued messages that no instance is at work on. */
  abandoned(): Promise<string[]>;
  /** Marks every message that is queued now, the one being answered included. */
  stop(conversationId: string): Promise<void>;
  /** Whether the job's message is so marked, or the job is no longer this instance's. */
  isStopped(job: Job): Promise<boolean>;

  /**
   * Adds to the log and tells every subscriber. `progress` belongs to the job that this instance
   * holds, and is stored in the same step. If the job was lost or the conversation was removed,
   * nothing is stored, and this gives false.
   */
  append(conversationId: string, entry: NewEntry, progress?: string): Promise<boolean>;
  read(conversationId: string): Promise<Log>;
  /** Returns the way to unsubscribe. */
  subscribe(conversationId: string, subscriber: Subscriber): () => void;

  has(conversationId: string): Promise<boolean>;
  get(conversationId: string, key: string): Promise<string | undefined>;
  set(conversationId: string, key: string, value: string | undefined): Promise<void>;
  values(conversationId: string): Promise<Record<string, string>>;
  /** Deletes a conversation with its files. The bot's writes are then ignored until the visitor writes. */
  remove(conversationId: string): Promise<void>;
  /** Whether it was deleted and has had no message since. The store forgets this when it would have expired. */
  wasRemoved(conversationId: string): Promise<boolean>;

  ownerOf(conversationId: string): Promise<string | undefined>;
  /** Gives a new or a guest's conversation to the user. Resolves to its owner, who may be another. */
  claim(conversationId: string, user: string): Promise<string>;
  /** The newest first. */
  conversationsOf(user: string, most: number): Promise<ListedConversation[]>;

  /** Keeps nothing if `chunks` throws. */
  putFile(file: NewFile, chunks: AsyncIterable<Buffer>): Promise<void>;
  getFile(id: string): Promise<StoredFile | undefined>;
  /** The bytes from `start` up to but not including `end`, read only as they are asked for. */
  readFile(file: StoredFile, start: number, end: number): AsyncIterable<Buffer> | Iterable<Buffer>;
  filesOf(conversationId: string): Promise<StoredFile[]>;

  /**
   * Adds `cost` to the counter `name`, and resolves to 0. If the counter would exceed `most`, it is
   * left as it is, and this resolves to the milliseconds until it resets.
   */
  limit(name: string, most: number, windowMs: number, cost?: number): Promise<number>;
  /** Takes one of `most` slots under this name. Resolves to the way to give it back, if one was free. */
  acquire(name: string, most: number): Promise<(() => void) | undefined>;

  usage(): Promise<Usage>;
  /** Rejects when the store cannot be reached. */
  ping(): Promise<void>;
  /** Rejects unless a message could be stored now. */
  checkWritable(): Promise<void>;
  close(): Promise<void>;
}

export const storeLimits = {
  /** Messages of one conversation that wait for the bot. */
  queued: 1000,
  /** The latest ids of a visitor's messages, by which a repeat is known. */
  ids: 1000,
  /** One conversation's log. Past it the oldest entries go. */
  logBytes: 4_000_000,
  /** The text kept of one stream, which is more than the widget shows of one message. */
  streamBytes: 3_000_000,
  /** What an entry costs beside its frame. */
  entryBytes: 100,
  /** What a conversation or a file costs when it is empty. */
  recordBytes: 1000,
  /** One read of a file, which is all that a stalled download holds. */
  chunkBytes: 65_536,
} as const;
