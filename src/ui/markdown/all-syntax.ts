import { syntax as citations } from './citations/syntax.js';
import { syntax as code } from './code/syntax.js';
import { syntax as maths } from './maths/syntax.js';
import { syntax as entities } from './named-entities.js';
import { syntax as tables } from './tables/syntax.js';
import { syntax as tags } from './tags/index.js';
import type { Syntax } from './tokens.js';
import { syntax as verbatim } from './verbatim.js';

/** Every feature's syntax at once, for code that cannot wait for one to load. */
export const allSyntax: readonly Syntax[] = [
  code,
  citations,
  tags,
  tables,
  verbatim,
  entities,
  maths,
];
