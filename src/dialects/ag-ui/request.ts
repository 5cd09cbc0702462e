import type { Json, JsonObject } from '../../model/json.js';
import { Field } from '../field.js';
import type { Attachment, Question, Turn } from '../turns/turn.js';
import { resumeEntries } from './interrupts.js';

function filePart({ url, name, mime }: Attachment): JsonObject {
  const inline = url.startsWith('data:');
  return {
    type: /^(image|audio|video)(?=\/)/.exec(mime)?.[0] ?? 'document',
    source: {
      type: inline ? 'data' : 'url',
      value: inline ? url.slice(url.indexOf(',') + 1) : url,
      mimeType: mime,
    },
    metadata: { filename: name },
  };
}

function messagesOf({ id, role, text, files, wire }: Turn): readonly Json[] {
  const parts = [...files.map(filePart), ...(text ? [{ type: 'text', text }] : [])];
  return wire ?? (parts.length ? [{ id, role, content: files.length ? parts : text }] : []);
}

/** What the newest run left for the next: the agent's `state`, and its open `interrupts`. */
export const carryOf = ({ turns }: Question): Field =>
  new Field(turns.slice(0, -1).findLast(({ carry }) => carry)?.carry);

export function runInput(question: Question, runId: string): JsonObject {
  const { sessionId, turns, last, about = {} } = question;
  const carry = carryOf(question);
  const resume = resumeEntries(carry.get('interrupts').items(), last);
  return {
    threadId: sessionId,
    runId,
    messages: turns.flatMap(messagesOf),
    state: (carry.get('state').value as Json | undefined) ?? {},
    tools: [],
    context: Object.entries(about).flatMap(([name, value]) =>
      value ? { description: `The ${name}`, value: JSON.stringify(value) } : [],
    ),
    forwardedProps: {},
    resume: resume.length ? resume : undefined,
  };
}
