import { standIn } from './stand-in.js';

export const signature = 'signature-7';

/** The update for a node that ran and gave this JSON. */
export const ran = (name, json?, more = {}) => ({
  status: 'running',
  timestamp: Date.now(),
  node: { id: name.length, name },
  ...(json && { output: { json } }),
  ...more,
});

export const completed = { status: 'completed' };

function shop({ text }) {
  if (text !== 'start') return [[ran('Reply', { message: `You said ${text}.` }), completed]];
  const keys = [[{ text: 'Opening hours', callback_data: 'hours' }]];
  const message = { text: 'Welcome to Fernhill.', reply_markup: { inline_keyboard: keys } };
  return [[ran('Webhook Request Event')], [ran('Reply', { message })], [completed]];
}

/**
 * Bot Studio's default handler, after its document. `flow` turns a webhook's body into what each
 * poll of that run gets; a promise holds the poll open. What was fetched once is gone.
 */
export async function startBotStudio(flow: (body) => unknown[] = shop) {
  const runs = new Map<string, unknown[]>();
  const bot = await standIn(({ method, path, query, headers, json }) => {
    if (!/^\/(webhook|updates)\/abc1234$/.test(path)) return 404;
    if (headers['x-signature'] !== signature) return 403;
    if (path.startsWith('/updates'))
      return (method === 'GET' && runs.get(query.run)?.shift()) || 404;
    const run = `run ${runs.size + 1}&`;
    runs.set(run, flow(json));
    return { run };
  });
  return Object.assign(bot, { runs, webhook: `${bot.url}/webhook/abc1234` });
}
