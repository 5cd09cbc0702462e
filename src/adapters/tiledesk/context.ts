import type { AdapterHost, AdapterSettings } from '../../model/adapter.js';
import type { Account } from './account.js';
import type { TiledeskRecord } from './record.js';

/** One conversation of one signed-in visitor, for as long as one MQTT connection lasts. */
export interface SessionContext {
  readonly host: AdapterHost;
  readonly settings: AdapterSettings;
  readonly record: TiledeskRecord;
  readonly account: Account;
  /** The server's id for the conversation. */
  readonly requestId: string;
  /** Aborts when the connection ends. */
  readonly signal: AbortSignal;
}
