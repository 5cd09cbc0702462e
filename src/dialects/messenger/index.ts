import type { ChatEvent } from '../../model/events.js';
import { isRecord, type JsonObject } from '../../model/json.js';
import type { Outgoing } from '../../model/outgoing.js';
import type { Dialect } from '../dialect.js';
import type { Field } from '../field.js';
import { eventsOf } from '../parts.js';
import type { MakeReply } from './buttons.js';
import { readMessage } from './message.js';

const reply: MakeReply = (click) => ({ dialect: 'messenger', value: click && { ...click } });

function readAction(field: Field): ChatEvent[] {
  const action = field.word();
  if (action === 'typing_on' || action === 'typing_off') {
    return [{ type: 'typing', on: action === 'typing_on' }];
  }
  // `mark_seen` names no message, so it is accepted and does nothing.
  if (action && action !== 'mark_seen') field.report('not a known action, so it is ignored');
  return [];
}

/** What Messenger's webhook would say of this utterance. */
function messagingOf({ id: mid, utterance }: Outgoing): JsonObject {
  switch (utterance.kind) {
    case 'start':
      return { postback: { mid, title: 'Get Started', payload: 'start' } };
    case 'choice': {
      const { text: title } = utterance;
      const click = isRecord(utterance.reply?.value) ? utterance.reply.value : {};
      const payload = click.payload ?? title;
      return click.kind === 'postback'
        ? { postback: { mid, title, payload } }
        : { message: { mid, text: title, quick_reply: { payload } } };
    }
    case 'file': {
      const { url, mime } = utterance.file;
      const type = /^(image|audio|video)\//.exec(mime)?.[1] ?? 'file';
      return { message: { mid, text: utterance.text, attachments: [{ type, payload: { url } }] } };
    }
    case 'location': {
      const coordinates = { lat: utterance.latitude, long: utterance.longitude };
      return { message: { mid, attachments: [{ type: 'location', payload: { coordinates } }] } };
    }
    default:
      return { message: { mid, text: utterance.text ?? '' } };
  }
}

/** Send API requests in, webhook events out. */
export const messenger: Dialect = {
  decode(payload) {
    const id = payload.get('id').text();
    const action = payload.get('sender_action');
    const wrapped = payload.get('message').object();
    if (action.present && !wrapped.present) return { id, events: readAction(action) };
    return { id, events: eventsOf(readMessage(wrapped.present ? wrapped : payload, reply), id) };
  },
  encode(outgoing) {
    const parties = { sender: { id: outgoing.conversationId }, recipient: { id: 'page' } };
    const messaging = [{ ...parties, ...messagingOf(outgoing) }];
    return { object: 'page', entry: [{ id: 'page', messaging }] };
  },
};
