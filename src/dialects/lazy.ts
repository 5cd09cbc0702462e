import type { Delivery } from '../model/events.js';
import { isRecord, type JsonObject } from '../model/json.js';
import type { Outgoing } from '../model/outgoing.js';
import type { DecodeOptions, Dialect } from './dialect.js';
import { decodePayload, splitPayloads } from './payloads.js';
import { dialects, recognise, type DialectName } from './table.js';

const loaded = new Map<DialectName, Dialect>();

async function load(name: DialectName): Promise<Dialect> {
  const dialect = await dialects[name].load();
  loaded.set(name, dialect);
  return dialect;
}

/** Decodes in the browser, fetching dialects as needed. Rejects only when a fetch fails. */
export async function decodeLazily(input: unknown, options: DecodeOptions): Promise<Delivery[]> {
  const deliveries: Delivery[] = [];
  for (const payload of splitPayloads(input)) {
    const name = recognise(payload);
    deliveries.push(decodePayload(payload, loaded.get(name) ?? (await load(name)), options));
  }
  return deliveries;
}

const isDialect = (name: string): name is DialectName => Object.hasOwn(dialects, name);

/** The plain wire's frame for a message: in the dialect that asked for it, else Tiledesk's. */
export async function encodeLazily(outgoing: Outgoing): Promise<JsonObject> {
  const { id, conversationId, utterance } = outgoing;
  if (utterance.kind === 'payload' && isRecord(utterance.payload)) {
    return { ...utterance.payload, id, conversationId };
  }
  const asked = utterance.reply?.dialect ?? '';
  const dialect = await load(isDialect(asked) ? asked : 'tiledesk');
  return { id, conversationId, ...dialect.encode(outgoing) };
}
