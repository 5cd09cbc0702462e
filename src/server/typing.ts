import { decodeAll } from '../dialects/all.js';
import type { ChatEvent } from '../model/events.js';
import type { Entry } from './store/store.js';

const isAnswer = (event: ChatEvent): boolean =>
  event.type === 'message'
    ? (event.message.from ?? 'bot') === 'bot'
    : event.type === 'delta' || event.type === 'typing';

/** A reply that the handler gave as words, in which no line can be a tag of the microlanguage. */
const plainWords = /^\{"type":"text","text":"(?!td)\p{L}[^"\\]*","id":"[^"\\]*"\}$/iu;

/** Whether this part of an answer is sure to end, or take over, the dots that the widget shows. */
export function endsWaiting({ part, id, frame }: Entry, messageId: string): boolean {
  if (part === 'failure') return true;
  // An id that the bot chose may be one that the widget has seen, and drops.
  if (id && !id.startsWith(`${messageId}.`)) return false;
  // Decoding costs a third as much as all the rest of relaying a message.
  if (plainWords.test(frame)) return true;
  return decodeAll(JSON.parse(frame)).some(({ events }) => events.some(isAnswer));
}
