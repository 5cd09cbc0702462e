import { isRecord } from '../../model/json.js';
import { Refusal } from '../requests.js';
import { conversationIdPattern } from '../stored-conversation.js';

export type Frame = Record<string, unknown>;

export function readConversationId(value: unknown): string {
  if (typeof value === 'string' && conversationIdPattern.test(value)) return value;
  throw new Refusal(400, 'conversationId: expected 16 to 128 random letters, digits, - or _.');
}

export function readFrame(json: unknown): Frame {
  if (isRecord(json)) return json;
  throw new Refusal(400, 'Expected a JSON object.');
}

export function readId(id: unknown): string | undefined {
  const text = typeof id === 'number' ? String(id) : id;
  return typeof text === 'string' && text && text.length <= 128 ? text : undefined;
}

/** A flag of a frame or of a query. */
export const isOn = (value: unknown): boolean => value === true || value === 'true';
