import type { Dialect } from '../dialect.js';
import { encode } from './answers.js';
import { deleted } from './content.js';
import { nameOf } from './document.js';
import { readEnvelope, readNotification } from './envelope.js';

/** LIME messages and notifications, as Blip's bots send them. */
export const lime: Dialect = {
  decode(payload) {
    const type = payload.get('type');
    if (!type.present && payload.get('event').present) return readNotification(payload);
    const id = payload.get('id').text();
    // A deletion repeats the id of the message that it replaces, and must not pass for a replay.
    if (id && nameOf(type) === 'deleted-content') {
      return { events: [{ type: 'replace', id, blocks: deleted }] };
    }
    return readEnvelope(payload, 'bot');
  },
  encode,
};
