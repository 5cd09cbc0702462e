import type { Delivery } from '../../model/events.js';
import { limits } from '../../model/limits.js';
import { textOf, type Message } from '../../model/message.js';
import type { Field } from '../field.js';

interface Entry {
  readonly from: 'visitor' | 'bot';
  readonly text: string;
}

function readEntry(item: Field): Entry | [] {
  const kind = item.get('id').items().at(-1)?.text() ?? '';
  const content = item.get('kwargs').get('content');
  const parts = Array.isArray(content.value)
    ? content.items().map((part) => part.get('text'))
    : [content];
  const text = parts
    .map((part) => part.text() ?? '')
    .join('')
    .trim();
  // The memory also holds the system prompt and what tools returned.
  if (!text || !/^(Human|AI)Message/.test(kind)) return [];
  return { from: kind.startsWith('Human') ? 'visitor' : 'bot', text };
}

/** Where the log's part of the session begins. Entries have no ids, so the visitor's words tell. */
function overlapAt(entries: readonly Entry[], log: readonly Message[]): number {
  const unmatched = new Map<string, number>();
  for (const message of log) {
    const text = textOf(message).trim();
    if (message.status === 'sent') unmatched.set(text, (unmatched.get(text) ?? 0) + 1);
  }
  let start = entries.length;
  let later: string | undefined;
  for (const [at, { from, text }] of [...entries.entries()].reverse()) {
    if (from !== 'visitor') continue;
    const count = unmatched.get(text) ?? 0;
    // Regenerate asks the same thing twice, and the log has it once.
    if (count > 0 || text === later) start = at;
    later = start === at ? text : undefined;
    unmatched.set(text, count - 1);
  }
  return start;
}

/** The messages of a `loadPreviousSession` answer that come before everything in the log. */
export function earlierThan(log: readonly Message[], session: Field): Delivery[] {
  const entries = session.get('data').items(limits.payloads).flatMap(readEntry);
  return entries.slice(0, overlapAt(entries, log)).map(({ from, text }, at) => {
    const blocks = [{ kind: 'text', text, literal: from === 'visitor' } as const];
    const message = { id: `earlier-${at}`, from, time: log[0]?.time, blocks };
    return { past: true, events: [{ type: 'message', message }] };
  });
}
