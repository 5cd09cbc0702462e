import type { Block } from '../../model/blocks.js';
import type { ChatEvent } from '../../model/events.js';
import type { JsonObject } from '../../model/json.js';
import type { Utterance } from '../../model/outgoing.js';
import { contactBlock, entryOf, replyValue, unknownType, wordsOf } from '../common/platform.js';
import type { Dialect } from '../dialect.js';
import type { Field } from '../field.js';
import { eventsOf, locationOf, mediaOf, type Media } from '../parts.js';
import { readMarkup } from './keyboard.js';
import { readText } from './text.js';

const mediaKinds: Record<string, Media['kind']> = {
  photo: 'image',
  sticker: 'image',
  animation: 'video',
  video: 'video',
  video_note: 'video',
  audio: 'audio',
  voice: 'audio',
  document: 'file',
};

const methods =
  /^(send(message|photo|sticker|animation|video(note)?|audio|voice|document|mediagroup|location|venue|contact|chataction)|answercallbackquery)$/;

function readMedia(kind: Media['kind'], source: Field, message: Field): Block[] {
  if (typeof source.value === 'string' && /^([\w-]+$|attach:)/.test(source.value)) {
    return source.report('only Telegram can open a file id or an upload, so send a URL') ?? [];
  }
  const gif = kind === 'video' && /\.gif($|\?)/i.test(source.text() ?? '');
  const block = mediaOf(gif ? 'image' : kind, source);
  if (block?.kind === 'audio') return [{ ...block, title: message.get('title').text() }];
  if (block?.kind !== 'video') return block ? [block] : [];
  return [{ ...block, preview: message.get('thumbnail', 'cover').url('media') }];
}

function readGroupItem(item: Field): Block[] {
  const kind = entryOf(mediaKinds, item.get('type').word());
  if (!kind) return unknownType(item.get('type'), mediaKinds, 'this item') ?? [];
  return [...readMedia(kind, item.get('media'), item), ...readText(item)];
}

/** The method need not be named, since each has a key of its own. */
function readContent(message: Field): Block[] {
  for (const [key, kind] of Object.entries(mediaKinds)) {
    if (message.get(key).present) return readMedia(kind, message.get(key), message);
  }
  if (message.get('latitude', 'longitude').present) {
    return locationOf(message, message.get('title').text(), message.get('address').text());
  }
  if (message.get('phone_number').present) {
    const names = [message.get('first_name').text(), message.get('last_name').text()];
    return contactBlock(names.join(' ').trim(), message.get('phone_number'));
  }
  return message.get('media').items().flatMap(readGroupItem);
}

function readEvents(message: Field, id: string | undefined): ChatEvent[] {
  const method = message.get('method').word();
  if (method && !methods.test(method)) {
    return (
      message.get('method').report('not a method that a page can show, so it is left out') ?? []
    );
  }
  if (message.get('action').present) return [{ type: 'typing', on: true, ms: 5000 }];
  if (method === 'answercallbackquery' || message.get('callback_query_id').present) {
    const label = message.get('text').text();
    const blocks = label ? [{ kind: 'notice', label } as const] : [];
    return label ? [{ type: 'message', message: { id, from: 'system', blocks } }] : [];
  }
  const markup = readMarkup(message.get('reply_markup').object(), id);
  const blocks = [...readContent(message), ...readText(message), ...markup.blocks];
  const events = [...eventsOf({ blocks, buttons: markup.buttons }, id), ...markup.events];
  if (!events.length && !message.problems.length) message.report('has no text or media to show');
  return events;
}

function contentOf(utterance: Utterance, name: string): JsonObject {
  switch (utterance.kind) {
    case 'start':
      return { text: '/start' };
    case 'location':
      return { location: { latitude: utterance.latitude, longitude: utterance.longitude } };
    case 'form':
      return { contact: { phone_number: String(utterance.values.phone ?? ''), first_name: name } };
    default:
      return { text: wordsOf(utterance) };
  }
}

/** Requests of the Bot API, answered with the updates that Telegram would send. */
export const telegram: Dialect = {
  decode(payload) {
    const id = payload.get('id').text();
    return { id, events: readEvents(payload, id) };
  },

  encode({ id, conversationId, utterance, visitor }) {
    const value = replyValue(utterance);
    const from = { id: conversationId, is_bot: false, first_name: visitor.name ?? '' };
    const chat = { id: conversationId, type: 'private' };
    const message = { message_id: value.get('message').text(), chat };
    const data = value.get('data').text();
    if (data) return { callback_query: { id, from, message, chat_instance: conversationId, data } };
    return {
      message: {
        message_id: id,
        from,
        chat,
        ...(message.message_id && { reply_to_message: message }),
        ...contentOf(utterance, from.first_name),
      },
    };
  },
};
