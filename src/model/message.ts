import type { Block } from './blocks.js';
import type { Button } from './buttons.js';
import type { FaultCode } from './fault.js';
import type { JsonObject } from './json.js';
import { splitReasoning } from './reasoning.js';

export type Author = 'visitor' | 'bot' | 'system';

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
