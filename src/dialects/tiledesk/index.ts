import type { Dialect } from '../dialect.js';
import * as commands from './commands.js';
import * as content from './content.js';
import { decode, type Readers } from './decode.js';
import { encode } from './encode.js';
import * as literals from './literal-parts.js';
import * as tags from './tags.js';
import * as toolCalls from './tool-calls.js';

const readers: Readers = {
  commands: () => commands,
  content: () => content,
  literals: () => literals,
  tags: () => tags,
  toolCalls: () => toolCalls,
};

/** The dialect with all its readers at hand. `../lazy.ts` has the one that fetches them. */
export const tiledesk: Dialect = {
  decode: (payload, options) => decode(payload, options, readers),
  encode,
};
