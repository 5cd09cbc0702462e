import { standIn } from './stand-in.js';

export const account = { login: '13007', secret: 'api-secret-7', process: '4711' };
export const replySecret = 'reply-secret-7';

/** What the owner's Localization and Attachments state diagrams hold. */
export const diagrams = {
  localization: {
    mainMenu: { en: 'Welcome to Fernhill.', uk: 'Вітаємо у Fernhill.' },
    plants: { en: 'Our plants', uk: 'Наші рослини' },
    heard: { en: 'You said {{said}}.' },
  },
  attachments: {
    mainKeyboard: {
      facebook: {
        type: 'quick_replies',
        buttons: [{ content_type: 'text', title: "{{t'plants}}", payload: '/plants' }],
      },
    },
    plantCards: {
      attachment: {
        facebook: { type: 'carousel', items: [{ title: '{{name}}', subtitle: '€{{price}}' }] },
      },
    },
  },
};

async function sha1(text) {
  return Buffer.from(await crypto.subtle.digest('SHA-1', Buffer.from(text))).toString('hex');
}

function route({ event, message }) {
  if (event === 'start' || event === 'context') {
    return { text_id: 'mainMenu', attachment_id: 'mainKeyboard' };
  }
  if (event !== 'command' || message.text !== '/plants') {
    return { text_id: 'heard', said: message.text };
  }
  const items = [
    { name: 'Fern', price: 19 },
    { name: 'Pothos', price: 12 },
  ];
  return { text_id: 'plants', attachment_id: 'plantCards', items, disableExitButton: false };
}

/**
 * Corezoid's API with a Bot Platform Main process behind it, after their documents. Its Send
 * Message process posts the whole task to `replyUrl`, once that is set.
 */
export async function startCorezoid() {
  const refs = new Set();
  const tasks = [];
  const sending = [];

  function create({ type, obj, conv_id, ref, data }) {
    const required = ['channel', 'chat_id', 'event'].every((key) => typeof data[key] === 'string');
    if (type !== 'create' || obj !== 'task' || !required || !data.message) return 'bad_request';
    if (String(conv_id) !== account.process) return 'obj_id_not_found';
    if (refs.has(ref)) return 'not_unical_ref';
    refs.add(ref);
    tasks.push(data);
    if (corezoid.replyUrl) {
      const headers = { authorization: `Bearer ${replySecret}` };
      const body = JSON.stringify({ ...data, ...route(data), viber_token: 'task-secret' });
      sending.push(fetch(corezoid.replyUrl, { method: 'POST', headers, body }));
    }
    return 'ok';
  }

  const server = await standIn(async ({ path, headers, text, json }) => {
    const [, login, time, signature] = /^\/api\/2\/json\/(\d+)\/(\d+)\/(\w+)$/.exec(path) ?? [];
    if (headers['content-type'] !== 'application/json; charset=utf8' || !login) return 400;
    const fresh = Math.abs(Date.now() / 1000 - Number(time)) < 300;
    const signed = signature === (await sha1(time + account.secret + text + account.secret));
    if (login !== account.login || !fresh || !signed) return { request_proc: 'bad_signature' };
    return { request_proc: 'ok', ops: json.ops.map((op) => ({ id: '', proc: create(op) })) };
  });
  const { close } = server;
  const corezoid = Object.assign(server, {
    tasks,
    replyUrl: '',
    close: () => Promise.allSettled(sending).then(close),
  });
  return corezoid;
}
