import { isRecord } from '../../../model/json.js';
import { ConfigError, key, type Keys } from '../../config-keys.js';
import { defineConnector, type Connector } from '../connector.js';
import { Exchange, type Setup } from './exchange.js';

const keys = {
  url: key.url('the dynamic block that greets and answers free text'),
  method: key.oneOf("that block's method", ['post', 'get', 'put']).default('post'),
  headers: key.headers("that block's headers").optional(),
  payload: key.object("that block's body; the subscriber's data by default").optional(),
  origins: key.origins('more origins that callbacks may be on').optional(),
  targets: key.object("for each node or flow, a block's URL or its content").optional(),
} satisfies Keys;

function connectorFor(dialect: Setup['dialect'], version: string): Connector<typeof keys> {
  return defineConnector({
    keys,
    create({ url, method, headers, payload, targets = {} }, host) {
      for (const [name, target] of Object.entries(targets)) {
        if (typeof target === 'string' ? host.allows(target) : isRecord(target)) continue;
        const expected =
          "expected a block's content, or a URL on bot.url's origin or in bot.origins";
        throw new ConfigError(`bot.targets.${name}`, expected);
      }
      const body = payload ?? (method === 'get' ? {} : '{{full_subscriber_data}}');
      const entry = { url, method, headers, payload: body };
      const setup = { dialect, version, entry, targets, host };
      return {
        answersInTurn: true,
        message: (message, turn) => new Exchange(setup, message, turn).run(),
      };
    },
  });
}

/** A server that answers ManyChat's dynamic blocks. */
export const manychat = connectorFor('manychat', 'v2');

/** The same for AbsolutChat. */
export const absolutchat = connectorFor('absolutchat', 'v1');
