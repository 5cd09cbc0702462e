import { Field } from '../../dialects/field.js';
import { decodePayload } from '../../dialects/payloads.js';
import { tiledesk } from '../../dialects/tiledesk/index.js';
import type { AdapterSettings } from '../../model/adapter.js';
import type { Delivery } from '../../model/events.js';
import { isRecord } from '../../model/json.js';

/** The server has acted on these, and may leave them in the text. */
const directive = /(?:^|\s)\\(?:agent|close)\s*$/;

/** The id that the visitor's message had here before the server gave it one. */
export const ownIdOf = (message: Field): string | undefined =>
  message.get('attributes').get('tempUID').text() ?? message.get('message_id').text();

/** What a message from the server shows, whoever wrote it. `own` ones are the visitor's. */
export function readMessage(message: Field, own: boolean, settings: AdapterSettings): Delivery {
  const fields = isRecord(message.value) ? message.value : {};
  const text =
    !own && typeof fields.text === 'string' ? fields.text.replace(directive, '') : fields.text;
  const payload = new Field({ ...fields, text, id: message.get('message_id').text() });
  // An agent's bullets are a list, and a bot's tags have been read by the server.
  const microlanguage = !own && /^(on|true)$/i.test(settings.option('microlanguage') ?? '');
  const { id, events, problems } = decodePayload(payload, tiledesk, {
    microlanguage,
    lang: settings.lang,
  });
  if (!own) return { id, events, problems: fields.text && !text ? [] : problems };

  const [first] = events.flatMap((event) => (event.type === 'message' ? event.message : []));
  if (!first) return { id, events: [] };
  const blocks = first.blocks.map((block) =>
    block.kind === 'text' ? { ...block, literal: true } : block,
  );
  const said = { id: ownIdOf(message), from: 'visitor', time: first.time, blocks } as const;
  return { id, events: [{ type: 'message', message: said }] };
}
