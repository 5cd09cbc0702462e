import type { AdapterHost, AdapterSettings } from '../model/adapter.js';
import type { Fault, FaultCode } from '../model/fault.js';
import type { JsonObject } from '../model/json.js';
import type { Hello } from './hello.js';

export type Frame = Record<string, unknown>;

/** Joins the events of a stream that has no ids into one message. */
export interface Joiner {
  take(text: string): void;
  /** Ends the message, as the end of its reply does. */
  end(): void;
}

/** One reply, event stream or socket, as `Wire.take` needs it. */
export interface Source {
  /** Ids of the streams that it has begun and not ended. */
  readonly streams: Set<string>;
  /** It outlasts a reply, so only a pause tells that joined tokens have ended. */
  readonly lasting?: boolean;
  /** Set once its events look like tokens. Every later event then waits for it, in order. */
  joiner?: Promise<Joiner>;
  /** Some of its events were tokens, and have been joined. */
  hasJoined?: boolean;
  /** How many very short events have come in a row. */
  shortEvents?: number;
  greeted?(hello: Hello): void;
  /** The server has stored message `id`, or refuses it. Returns whether a send waited for that. */
  answered?(id: string, fault?: Fault): boolean;
  /** The server did not store message `id`, and the conversation that it named was not taken. */
  declined?(id: string): void;
}

/** The host's methods whose order decides the order of the log. */
export type Log = Pick<AdapterHost, 'receive' | 'deliver' | 'resuming'>;

/** The wire, as the code that loads after `hello` needs it. */
export interface GreetedWire {
  readonly host: AdapterHost;
  readonly settings: AdapterSettings;
  readonly overSocket?: boolean;
  readonly hello?: Hello;
  /** How many messages this adapter has begun to send. */
  readonly sends: number;
  /** Sends a request. Its answer comes as any frame does. */
  transmit(frame: JsonObject): Promise<void>;
  /** Whether the widget would move to another of the user's conversations. */
  mayJoin(): boolean;
  cut(source: Source, fault?: FaultCode, ids?: string[]): boolean;
}
