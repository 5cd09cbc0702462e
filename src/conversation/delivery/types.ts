import type { Adapter, AdapterHost, Closure, Credentials } from '../../model/adapter.js';
import type { Delivery } from '../../model/events.js';
import type { JsonObject } from '../../model/json.js';
import type { Effect } from '../chat.js';
import type { Clock, Timer } from '../clock.js';
import type { FollowUpReducer } from '../state/reduce.js';
import type { ConversationEvent, ConversationState, Sender } from '../state/types.js';

export type ReadCredentials = () => Promise<Credentials>;

/** What the page supplies. `connect` and `decode` may reject, and are then tried again. */
export interface Backend {
  connect(host: AdapterHost, credentials: ReadCredentials): Promise<Adapter>;
  decode(payload: unknown): Promise<Delivery[]>;
  /** The owner's resolver. On `undefined` the adapter is asked. */
  resource(key: string, variables?: JsonObject): Promise<unknown>;
  /** Stands in for the `import()`, which a simulation cannot wait for. */
  importFollowUps?(): Promise<{ followUp: FollowUpReducer }>;
}

export type DeliveryOptions = Backend & Clock;

/** One page's token and headers. Sources with the same key are the same. */
export interface CredentialSource {
  readonly key: string;
  readonly read: ReadCredentials;
}

export interface CredentialSources {
  /** This page's, unless they date from before a sign-out and may not be used unasked. */
  own(): CredentialSource | undefined;
  /** Those of the page where a request was made. Nothing, when that page can no longer give them. */
  of(sender?: Sender): CredentialSource | Promise<CredentialSource | undefined>;
}

/** What an exchange needs of whoever runs it. */
export interface ExchangeOwner {
  readonly credentials: CredentialSources;
  /** The state has changed. The effects are for the page, once that is stored. */
  changed(effects: readonly Effect[]): void;
  /** Resolves when the state has been written, to whether this tab may act on it. */
  save(): Promise<boolean>;
  /** See `AdapterHost.switchTo`. */
  switchTo(conversationId: string): boolean;
  /** See `AdapterHost.closed`. `credentialsKey` tells whose credentials the connection had. */
  onClosure(closure: Closure, credentialsKey?: string): void;
}

/** The running conversation, as its inbox, outbox and connection see it. */
export interface Dispatcher {
  readonly options: DeliveryOptions;
  readonly owner: ExchangeOwner;
  readonly state: ConversationState;
  /** Once it is closed, events are ignored and timers stop. */
  readonly closed: boolean;
  dispatch(event: ConversationEvent, followUp?: FollowUpReducer): void;
  /** Resolves when no reply is awaited or arriving. */
  idle(): Promise<void>;
  createTimer(): Timer;
}
