import type { JsonObject } from '../../model/json.js';
import type { Outgoing, Utterance } from '../../model/outgoing.js';
import { replyValue, wordsOf } from '../common/platform.js';

function choiceOf(utterance: Utterance, title: string): JsonObject {
  const choice = replyValue(utterance);
  const id = choice.get('id').text() ?? title;
  if (choice.get('inTemplate').flag())
    return { type: 'button', button: { payload: id, text: title } };
  const type = choice.get('kind').word() === 'list' ? 'list_reply' : 'button_reply';
  return { type: 'interactive', interactive: { type, [type]: { id, title } } };
}

function messageOf(utterance: Utterance): JsonObject {
  switch (utterance.kind) {
    case 'choice':
      return choiceOf(utterance, utterance.text);
    case 'location': {
      const { latitude, longitude } = utterance;
      return { type: 'location', location: { latitude, longitude } };
    }
    case 'file': {
      const { url, mime, name } = utterance.file;
      const type = /^(image|audio|video)\//.exec(mime)?.[1] ?? 'document';
      // WhatsApp gives the id of a file on its own servers, where this has an address.
      const file = { url, mime_type: mime, filename: name, caption: utterance.text || undefined };
      return { type, [type]: file };
    }
    default:
      return { type: 'text', text: { body: wordsOf(utterance) } };
  }
}

/** What WhatsApp's webhook would say of this utterance. The conversation's id stands for the number. */
export function encode({ id, conversationId: from, utterance, visitor }: Outgoing): JsonObject {
  const value = {
    messaging_product: 'whatsapp',
    metadata: { display_phone_number: 'web', phone_number_id: 'web' },
    contacts: [{ profile: { name: visitor.name ?? '' }, wa_id: from }],
    messages: [{ from, id, ...messageOf(utterance) }],
  };
  return {
    object: 'whatsapp_business_account',
    entry: [{ id: 'web', changes: [{ field: 'messages', value }] }],
  };
}
