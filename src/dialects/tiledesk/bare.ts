import type { Delivery } from '../../model/events.js';
import { isRecord } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import type { Field } from '../field.js';

const mayNeedReading = /[\\\r]|^(\*\s|td)/im;

/**
 * A short cut for the commonest payload, an id and a text without tags, which then costs no
 * questions from any dialect. A test holds it to the result of the long way.
 */
export function decodeBareText({ value, problems }: Field): Delivery | undefined {
  if (!isRecord(value)) return undefined;
  for (const key in value) {
    if (key !== 'text' && key !== 'id' && (key !== 'type' || value.type !== 'text'))
      return undefined;
  }
  const { id } = value;
  const text =
    typeof value.text === 'string' && value.text.length <= limits.textChars && value.text.trim();
  if (!text || mayNeedReading.test(text)) return undefined;
  if (id !== undefined && (typeof id !== 'string' || !/^\S{1,200}$/.test(id))) return undefined;
  const message = { id, blocks: [{ kind: 'text', text } as const] };
  return { id, events: [{ type: 'message', message }], problems };
}
