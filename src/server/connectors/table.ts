import { botstudio } from './botstudio.js';
import type { Connector } from './connector.js';
import { corezoid } from './corezoid.js';
import { absolutchat, manychat } from './manychat/index.js';
import { openai } from './openai/index.js';
import { tiledesk } from './tiledesk.js';
import { userlike } from './userlike/index.js';
import { webhook } from './webhook.js';

/** The values of `bot.type`. */
export const connectors: Readonly<Record<string, Connector>> = {
  webhook,
  tiledesk,
  openai,
  manychat,
  absolutchat,
  userlike,
  corezoid,
  botstudio,
};
