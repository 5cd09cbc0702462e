import type { Block } from '../../model/blocks.js';
import type { JsonObject } from '../../model/json.js';
import type { Utterance } from '../../model/outgoing.js';
import {
  contactBlock,
  entryOf,
  literalBlocks,
  replyValue,
  unknownType,
  wordsOf,
} from '../common/platform.js';
import type { Dialect } from '../dialect.js';
import type { Field } from '../field.js';
import { eventsOf, locationOf, mediaOf, required } from '../parts.js';
import { readKeyboard, readLink, readRichMedia } from './buttons.js';

function readVisual(kind: 'image' | 'video', message: Field): Block[] {
  const block = mediaOf(kind, message.get('media'));
  const preview = message.get('thumbnail').url('media');
  const caption = literalBlocks(message.get('text').text());
  return block ? [{ ...block, preview } as Block, ...caption] : caption;
}

const contents: Record<string, (message: Field, tracking?: string) => Block[]> = {
  text: (message) => literalBlocks(required(message.get('text'), 'this message')),
  picture: (message) => readVisual('image', message),
  video: (message) => readVisual('video', message),
  file(message) {
    const block = mediaOf('file', message.get('media'), message.get('file_name').text());
    return block ? [{ ...block, bytes: message.get('size').number() } as Block] : [];
  },
  contact(message) {
    const contact = message.get('contact').object();
    return contactBlock(contact.get('name').text(), contact.get('phone_number'));
  },
  location: (message) => locationOf(message.get('location').object()),
  url: (message) => literalBlocks(readLink(message.get('media'), 'this message')),
  sticker(message) {
    if (message.get('media').present) return readVisual('image', message);
    return message.get('sticker_id').report('only Viber has its picture, so send media too') ?? [];
  },
  rich_media(message, tracking) {
    const blocks = readRichMedia(message.get('rich_media').object(), tracking);
    if (blocks.length) return blocks;
    message.get('rich_media').report('has nothing to show, so alt_text stands in');
    return literalBlocks(message.get('alt_text').text());
  },
};

function readContent(message: Field, tracking: string | undefined): Block[] {
  const type = message.get('type');
  const name = type.word() ?? ['rich_media', 'text'].find((key) => message.get(key).present);
  // A keyboard may come alone.
  if (!name && message.get('keyboard').present) return [];
  const read = entryOf(contents, name);
  return (read ? read(message, tracking) : unknownType(type, contents, 'its content')) ?? [];
}

function contentOf(utterance: Utterance, body: string | undefined, name?: string): JsonObject {
  switch (utterance.kind) {
    case 'location':
      return { type: 'location', location: { lat: utterance.latitude, lon: utterance.longitude } };
    case 'form':
      return { type: 'contact', contact: { name, phone_number: utterance.values.phone } };
    case 'file': {
      const { url, name: file_name, bytes } = utterance.file;
      return { type: 'file', media: url, file_name, size: bytes, text: utterance.text };
    }
    default:
      return { type: 'text', text: body ?? wordsOf(utterance) };
  }
}

/** Bodies of `send_message`, answered with Viber's `message` callback. */
export const viber: Dialect = {
  decode(payload) {
    const id = payload.get('id').text();
    const tracking = payload.get('tracking_data').text();
    const keyboard = payload.get('keyboard').object();
    const sender = payload.get('sender');
    const content = readContent(payload, tracking);
    const { blocks, buttons } = readKeyboard(keyboard, tracking);
    const author = { name: sender.get('name').text(), avatar: sender.get('avatar').url('media') };
    // With no button to press, a hidden field would leave the visitor stuck.
    const answerable = blocks.length > 0 || buttons.some(({ intent }) => 'reply' in intent);
    const locked = answerable && keyboard.get('InputFieldState').word() === 'hidden';
    const reply = tracking ? { dialect: 'viber', value: { tracking } } : undefined;
    const input = locked || reply ? { locked, reply } : undefined;
    const events = eventsOf({ blocks: [...content, ...blocks], buttons, input }, id).map((event) =>
      event.type === 'message' ? { ...event, message: { ...event.message, ...author } } : event,
    );
    return { id, events };
  },

  encode({ conversationId, utterance, visitor }) {
    const value = replyValue(utterance);
    return {
      event: 'message',
      sender: { id: conversationId, name: visitor.name },
      message: {
        ...contentOf(utterance, value.get('body').text(), visitor.name),
        tracking_data: value.get('tracking').text(),
      },
      silent: value.get('silent').flag() ?? false,
    };
  },
};
