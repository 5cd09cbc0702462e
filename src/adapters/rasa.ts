import { readItems, webhookRequest } from '../dialects/rasa/index.js';
import type { CreateAdapter } from '../model/adapter.js';
import { createTurnAdapter } from './turns/adapter.js';

/** It adds no `stream=true`: when a bot throws, Rasa leaves that stream open for good. */
function webhookUrl(endpoint: string): string {
  return endpoint.replace(/^(\w+:\/\/[^/?#]*)\/?(?=[?#]|$)/, '$1/webhooks/rest/webhook');
}

/** Rasa's REST channel. */
export const createRasaAdapter: CreateAdapter = (host, settings) =>
  createTurnAdapter(host, settings, {
    name: 'Rasa’s list of messages',
    url: webhookUrl(settings.endpoint),
    accept: '*/*',
    hasSideEffects: true,
    mayBeSilent: true,
    body: webhookRequest,
    reader: readItems,
  });
