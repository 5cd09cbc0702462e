import type { Block } from './blocks.js';
import type { Button } from './buttons.js';
import type { FaultCode } from './fault.js';
import type { JsonObject } from './json.js';
import { splitReasoning } from './reasoning.js';

export type Author = 'visitor' | 'bot' | 'system';

/** Each version is its messages and all that followed them. The one on show may be missing. */
export interface Versions {
  readonly question?: readonly (readonly Message[])[];
  readonly answer?: readonly (readonly Message[])[];
}

export interface Message {
  readonly id: string;
  readonly from: Author;
  /** Milliseconds since the epoch. It labels a message and never orders it. */
  readonly time: number;
  readonly name?: string;
  readonly avatar?: string;
  readonly blocks: readonly Block[];
  readonly buttons?: readonly Button[];
  /** On the visitor's messages alone. */
  readonly status?: 'sending' | 'sent' | 'failed';
  readonly receipt?: 'delivered' | 'read';
  /** Why the visitor's message failed, or why a streamed reply stopped short. */
  readonly fault?: FaultCode;
  readonly reactions?: { readonly visitor?: string; readonly bot?: string };
  /** Shown, but never written to storage, logs, events or transcripts. */
  readonly sensitive?: boolean;
  /** More of it is on the way. */
  readonly streaming?: boolean;
  /** The visitor pressed Stop before its end. */
  readonly stopped?: boolean;
  /** The page is running tools that it has called, and it goes on afterwards. */
  readonly calling?: boolean;
  /** The id of the question that it answers, where its own id does not tell. */
  readonly replyTo?: string;
  /** On a question that was edited, or answered more than once. */
  readonly versions?: Versions;
  /** Written by a language model, so it can be copied, rated and written again. */
  readonly generated?: boolean;
  readonly vote?: 'up' | 'down';
  /** The label of the button pressed, or `''` for a submitted form. */
  readonly answered?: string;
}

/** Who the visitor is, as far as the owner, a form or the bot has said. */
export interface Visitor {
  readonly id?: string;
  readonly name?: string;
  readonly email?: string;
  /** Anything else that the owner wants the bot to know. */
  readonly data?: JsonObject;
}

/** The text blocks of a message, joined, without a model's reasoning. */
export function textOf(message: Pick<Message, 'blocks'>): string {
  const texts = splitReasoning(message).filter((block) => block.kind === 'text');
  return texts.map(({ text }) => text).join('\n');
}
