import type { MakeReply as MessengerReply } from '../messenger/buttons.js';
import { readMessage } from '../messenger/message.js';
import { eventsOf } from '../parts.js';
import type { MakeReply as WhatsAppReply } from '../whatsapp/interactive.js';
import { readWhatsApp } from '../whatsapp/message.js';
import { replyWith, textAnswer } from './answers.js';
import type { Reader } from './document.js';

const messengerReply: MessengerReply = (click) => replyWith(click && textAnswer(click.payload));

/** As Blip's WhatsApp gateway does: the title as text, with the id in the metadata. */
const whatsAppReply: WhatsAppReply = (choice) => {
  const metadata = choice?.id ? { [`#wa.interactive.${choice.kind}.id`]: choice.id } : undefined;
  return replyWith(choice && textAnswer(choice.title, metadata));
};

/** `application/json` holds a message in a channel's own format. */
export const readNative: Reader = (content) => {
  const wrapped = content.get('message').parsed();
  const message = wrapped.get('text', 'attachment').present ? wrapped : content;
  return eventsOf(readWhatsApp(content, whatsAppReply) ?? readMessage(message, messengerReply));
};
