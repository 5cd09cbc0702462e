import type { Delivery } from '../model/events.js';
import { causeOf, isRecord, parseJson, type Json } from '../model/json.js';
import { limits } from '../model/limits.js';
import type { DecodeOptions, Dialect } from './dialect.js';
import { Field } from './field.js';

/** The payloads in what a bot sent: plain text, JSON text, one object or an array of them. */
export function splitPayloads(input: unknown): Field[] {
  const whole = new Field(input);
  const tooLong = typeof input === 'string' && input.length > limits.payloadChars;
  if (tooLong) whole.report(`longer than ${limits.payloadChars} characters, so it is left out`);
  const json = typeof input === 'string' && !tooLong ? parseJson(input) : input;
  // A bot that answers "42" or "[1]" means those words.
  const isPayload = (value: unknown): boolean => isRecord(value) || typeof value === 'string';
  const structured = isRecord(json) || (Array.isArray(json) && (!json[0] || json.some(isPayload)));
  const value = tooLong ? undefined : structured || typeof input !== 'string' ? json : input;
  const fields = Array.isArray(value)
    ? new Field(value, whole.problems).items(limits.payloads)
    : [new Field(value)];
  return fields.map(
    ({ value, path }, at) =>
      new Field(
        typeof value === 'string' ? (value.trim() ? { text: value } : undefined) : value,
        at === fields.length - 1 ? whole.problems : [],
        path,
      ),
  );
}

/** Never throws, whatever the payload or the dialect does. */
export function decodePayload(payload: Field, dialect: Dialect, options: DecodeOptions): Delivery {
  const { problems } = payload;
  try {
    if (!isRecord(payload.object().value)) return { events: [], problems };
    return { ...(decodeCustom(payload, options) ?? dialect.decode(payload, options)), problems };
  } catch (error) {
    payload.report(`cannot be read (${causeOf(error)}), so it is left out`);
    return { events: [], problems };
  }
}

function decodeCustom(payload: Field, { customTypes }: DecodeOptions): Delivery | undefined {
  const name = payload.get('type').value;
  if (typeof name !== 'string' || !customTypes?.includes(name)) return undefined;
  const id = payload.get('id').text();
  const text = payload.get('text').text();
  const blocks = [{ kind: 'custom', name, text, data: payload.value as Json } as const];
  return { id, events: [{ type: 'message', message: { id, blocks } }] };
}
