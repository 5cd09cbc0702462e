import type { Connector } from './connector.js';

/** The values of `bot.type`. */
export const connectors: Readonly<Record<string, Connector>> = {};
