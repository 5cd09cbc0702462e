import { readItems, webhookRequest } from '../dialects/rasa/index.js';
import type { CreateAdapter } from '../model/adapter.js';
import { createTurnAdapter } from './turns/adapter.js';

function webhookUrl(endpoint: string): string {
  const [, origin, path, query] = /^(\w+:\/\/[^/?#]*)([^?#]*)\??([^#]*)/.exec(endpoint) ?? [];
  const parameters = new URLSearchParams(query);
  if (!parameters.has('stream')) parameters.set('stream', 'true');
  return `${origin}${path && path !== '/' ? path : '/webhooks/rest/webhook'}?${parameters}`;
}

/** Rasa's REST channel. */
export const createRasaAdapter: CreateAdapter = (host, settings) =>
  createTurnAdapter(host, settings, {
    name: 'Rasa’s list of messages',
    url: webhookUrl(settings.endpoint),
    accept: '*/*',
    acts: true,
    mayBeSilent: true,
    body: webhookRequest,
    reader: readItems,
  });
