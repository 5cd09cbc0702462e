import type { Adapter, AdapterHost } from '../model/adapter.js';
import type { Delivery } from '../model/events.js';
import type { JsonObject } from '../model/json.js';
import type { PageContext } from '../model/outgoing.js';

/** What the page supplies. `connect` and `decode` may reject, and are then tried again. */
export interface ChatOptions {
  /** A stored conversation that has been quiet for this long is forgotten. */
  readonly maxAgeMs: number;
  /** How many of the newest messages are stored. */
  readonly maxMessages: number;
  connect(host: AdapterHost): Promise<Adapter>;
  decode(payload: unknown): Promise<Delivery[]>;
  /** The owner's resolver. On `undefined` the adapter is asked. */
  resource(key: string, variables?: JsonObject): Promise<unknown>;
  page(): PageContext | undefined;
}

/** Record names and their JSON text. In a write, `null` deletes. */
export type Records = Record<string, string | null>;

/** The record that names the one tab that may write. */
export const LEASE = 'lease';

export interface Disk {
  read(): Promise<Records>;
  /** Reads the lease and writes what `decide` returns, in one transaction. */
  update(decide: (holder: string | undefined) => Records | undefined): Promise<void>;
}

/** Storage that works at once, for the moment when a page goes away. It never throws. */
export interface Notes {
  read(): Records;
  write(changes: Records): void;
}

export interface Tabs {
  post(signal: unknown): void;
  /** Calls back when that tab stops leading, where the browser can tell. Returns its undo. */
  watch(tab: string, gone: () => void): () => void;
  /** Makes `watch` wait for this tab. Returns its undo. */
  hold(tab: string): () => void;
}

/** Everything that the conversation needs from outside. Without a `disk` it lives in memory. */
export interface Deps extends ChatOptions {
  readonly disk?: Disk;
  readonly notes?: Notes;
  readonly tabs?: Tabs;
  /** Fetches the lazy chunk. */
  rare(): Promise<typeof import('./rare.js')>;
  now(): number;
  /** Returns its undo. */
  after(ms: number, task: () => void): () => void;
  id(): string;
  /** How long to wait after this many failures in a row. */
  backOff(failures: number): number;
}

/** One pending task at most. Each call cancels the last one, and a call with no task only that. */
export type Timer = (ms?: number, task?: () => void) => void;

export function createTimer(deps: Deps): Timer {
  let cancel: (() => void) | undefined;
  return (ms = 0, task) => {
    cancel?.();
    cancel = task && deps.after(ms, task);
  };
}
