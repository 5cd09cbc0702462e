import type { FormValues } from '../../model/outgoing.js';
import type { AdapterRecord } from '../adapter-record.js';

/** The names are those of stored format 1. */
export type TiledeskRecord = AdapterRecord<{
  /** The id of the visitor's Tiledesk account. */
  readonly user: string;
  readonly guest: boolean;
  /** The token that Tiledesk gave a guest. The page's token is never stored. */
  readonly token: string;
  readonly banned: boolean;
  /** The server's id for the conversation. */
  readonly request: string;
  /** The server may have heard of the conversation. */
  readonly begun: boolean;
  /** The server has been asked to create it. */
  readonly opened: boolean;
  /** The server has not yet shown that it takes messages for it. */
  readonly starting: boolean;
  /** It began elsewhere, and its history is not yet here. */
  readonly adopted: boolean;
  readonly department: string;
  /** The answers to the pre-chat form. */
  readonly answers: FormValues;
  /** Whether a bot is there to answer, as of the server's time `staffed`. */
  readonly bot: boolean;
  readonly staffed: number;
  /** The server's time when the conversation was last reopened. */
  readonly reopened: number;
}>;
