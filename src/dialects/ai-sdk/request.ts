import type { Json, JsonObject } from '../../model/json.js';
import type { Question, Turn } from '../turns/turn.js';

/** One part of a UI message. */
export type Part = Record<string, Json | undefined> & { text?: string; approval?: JsonObject };

export type UiMessage = { id: string; role: string; parts: Part[] };

/** Version 0.1 stored a call that the server had decided by itself without that decision. */
function withDecision(part: Part): Part {
  const isUndecided = part.state !== 'approval-requested' && part.approval?.approved === undefined;
  if (!part.approval || !isUndecided) return part;
  return { ...part, approval: { ...part.approval, approved: part.state !== 'output-denied' } };
}

function messageOf({ id, role, wire, files, text }: Turn): UiMessage {
  const kept = wire?.[0] as Partial<UiMessage> | undefined;
  if (Array.isArray(kept?.parts)) return { id, role, ...kept, parts: kept.parts.map(withDecision) };
  const parts = files.map(({ url, name, mime }): Part => ({
    type: 'file',
    mediaType: mime,
    url,
    filename: name,
  }));
  return { id, role, parts: text ? [...parts, { type: 'text', text }] : parts };
}

/** Answers the tool calls that wait for approval. With no answer, they are denied for good. */
function decide(message: UiMessage, approved?: boolean): UiMessage {
  const state = approved === undefined ? 'output-denied' : 'approval-responded';
  const parts = message.parts.map((part) =>
    part.state === 'approval-requested'
      ? { ...part, state, approval: { ...part.approval, approved: !!approved } }
      : part,
  );
  return { ...message, parts };
}

/** The reply that this question allows or declines, and that the server will go on with. */
export function continued({ turns, last, again }: Question): UiMessage | undefined {
  // Regenerate never runs an approved tool a second time without asking.
  if (again || last.reply?.dialect !== 'ai-sdk') return undefined;
  const asked = turns.findLast(({ wire }) => wire);
  return asked && decide(messageOf(asked), last.reply.value === true);
}

export function chatRequest(question: Question, model?: string): JsonObject {
  const { sessionId, turns, again, about } = question;
  const answer = continued(question);
  const messages: UiMessage[] = [];
  const ids = new Set<string>();
  for (const message of [...turns.map((turn) => decide(messageOf(turn))), answer ?? []].flat()) {
    // A reply that went on replaces its first half, and the press of the button in between.
    const at = ids.has(message.id) ? messages.findLastIndex(({ id }) => id === message.id) : -1;
    if (at >= 0) messages.length = at;
    else if (!message.parts.length) continue;
    ids.add(message.id);
    messages.push(message);
  }
  const trigger = again ? 'regenerate-message' : 'submit-message';
  return {
    id: sessionId,
    messages,
    trigger,
    messageId: answer?.id,
    model,
    ...(about as JsonObject),
  };
}
