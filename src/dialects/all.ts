import type { Delivery } from '../model/events.js';
import { apple } from './apple/index.js';
import { corezoid } from './corezoid/index.js';
import type { DecodeOptions, Dialect } from './dialect.js';
import { lime } from './lime/index.js';
import { absolutchat, manychat } from './manychat/index.js';
import { messenger } from './messenger/index.js';
import { splitPayloads } from './payloads.js';
import { decodeAs, recognise, type DialectName } from './table.js';
import { telegram } from './telegram/index.js';
import { tiledesk } from './tiledesk/index.js';
import { userlike } from './userlike/index.js';
import { viber } from './viber/index.js';
import { whatsapp } from './whatsapp/index.js';

/** Every dialect at once, for Node and tools. One missing from here fails to compile. */
export const allDialects: Record<DialectName, Dialect> = {
  lime,
  absolutchat,
  apple,
  corezoid,
  manychat,
  messenger,
  telegram,
  userlike,
  viber,
  whatsapp,
  tiledesk,
};

export function decodeAll(
  input: unknown,
  options: DecodeOptions = {},
): (Delivery & { readonly dialect: DialectName })[] {
  return splitPayloads(input).map((payload) => {
    const dialect = recognise(payload);
    return { dialect, ...decodeAs(allDialects[dialect], dialect, payload, options) };
  });
}
