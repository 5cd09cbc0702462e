import type { Connector } from './connector.js';
import { openai } from './openai.js';
import { tiledesk } from './tiledesk.js';
import { webhook } from './webhook.js';

/** The values of `bot.type`. */
export const connectors: Readonly<Record<string, Connector>> = {
  webhook,
  tiledesk,
  openai,
};
