import type { Json, JsonObject } from '../../model/json.js';
import { resultOf, resultText } from '../../model/tool-calls.js';
import { Field } from '../field.js';
import { toolList, type Attachment, type Question, type Turn } from '../turns/turn.js';
import { approvalEntries, resumeEntries } from './interrupts.js';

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

/** What the agent said. A call that the page ran is followed by its result. */
export function saidIn({ wire = [], calls = [] }: Turn): Json[] {
  const answered = new Set(wire.map((message) => new Field(message).get('toolCallId').value));
  const results = calls
    .filter(({ call }) => call.runsOn === 'page' && !answered.has(call.id))
    .map((step) => {
      const outcome = resultOf(step);
      const { id } = step.call;
      const error = 'error' in outcome ? outcome.error : undefined;
      return {
        id: `${id}-result`,
        role: 'tool',
        toolCallId: id,
        content: resultText(outcome),
        error,
      };
    });
  return [...wire, ...results];
}

function messagesOf(turn: Turn): readonly Json[] {
  const { id, role, text, files } = turn;
  if (turn.wire) return saidIn(turn);
  const parts = [...files.map(filePart), ...(text ? [{ type: 'text', text }] : [])];
  return parts.length ? [{ id, role, content: files.length ? parts : text }] : [];
}

/** What the newest run left for the next: the agent's `state`, and its open `interrupts`. */
export const carryOf = ({ turns }: Question): Field =>
  new Field(turns.findLast(({ carry }) => carry)?.carry);

export function runInput(question: Question, runId: string): JsonObject {
  const { sessionId, turns, last, about = {} } = question;
  const carry = carryOf(question);
  const interrupts = carry.get('interrupts').items();
  const calls = turns.findLast((turn) => turn.carry)?.calls ?? [];
  const resume = approvalEntries(interrupts, calls) ?? resumeEntries(interrupts, last);
  return {
    threadId: sessionId,
    runId,
    messages: turns.flatMap(messagesOf),
    state: (carry.get('state').value as Json | undefined) ?? {},
    tools: toolList(question.tools),
    context: Object.entries(about).flatMap(([name, value]) =>
      value ? { description: `The ${name}`, value: JSON.stringify(value) } : [],
    ),
    forwardedProps: {},
    resume: resume.length ? resume : undefined,
  };
}
