import type { Delivery } from '../model/events.js';
import { isRecord, type JsonObject } from '../model/json.js';
import type { Outgoing } from '../model/outgoing.js';
import type { DecodeOptions, Dialect } from './dialect.js';
import type { Field } from './field.js';
import { ModuleNeeded, onFirstUse } from './first-use.js';
import { decodePayload, splitPayloads } from './payloads.js';
import { decode, type Readers } from './tiledesk/decode.js';
import { withEnvelope } from './tiledesk/envelope.js';

const readers: Readers = {
  commands: onFirstUse(() => import('./tiledesk/commands.js')),
  content: onFirstUse(() => import('./tiledesk/content.js')),
  literals: onFirstUse(() => import('./tiledesk/literal-parts.js')),
  tags: onFirstUse(() => import('./tiledesk/tags.js')),
  toolCalls: onFirstUse(() => import('./tiledesk/tool-calls.js')),
};
const tiledesk: Dialect = {
  decode: (payload, options) => decode(payload, options, readers),
  // Files, locations, forms and payloads also have a body, which `encodeLazily` fetches the code for.
  encode: withEnvelope,
};

const loadTable = (): Promise<typeof import('./table.js')> => import('./table.js');
const table = onFirstUse(loadTable);
const others = new Map<string, () => Dialect>();

/** The paths of the keys of text, buttons and streams. No other dialect claims a payload for them. */
const plainPath =
  /^(id|conversationId|type|text|sender(Fullname)?|timestamp|control|on|delta|done|generated|attributes(\.attachment(\.type)?)?|(attributes\.attachment\.)?buttons(\.(type|value|link|target|action|show_echo))?)$/;

function hasPlainKeys(value: unknown, path = ''): boolean {
  if (Array.isArray(value))
    return value.every((item) => !Array.isArray(item) && hasPlainKeys(item, path));
  return (
    !isRecord(value) ||
    Object.keys(value).every(
      (key) => plainPath.test(path + key) && hasPlainKeys(value[key], `${path}${key}.`),
    )
  );
}

const isMediaType = (type: unknown): boolean => typeof type === 'string' && type.includes('/');

function decodeOne(payload: Field, options: DecodeOptions): Delivery {
  // With such keys alone there is no dialect to recognise and no misspelt key to name.
  if (hasPlainKeys(payload.value) && !isMediaType(payload.get('type').value)) {
    return decodePayload(payload, tiledesk, options);
  }
  const { recognise, decodeAs, otherDialects } = table();
  const name = recognise(payload);
  if (name === 'tiledesk') return decodeAs(tiledesk, name, payload, options);
  const dialect = others.get(name) ?? onFirstUse(otherDialects[name].load);
  others.set(name, dialect);
  return decodeAs(dialect(), name, payload, options);
}

/** Decodes in the browser, fetching code as needed. Rejects only when a fetch fails. */
export async function decodeLazily(input: unknown, options: DecodeOptions): Promise<Delivery[]> {
  const deliveries: Delivery[] = [];
  for (const payload of splitPayloads(input)) {
    const { length } = payload.problems;
    for (;;) {
      try {
        deliveries.push({ ...decodeOne(payload, options), payload: payload.value });
        break;
      } catch (error) {
        if (!(error instanceof ModuleNeeded)) throw error;
        payload.problems.length = length;
        await error.loading;
      }
    }
  }
  return deliveries;
}

/** The plain wire's frame for a message: in the dialect that asked for it, else Tiledesk's. */
export async function encodeLazily(outgoing: Outgoing): Promise<JsonObject> {
  const { id, conversationId, utterance, tools } = outgoing;
  const envelope = { id, conversationId, ...(tools && { tools }) };
  if (utterance.kind === 'payload' && isRecord(utterance.payload)) {
    return { ...utterance.payload, ...envelope };
  }
  const asked = utterance.reply?.dialect ?? 'tiledesk';
  const other = asked === 'tiledesk' ? undefined : await (await loadTable()).loadDialect(asked);
  const { kind } = utterance;
  const hasBody = kind !== 'start' && kind !== 'text' && kind !== 'choice';
  const dialect = other ?? (hasBody ? await import('./tiledesk/encode.js') : tiledesk);
  return { ...envelope, ...dialect.encode(outgoing) };
}
