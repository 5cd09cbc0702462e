import type { Reply } from '../../model/buttons.js';
import { Fault } from '../../model/fault.js';
import type { Json, JsonObject } from '../../model/json.js';
import type { Message, Visitor } from '../../model/message.js';
import type { FormValues, PageContext } from '../../model/outgoing.js';
import type { CallStep } from '../../model/tool-calls.js';
import type { DeclaredTools } from '../../model/tools.js';
import type { Field } from '../field.js';

// What the backends have in common that answer one request with one streamed reply.

export interface Attachment {
  /** A `data:` URL, unless the owner has a place for uploads. */
  readonly url: string;
  readonly name: string;
  readonly mime: string;
}

/** What a reader wants back with later requests. */
export type Kept = {
  /** The reply in the backend's own words, with the tool calls and ids that the log has no use for. */
  readonly wire?: readonly Json[];
  /** What only the next request needs, such as an agent's state. */
  readonly carry?: JsonObject;
};

export interface Turn extends Kept {
  readonly id: string;
  readonly role: 'user' | 'assistant';
  readonly text: string;
  readonly files: readonly Attachment[];
  /** The button or form that this answers. */
  readonly reply?: Reply;
  readonly values?: FormValues;
  /** The steps of a reply that the page ran or the visitor was asked about. */
  readonly calls?: readonly CallStep[];
}

export interface Question {
  readonly sessionId: string;
  /** The conversation so far. It begins with the visitor, and ends with `last` or with `continues`. */
  readonly turns: readonly Turn[];
  readonly last: Turn;
  /** The visitor asks for another reply to `last`. */
  readonly again: boolean;
  /** The reply to `last`, which has waited for its calls and now goes on. */
  readonly continues?: Message;
  readonly tools?: DeclaredTools;
  /** Missing when nothing is known of either. */
  readonly about?: { readonly visitor?: Visitor; readonly page?: PageContext };
}

/** Reads one reply into a `Writer`. */
export interface Reader {
  /** One JSON record. Returns `true` when none can follow. Throws a `Fault` at an error. */
  read(record: Field): boolean | void;
  /** Text that is not JSON, for a backend that may answer so. */
  prose?(text: string): void;
  /** Whether the reply is whole, should the body end here. */
  whole(): boolean;
  /** Called once, however the reply ends. With `isComplete`, it was neither cut nor stopped. */
  end?(isComplete?: boolean): Kept | void;
}

/** The reply that goes on, as it has been so far in the backend's own words. */
export const continuedTurn = ({
  continues,
  turns,
}: Pick<Question, 'continues' | 'turns'>): Turn | undefined =>
  continues && turns.findLast(({ role }) => role === 'assistant');

/** The page's tools, as a list with a schema for each. */
export const toolList = (tools: DeclaredTools = {}): JsonObject[] =>
  Object.entries(tools).map(([name, tool]) => ({
    name,
    description: tool?.description ?? '',
    parameters: tool?.parameters ?? { type: 'object', properties: {} },
  }));

/** Streamed text exactly as sent, since a line end may be split between two pieces. */
export function pieceOf(field: Field): string {
  return typeof field.value === 'string' ? field.value : (field.text() ?? '');
}

/** An error that a backend reports inside a reply, as text or as `{message, code}`. */
export function reported(error: Field): Fault {
  const { value } = error;
  const words = ['message', 'code', 'type'].map((key) => error.get(key).value);
  const [message, ...codes] = (typeof value === 'string' ? [value] : words).map((word) =>
    typeof word === 'string' || typeof word === 'number' ? String(word) : '',
  );
  const code = codes.find((each) => each && !/error$/i.test(each));
  const cause = `${message?.slice(0, 500) || 'an error'}${code ? ` (${code})` : ''}`;
  const busy = /\b429\b|rate.?limit|overloaded|too many requests/i.test(`${cause} ${codes.join()}`);
  return new Fault(busy ? 'busy' : 'server', `The backend reports: ${cause}`);
}
