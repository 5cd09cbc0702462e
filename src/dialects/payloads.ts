import type { Delivery } from '../model/events.js';
import type { Problem } from '../model/fault.js';
import { causeOf, isRecord, parseJson, type Json } from '../model/json.js';
import { limits } from '../model/limits.js';
import type { DecodeOptions, Dialect } from './dialect.js';
import { Field } from './field.js';
import { ModuleNeeded } from './first-use.js';

/** What a text stands for: the payloads that it spells in JSON, or else itself. */
function readText(whole: Field, text: string): unknown {
  if (text.length > limits.payloadChars) {
    return whole.report(`longer than ${limits.payloadChars} characters, so it is left out`);
  }
  const json = /^\s*[[{]/.test(text) ? parseJson(text) : undefined;
  if (json === undefined && /^[\s[]*\{\s*"/.test(text)) {
    return whole.report('starts as JSON but is not valid JSON, so it is left out');
  }
  // A bot that answers "42" or "[1]" means those words.
  const isPayload = (value: unknown): boolean => isRecord(value) || typeof value === 'string';
  return isRecord(json) || (Array.isArray(json) && (!json.length || json.some(isPayload)))
    ? json
    : text;
}

/** The payloads in what a bot sent: plain text, JSON text, one object or an array of them. */
export function splitPayloads(input: unknown): Field[] {
  const problems: Problem[] = [];
  const read = typeof input === 'string' ? readText(new Field(input, problems), input) : input;
  const fieldOf = (value: unknown, own: Problem[], path?: string): Field => {
    const payload = typeof value === 'string' ? (value.trim() ? { text: value } : null) : value;
    return new Field(payload, own, path);
  };
  if (!Array.isArray(read)) return [fieldOf(read, problems)];
  const fields = read.slice(0, limits.payloads).map((value, at) => fieldOf(value, [], `[${at}]`));
  if (read.length > limits.payloads) {
    const message = `more than ${limits.payloads} payloads, so the rest are left out`;
    fields.at(-1)?.problems.push({ path: '', message });
  }
  return fields;
}

/** Throws nothing but `ModuleNeeded`, whatever the payload or the dialect does. */
export function decodePayload(payload: Field, dialect: Dialect, options: DecodeOptions): Delivery {
  const { problems } = payload;
  try {
    if (!isRecord(payload.object().value)) return { events: [], problems };
    const { id, events } = decodeCustom(payload, options) ?? dialect.decode(payload, options);
    return { id, events, problems };
  } catch (error) {
    if (error instanceof ModuleNeeded) throw error;
    payload.report(`cannot be read (${causeOf(error)}), so it is left out`);
    return { events: [], problems };
  }
}

function decodeCustom(payload: Field, { customTypes }: DecodeOptions): Delivery | undefined {
  const name = customTypes?.length && payload.get('type').value;
  if (typeof name !== 'string' || !customTypes?.includes(name)) return undefined;
  const id = payload.get('id').text();
  const text = payload.get('text').text();
  const blocks = [{ kind: 'custom', name, text, data: payload.value as Json } as const];
  return { id, events: [{ type: 'message', message: { id, blocks } }] };
}
