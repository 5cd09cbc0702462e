import { standIn } from './stand-in.js';

export const blockKey = 'block-key-7';

/** A dynamic block server, after ManyChat's response reference. `v1` makes it AbsolutChat's. */
export async function startManyChatBot(version = 'v2') {
  const say = (text, more = {}, buttons = []) => ({
    version,
    content: { messages: [{ type: 'text', text, buttons }], ...more },
  });
  const request = (path, payload) => ({
    url: bot.url + path,
    method: 'post',
    headers: { 'x-key': blockKey },
    payload,
  });
  const blocks = {
    '/dynamic': (subscriber) =>
      say(`Welcome to Fernhill, ${subscriber.first_name || 'friend'}.`, {
        quick_replies: [
          {
            type: 'dynamic_block_callback',
            caption: 'Order a fern',
            ...request('/order', { plant: 'fern' }),
          },
          { type: 'node', caption: 'Opening hours', target: 'Hours' },
        ],
      }),
    '/order': ({ plant }) =>
      say(`Where shall the ${plant} go?`, {
        actions: [
          { action: 'add_tag', tag_name: 'buyer' },
          { action: 'set_field_value', field_name: 'plant', value: plant },
        ],
        external_message_callback: {
          ...request('/address', { id: '{{user_id}}', address: '{{last_input_text}}' }),
          timeout: 600,
        },
      }),
    '/address': ({ address }) => say(`On its way to ${address}.`),
  };
  const bot = await standIn(({ method, path, headers, json }) => {
    if (headers['x-key'] !== blockKey) return 401;
    return method === 'POST' && blocks[path] ? blocks[path](json) : 404;
  });
  return bot;
}
