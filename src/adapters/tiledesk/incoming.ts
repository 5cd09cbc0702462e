import type { DecodeOptions, Dialect } from '../../dialects/dialect.js';
import { Field } from '../../dialects/field.js';
import { ModuleNeeded, onFirstUse } from '../../dialects/first-use.js';
import { decodePayload } from '../../dialects/payloads.js';
import * as commands from '../../dialects/tiledesk/commands.js';
import { decode, type Readers } from '../../dialects/tiledesk/decode.js';
import { encode } from '../../dialects/tiledesk/encode.js';
import * as tags from '../../dialects/tiledesk/tags.js';
import type { AdapterSettings } from '../../model/adapter.js';
import type { Delivery } from '../../model/events.js';
import { isRecord } from '../../model/json.js';

/** Nearly every bot's greeting has commands. Media, cards and forms load on first use. */
const readers: Readers = {
  commands: () => commands,
  tags: () => tags,
  content: onFirstUse(() => import('../../dialects/tiledesk/content.js')),
  literals: onFirstUse(() => import('../../dialects/tiledesk/literal-parts.js')),
};
const dialect: Dialect = {
  decode: (payload, options) => decode(payload, options, readers),
  encode,
};

async function decodeMessage(payload: object, options: DecodeOptions): Promise<Delivery> {
  try {
    return decodePayload(new Field(payload), dialect, options);
  } catch (error) {
    if (!(error instanceof ModuleNeeded)) throw error;
    await error.loading;
    return decodeMessage(payload, options);
  }
}

/** The server has acted on these, and may leave them in the text. */
const directive = /(?:^|\s)\\(?:agent|close)\s*$/;

/** What the server announces in a message of its own, such as `chat_closed`, in lower case. */
export const noticeOf = (message: Field): string | undefined =>
  message.get('attributes').get('messagelabel').get('key').word();

export interface MemberChange {
  readonly joins: boolean;
  readonly isBot: boolean;
  readonly name?: string;
}

/** The bot or agent who joins or leaves. The server also announces itself and the visitor. */
export function memberChangeOf(message: Field, visitorId: string): MemberChange | undefined {
  const notice = noticeOf(message);
  const member = message.get('attributes').get('messagelabel').get('parameters');
  const id = member.get('member_id').text() ?? 'system';
  const joins = notice === 'member_joined_group';
  if ((!joins && notice !== 'member_left_group') || id === 'system' || id === visitorId) {
    return undefined;
  }
  const name = member.get('firstname', 'fullname').text();
  // The server puts the id in place of a name that it does not know.
  return { joins, isBot: id.startsWith('bot_'), name: name === id ? undefined : name };
}

/** The id that the visitor's message had here before the server gave it one. */
export const ownIdOf = (message: Field): string | undefined =>
  message.get('attributes').get('tempUID').text() ?? message.get('message_id').text();

/** What a message from the server shows, whoever wrote it. `own` ones are the visitor's. */
export async function readMessage(
  message: Field,
  own: boolean,
  settings: AdapterSettings,
): Promise<Delivery> {
  const fields = isRecord(message.value) ? message.value : {};
  const text =
    !own && typeof fields.text === 'string' ? fields.text.replace(directive, '') : fields.text;
  const payload = { ...fields, text, id: message.get('message_id').text() };
  // An agent's bullets are a list, and a bot's tags have been read by the server.
  const microlanguage = !own && !!settings.flag('microlanguage');
  const { id, events, problems } = await decodeMessage(payload, {
    microlanguage,
    lang: settings.lang,
  });
  if (!own) return { id, events, problems: fields.text && !text ? [] : problems };

  const [first] = events.flatMap((event) => (event.type === 'message' ? event.message : []));
  if (!first) return { id, events: [] };
  const blocks = first.blocks.map((block) =>
    block.kind === 'text' ? { ...block, literal: true } : block,
  );
  const sent = { id: ownIdOf(message), from: 'visitor', time: first.time, blocks } as const;
  return { id, events: [{ type: 'message', message: sent }] };
}
