import type { Delivery } from '../model/events.js';
import { isRecord, type JsonObject } from '../model/json.js';
import type { Outgoing } from '../model/outgoing.js';
import type { DecodeOptions, Dialect } from './dialect.js';
import type { Field } from './field.js';
import { decodePayload, splitPayloads } from './payloads.js';
import type { DialectName } from './table.js';
import { decodeBareText } from './tiledesk/bare.js';
import { commonTiledesk, isCommon } from './tiledesk/common.js';

/** Keys that only the plain wire and Tiledesk use at the top of a payload. */
const plainKeys =
  /^(id|conversationId|type|text|buttons|attributes|metadata|sender|senderFullname|timestamp|control|on|delta|done|generated)$/;

const loaded = new Map<DialectName, Dialect>();
let table: typeof import('./table.js') | undefined;
const loadTable = async (): Promise<NonNullable<typeof table>> =>
  (table ??= await import('./table.js'));

/** Whether the payload is read at once, without asking each dialect if it knows the shape. */
const isPlain = (payload: Field): boolean =>
  Object.keys(Object(payload.value) as object).every((key) => plainKeys.test(key)) &&
  isCommon(payload);

async function load(name: DialectName): Promise<Dialect> {
  const dialect = loaded.get(name) ?? (await (await loadTable()).dialects[name].load());
  loaded.set(name, dialect);
  return dialect;
}

/** Decodes in the browser, fetching dialects as needed. Rejects only when a fetch fails. */
export async function decodeLazily(input: unknown, options: DecodeOptions): Promise<Delivery[]> {
  const deliveries: Delivery[] = [];
  const ownsText = options.customTypes?.includes('text');
  for (const payload of splitPayloads(input)) {
    const bare = !ownsText && decodeBareText(payload);
    if (bare) {
      deliveries.push(bare);
      continue;
    }
    const name = isPlain(payload) ? 'tiledesk' : (table ?? (await loadTable())).recognise(payload);
    const atHand = name === 'tiledesk' && isCommon(payload) ? commonTiledesk : loaded.get(name);
    deliveries.push(decodePayload(payload, atHand ?? (await load(name)), options));
  }
  return deliveries;
}

/** The plain wire's frame for a message: in the dialect that asked for it, else Tiledesk's. */
export async function encodeLazily(outgoing: Outgoing): Promise<JsonObject> {
  const { id, conversationId, utterance } = outgoing;
  if (utterance.kind === 'payload' && isRecord(utterance.payload)) {
    return { ...utterance.payload, id, conversationId };
  }
  const asked = utterance.reply?.dialect ?? 'tiledesk';
  const isOther = asked !== 'tiledesk' && Object.hasOwn((await loadTable()).dialects, asked);
  const isWords = /start|text|choice/.test(utterance.kind);
  const dialect =
    isWords && !isOther
      ? commonTiledesk
      : await load(isOther ? (asked as DialectName) : 'tiledesk');
  return { id, conversationId, ...dialect.encode(outgoing) };
}
