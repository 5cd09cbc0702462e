import type { Json } from '../../model/json.js';
import type { Conversation, Handler, Turn, VisitorMessage } from '../conversation.js';
import type { Keys, SettingsOf } from '../config-keys.js';
import type { Logger } from '../log.js';
import type { Store } from '../store/store.js';

export interface FetchOptions {
  /** `POST` when there is a body, else `GET`. */
  readonly method?: string;
  readonly headers?: Readonly<Record<string, string>>;
  /** Sent as `application/json` unless the headers say otherwise. */
  readonly body?: string;
  /** Give the turn's signal. */
  readonly signal?: AbortSignal;
  /** Called when the response begins, and at each chunk of its body. */
  readonly onActivity?: () => void;
}

/** A file that a visitor has uploaded. */
export interface Upload {
  readonly id: string;
  readonly type: string;
  readonly size: number;
  read(): Promise<Buffer>;
}

/** What a bot that `generates` is told beside the message. */
export interface ModelCall {
  /** Aborts at the visitor's Stop, which may have come while the message waited. */
  readonly stopped: AbortSignal;
  /** Who the call is counted against. */
  readonly accounts: readonly string[];
}

/** What the relay provides to a connector. */
export interface ConnectorHost {
  /**
   * Reaches only the origins of the connector's `url` and `origins` keys, redirects included.
   * Rejects with a `Fault`, as does a body that stalls or grows too large. Any status resolves.
   */
  fetch(url: string | URL, options?: FetchOptions): Promise<Response>;
  /** Whether `fetch` may call this URL. */
  allows(url: string | URL): boolean;
  /** `undefined` when there is no such conversation, or it has expired. */
  conversation(id: string): Promise<Conversation | undefined>;
  /** Hands a message to the owner's handler and sends its reply. False when there is no handler. */
  pass(message: VisitorMessage, turn: Turn): Promise<boolean>;
  /** Counters and slots, which all instances share. */
  readonly limit: Store['limit'];
  readonly acquire: Store['acquire'];
  /** Logs a failure that came after `message` settled, and gives the visitor its plain sentence. */
  fail(conversation: Conversation, error: unknown): void;
  /** The file behind a URL that the relay's upload route gave out. */
  upload(url: string): Promise<Upload | undefined>;
  /** The absolute URL of a route's path, for telling the bot where to reply. */
  routeUrl(path: string): string;
  readonly log: Logger;
}

/** What is known of a request before its body is read. */
export interface RouteHead {
  /** The path's `:name` parts, decoded. */
  readonly params: Readonly<Record<string, string | undefined>>;
  readonly query: URLSearchParams;
  /** Names are in lower case. */
  readonly headers: Readonly<Record<string, string | undefined>>;
}

export interface RouteRequest extends RouteHead {
  readonly text: string;
  /** `undefined` when the body is not JSON. */
  readonly json: unknown;
}

export interface RouteResponse {
  /** 200 by default. */
  readonly status?: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly json?: Json;
}

type Credentials = readonly [given: string | undefined, expected: string | undefined];

/** A POST route on which the bot speaks unasked. */
export interface Route {
  /** Below `/bot`: `/userlike` is served at `/bot/userlike`. It may hold `:name` parts. */
  readonly path: string;
  /** The relay compares the two in constant time. Unless both exist and match, it answers 401. */
  credentials(request: RouteHead): Credentials | Promise<Credentials>;
  handle(request: RouteRequest): Promise<RouteResponse>;
}

export interface Bot {
  /**
   * Gets each message in order; the next waits until this one settles. What it throws is logged
   * and the visitor gets a plain sentence, so an error's message holds no text or secret.
   * `onActivity` tells that the bot is not silent, though there is nothing to send yet.
   */
  readonly message: (
    message: VisitorMessage,
    turn: Turn,
    onActivity: () => void,
    call?: ModelCall,
  ) => ReturnType<Handler>;
  /** The bot replies before `message` settles. If it has sent nothing by then, typing is turned off. */
  readonly answersInTurn?: boolean;
  /** A language model, which heeds its `ModelCall` and a message's `attributes.repeats`. */
  readonly generates?: boolean;
  /** It would never see a file, so the visitor gets no attach button. */
  readonly textOnly?: boolean;
  readonly routes?: readonly Route[];
}

/** One kind of bot. Its keys are `bot.<key>`, `--bot-<key>` and `TESSERA_BOT_<KEY>`. */
export interface Connector<Declared extends Keys = Keys> {
  readonly keys: Declared;
  /** Gets checked settings. For a rule that spans keys it throws a `ConfigError`. */
  create(settings: SettingsOf<Declared>, host: ConnectorHost): Bot;
}

/** Infers the type of the settings from the keys. */
export function defineConnector<const Declared extends Keys>(
  connector: Connector<Declared>,
): Connector<Declared> {
  return connector;
}
