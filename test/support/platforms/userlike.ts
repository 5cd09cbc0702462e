import { standIn } from './stand-in.js';

export const webhookToken = 'webhook-token-7';

/** A bot after Userlike's chatbot API tutorial. Like its sample, it keeps all state in `context`. */
export function startUserlikeBot() {
  return standIn(({ headers, json }) => {
    if (headers['api-security-token'] !== webhookToken) return 401;
    const { info, packet } = json;
    if (!('name' in info.contact && 'email' in info.contact)) return 500;
    const event = (name, payload, context = {}) => ({
      info: { cid: info.cid, context },
      packet: { name, payload },
    });
    const say = (body, context?) => event('message', { body }, context);

    if (packet.name === 'start') {
      const options = [
        { label: 'Track an order', value: 'track' },
        { label: 'Talk to a gardener', value: 'human' },
      ];
      return [
        say(`Welcome to Fernhill, ${info.contact.name ?? 'friend'}.`, { state: 'menu' }),
        event('bubbles', { body: 'How can I help?', fallback: 'Answer with a number', options }),
      ];
    }
    if (packet.name === 'click') {
      return packet.payload.value === 'track'
        ? say('What is your name?', { state: 'name' })
        : event('forward_any', { on_failure: 'feedback' });
    }
    if (packet.name === 'forward_failed') return say('Everyone is in the greenhouse.');
    if (packet.name !== 'message') return '';
    if (!info.context.state) return 500;
    const { body } = packet.payload;
    return info.context.state === 'name'
      ? [event('contact_update', { name: body }), say(`It ships today, ${body}.`, { state: 'ok' })]
      : say(`You said ${body}.`);
  });
}
