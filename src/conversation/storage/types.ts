import type { Clock } from '../clock.js';
import type { ConversationState } from '../state/types.js';

/** The format of what is stored. A database of a later format is left alone. */
export const FORMAT = 1;

/** Record names and their JSON text. In a write, `null` deletes. */
export type Records = Record<string, string | null>;

/** The record that names the one tab that may write. */
export const LEASE = 'lease';

/** Deleting this name deletes every record but the lease, before the rest of the write. */
export const EVERY_RECORD = '*';

/** Where one conversation is kept. */
export interface RecordStorage {
  read(): Promise<Records>;
  /** Reads the lease and writes what `decide` returns, in one transaction. */
  update(decide: (holder: string | undefined) => Records | undefined): Promise<void>;
  /** Only some storage can keep files. Deleting `EVERY_RECORD` deletes them too, as does writing none. */
  readonly files?: {
    read(name: string): Promise<File[]>;
    write(name: string, files: readonly File[]): Promise<void>;
  };
}

/** Storage that works at once, for the moment when a page goes away. It never throws. */
export interface SyncStorage {
  read(): Records;
  write(changes: Records): void;
}

export interface StorageOptions extends Clock {
  /** A stored conversation that has been quiet for this long is forgotten. */
  readonly maxAgeMs: number;
  /** How many of the newest messages are stored. */
  readonly maxMessages: number;
  /** Without it, the conversation lives in memory. */
  readonly storage?: RecordStorage;
  readonly handoffs?: SyncStorage;
  /** What a conversation begins with when nothing of it is stored. */
  readonly seed?: Partial<ConversationState>;
}
