import type { Entry, ListedConversation, NewFile, Store, StoredFile } from './store.js';

/** What a store in one process knows of a conversation without reading its log. */
export interface ConversationState {
  readonly id: string;
  /** Messages that wait for the bot, the one being answered first. */
  readonly queue: string[];
  /** How many of those the visitor has stopped. */
  stopped: number;
  /** The latest ids of the visitor's messages, oldest first. */
  readonly ids: Set<string>;
  /** For each open stream, the escaped text that came after its first delta. */
  readonly streams: Map<string, { text: string; bytes: number }>;
  /** The first message in the queue is with the bot. */
  taken: boolean;
  attempt: number;
  progress: string | undefined;
  logBytes: number;
  dropped: string | undefined;
  user: string | undefined;
  title: string | undefined;
  preview: string | undefined;
  ended: boolean;
  /** It was deleted, and this empty record keeps a late reply from bringing it back. */
  removed: boolean;
  changed: number;
  expires: number;
}

export function emptyState(id: string): ConversationState {
  return {
    id,
    queue: [],
    stopped: 0,
    ids: new Set(),
    streams: new Map(),
    taken: false,
    attempt: 0,
    progress: undefined,
    logBytes: 0,
    dropped: undefined,
    user: undefined,
    title: undefined,
    preview: undefined,
    ended: false,
    removed: false,
    changed: 0,
    expires: 0,
  };
}

/** An acknowledged message waits for the bot however old its conversation is. */
export const isExpired = ({ expires, queue }: ConversationState): boolean =>
  !queue.length && expires <= Date.now();

/**
 * Where `LocalStore` keeps its data: in memory, or in SQLite. The store changes a state itself, and
 * then tells the tables what it did.
 */
export interface Tables<State extends ConversationState> extends Pick<
  Store,
  'name' | 'readFile' | 'usage' | 'checkWritable' | 'scrub' | 'purge' | 'close'
> {
  /** Conversations whose messages wait, and that nobody is at work on. */
  readonly abandoned: Set<string>;
  /** Set by the store. Called when changes were lost, so that no job or subscriber can go on. */
  onRollback?: () => void;

  find(id: string): State | undefined;
  create(id: string): State;
  save(state: State): void;
  /** Deletes the conversation and its files. */
  erase(state: State): void;
  ownedBy(user: string, most: number): ListedConversation[];
  /** The conversation has a user now, so its files last until `filesExpire`. */
  claimed(state: State, user: string, filesExpire: number): void;
  /** Whether another message fits. */
  makeRoom(): boolean;

  addMessage(state: State, id: string, message: string): void;
  removeMessage(state: State, message: string): void;

  entries(state: State): Entry[];
  addEntry(state: State, entry: Entry): void;
  /** Deletes the oldest entry and returns it, unless it is the only one. */
  dropOldest(state: State): Entry | undefined;
  addStreamText(state: State, id: string, text: string): void;
  /** Joins all the text to the stream's first delta. False when that is no longer in the log. */
  closeStream(state: State, id: string, text: string): boolean;

  getValue(state: State, key: string): string | undefined;
  setValue(state: State, key: string, value: string | undefined): void;
  values(state: State): Record<string, string>;

  putFile(state: State, file: NewFile, chunks: AsyncIterable<Buffer>): Promise<void>;
  getFile(id: string): StoredFile | undefined;
  filesOf(state: State): StoredFile[];

  limit(name: string, most: number, windowMs: number, cost: number): number;
  acquire(name: string, most: number): (() => void) | undefined;

  /** Resolves to `result` once all changes so far would survive a crash, and else rejects. */
  committed<Result>(result: Result): Promise<Result>;
  /** Runs the task once the changes so far would survive a crash. Tasks run in order. */
  afterCommit(task: () => void): void;
}
