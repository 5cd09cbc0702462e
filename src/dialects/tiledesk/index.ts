import type { Dialect } from '../dialect.js';

export const tiledesk: Dialect = {
  decode(payload) {
    const text = payload.get('text').text();
    return {
      events: text ? [{ type: 'message', message: { blocks: [{ kind: 'text', text }] } }] : [],
    };
  },
  encode({ utterance }) {
    if (utterance.kind === 'start') {
      return { type: 'text', text: 'start', attributes: { subtype: 'info' } };
    }
    return { type: 'text', text: 'text' in utterance ? utterance.text : '', attributes: {} };
  },
};
