import type { Block } from '../../model/blocks.js';
import type { ChatEvent } from '../../model/events.js';
import type { Dialect } from '../dialect.js';
import type { Field } from '../field.js';
import { eventsOf, required, textBlocks, type Content } from '../parts.js';
import type { MakeReply } from './interactive.js';
import { readWhatsApp } from './message.js';
import { paragraphs } from './text.js';
import { encode } from './webhook.js';

const reply: MakeReply = (choice) => ({ dialect: 'whatsapp', value: choice && { ...choice } });

function readContact(contact: Field): Block[] {
  const name = required(contact.get('name').get('formatted_name', 'first_name'), 'this contact');
  const each = (list: string, key: string): string[] =>
    contact
      .get(list)
      .items()
      .flatMap((item) => item.get(key).text() ?? []);
  return name
    ? [{ kind: 'contact', name, phones: each('phones', 'phone'), emails: each('emails', 'email') }]
    : [];
}

function readContent(message: Field): Content {
  const contacts = message.get('contacts');
  if (contacts.present) return { blocks: contacts.items().flatMap(readContact) };
  const content = readWhatsApp(message, reply);
  if (content) return content;
  const text = message.get('text');
  if (typeof text.value === 'string') return { blocks: paragraphs(undefined, text.text()) };
  message.report('has no text, media, buttons or template, so nothing is shown');
  return { blocks: [] };
}

function readReaction(reaction: Field): ChatEvent[] {
  const id = required(reaction.get('message_id'), 'this reaction');
  const emoji = reaction.get('emoji').text();
  const fallback = emoji ? { blocks: textBlocks(emoji) } : undefined;
  return id ? [{ type: 'reaction', id, emoji, fallback }] : [];
}

/** The request that marks the visitor's message as read, and may show typing dots. */
function readStatus(request: Field): ChatEvent[] {
  const id = required(request.get('message_id'), 'this status');
  const events: ChatEvent[] = id ? [{ type: 'receipt', id, state: 'read' }] : [];
  return request.get('typing_indicator').present
    ? [...events, { type: 'typing', on: true }]
    : events;
}

/** Requests to the Cloud API's `messages` in, its webhook's notifications out. */
export const whatsapp: Dialect = {
  decode(payload) {
    if (payload.get('status').word() === 'read') return { events: readStatus(payload) };
    const id = payload.get('id').text();
    const reaction = payload.get('reaction').object();
    if (reaction.present) return { id, events: readReaction(reaction) };
    const content = readContent(payload);
    const messageId = payload.get('context').get('message_id').text();
    const quote: Block[] = messageId && content.blocks.length ? [{ kind: 'quote', messageId }] : [];
    return { id, events: eventsOf({ ...content, blocks: [...quote, ...content.blocks] }, id) };
  },
  encode,
};
