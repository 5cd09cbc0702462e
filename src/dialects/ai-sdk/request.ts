import type { Json, JsonObject } from '../../model/json.js';
import { resultOf, type CallStep } from '../../model/tool-calls.js';
import { continuedTurn, toolList, type Question, type Turn } from '../turns/turn.js';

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

/** A call with what the page returned, or with the visitor's answer. No answer denies it for good. */
function settled(part: Part, step: CallStep | undefined, approved?: boolean): Part {
  if (part.state === 'approval-requested') {
    const state = approved === undefined ? 'output-denied' : 'approval-responded';
    return { ...part, state, approval: { ...part.approval, approved: !!approved } };
  }
  if (part.state !== 'input-available') return part;
  const outcome = resultOf(step);
  return 'error' in outcome
    ? { ...part, state: 'output-error', errorText: outcome.error }
    : { ...part, state: 'output-available', output: outcome.result };
}

/** `answerTo` gives the approvals that the server is now to act on. */
function settledMessage(
  turn: Turn,
  answerTo?: (step?: CallStep) => boolean | undefined,
): UiMessage {
  const message = messageOf(turn);
  const parts = message.parts.map((part) => {
    const step = turn.calls?.find(({ call }) => call.id === part.toolCallId);
    return settled(part, step, answerTo?.(step));
  });
  return { ...message, parts };
}

/** The reply that the server will go on with, now that its calls are answered. */
export function continued(question: Question): UiMessage | undefined {
  const { turns, last, again } = question;
  const turn = continuedTurn(question);
  if (turn) return settledMessage(turn, (step) => step?.call.approved);
  // Version 0.1 asked with two buttons under the reply, which a stored conversation may still have.
  // Regenerate never runs an approved tool a second time without asking.
  if (again || last.reply?.dialect !== 'ai-sdk') return undefined;
  const asked = turns.findLast(({ wire }) => wire);
  return asked && settledMessage(asked, () => last.reply?.value === true);
}

export function chatRequest(question: Question, model?: string): JsonObject {
  const { sessionId, turns, again, about, tools } = question;
  const answer = continued(question);
  const messages: UiMessage[] = [];
  const ids = new Set<string>();
  for (const message of [...turns.map((turn) => settledMessage(turn)), answer ?? []].flat()) {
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
    tools:
      tools &&
      Object.fromEntries(toolList(tools).map(({ name, ...tool }) => [name as string, tool])),
    ...(about as JsonObject),
  };
}
