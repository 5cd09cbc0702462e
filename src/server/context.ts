import type { Logger } from './log.js';
import type { Metrics } from './metrics.js';
import type { Settings } from './settings.js';
import type { Store } from './store/store.js';

/** What every part of one relay shares. */
export interface RelayContext {
  /** Read it at each use: it is replaced once a data folder has opened. */
  store: Store;
  readonly log: Logger;
  readonly settings: Settings;
  readonly metrics: Metrics;
  /** Users can sign in, so both sides of a conversation are kept. */
  readonly keepsHistory: boolean;
  /** New messages and connections are refused. */
  stopping: boolean;
  /** The store is closed, so every request is refused. */
  closed: boolean;
}
