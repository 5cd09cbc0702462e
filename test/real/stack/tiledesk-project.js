import { randomInt, randomUUID } from 'node:crypto';
import { signJwt } from './jwt.js';

/** A bot's reply. `buttons` are in Tiledesk's message format. */
const reply = (text, buttons) => ({
  _tdActionType: 'reply',
  text,
  attributes: {
    commands: [
      { type: 'wait', time: 100 },
      {
        type: 'message',
        message: {
          type: 'text',
          text,
          attributes: buttons && { attachment: { type: 'template', buttons } },
        },
      },
    ],
  },
});

const action = (value, intent, show_echo) => ({
  type: 'action',
  value,
  action: intent && `#${intent}`,
  show_echo,
});

/** Each intent's actions, by the name that is also its id and the text that triggers it. */
const INTENTS = {
  start: [
    reply('Welcome to Fernhill', [
      { type: 'text', value: 'menu' },
      action('Talk to a person', 'person', true),
    ]),
  ],
  menu: [
    reply('What would you like?', [
      action('Opening hours', 'hours', true),
      action('Prices', 'prices', false),
      action('Not linked', '', true),
      { type: 'url', value: 'Care guide', link: 'https://fernhill.test/care', target: 'blank' },
    ]),
  ],
  hours: [reply('We open at nine')],
  prices: [reply('Ferns cost 12')],
  person: [reply('One moment'), { _tdActionType: 'agent' }],
  goodbye: [reply('Bye for now'), { _tdActionType: 'close' }],
  defaultFallback: [reply('echo: {{lastUserText}}')],
};

/**
 * A new owner, Rosa, with a project whose default department has a bot. She is its only agent.
 * `intents` are added to the bot's usual ones.
 */
export async function createProject(url, intents = {}) {
  let token;

  /** Calls the REST API as the owner. */
  async function api(method, path, body) {
    const response = await fetch(`${url}/api/${path}`, {
      method,
      headers: { 'content-type': 'application/json', ...(token && { authorization: token }) },
      body: body && JSON.stringify(body),
    });
    if (response.ok) return response.json();
    throw new Error(`${method} ${path} answered ${response.status} ${await response.text()}`);
  }

  const account = { email: `${randomUUID()}@fernhill.test`, password: randomUUID() };
  // The server's index on `phone` is unique, even for accounts that have none.
  const phone = `+1555${randomInt(1e6, 1e7)}`;
  const name = { firstname: 'Rosa', lastname: 'Vale' };
  await api('POST', 'auth/signup', { ...account, ...name, phone, disableEmail: true });
  ({ token } = await api('POST', 'auth/signin', account));
  const { _id: id } = await api('POST', 'projects', { name: 'Fernhill' });
  const { _id: bot } = await api('POST', `${id}/bots`, {
    ...{ name: 'Fern', language: 'en' },
    ...{ type: 'tilebot', subtype: 'chatbot', template: 'empty' },
  });
  for (const [name, actions] of Object.entries({ ...INTENTS, ...intents })) {
    const intent = { intent_display_name: name, intent_id: name, question: name, actions };
    await api('POST', `${id}/faq`, { id_faq_kb: bot, ...intent });
  }
  const main = (await api('GET', `${id}/departments`)).find((each) => each.default);
  const setBot = (id_bot) => api('PUT', `${id}/departments/${main._id}`, { ...main, id_bot });
  await setBot(bot);
  const { jwtSecret } = await api('POST', `${id}/keys/generate`);

  return {
    id,
    api,
    removeBot: () => setBot(null),
    /** What the dashboard's widget page sets. */
    setWidget: (widget) => api('PUT', `projects/${id}`, { widget }),
    addDepartment: (name) =>
      api('POST', `${id}/departments`, { name, id_bot: bot, routing: 'assigned' }),
    /** A token as the owner's site signs it for a visitor. */
    tokenFor: (claims) =>
      signJwt(
        { sub: 'userexternal', aud: `https://tiledesk.com/projects/${id}`, ...claims },
        jwtSecret,
      ),
    ban: (user) => api('POST', `projects/${id}/ban`, { id: user }),
    /** The server's record of the conversation that was last active, open or closed. */
    async latestConversation() {
      const query = 'status=all&preflight=false&no_populate=false&sort=updatedAt&limit=1';
      return (await api('GET', `${id}/requests?${query}`)).requests[0];
    },
    /** The agent's side of a conversation. */
    conversation(request) {
      const path = `${id}/requests/${request}`;
      return {
        read: () => api('GET', path),
        messages: () => api('GET', `${path}/messages`),
        say: (text) => api('POST', `${path}/messages`, { text }),
        close: () => api('PUT', `${path}/close`),
        reopen: () => api('PUT', `${path}/reopen`),
      };
    },
  };
}
