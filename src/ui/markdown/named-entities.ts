import type { ChatToken, Syntax } from './tokens.js';

// The browser's own table is out of reach: each way to it is a Trusted Types sink.
const named = new Map(
  'copy© reg® trade™ euro€ pound£ deg° times× bull• middot· ndash– mdash— hellip… lsquo‘ rsquo’ ldquo“ rdquo” laquo« raquo» larr← rarr→'
    .split(' ')
    .map((entry) => [entry.slice(0, -1), entry.slice(-1)]),
);

/** Decodes them in every text token at any depth, which leaves code as it is. */
function decodeNamed(node: object): void {
  const token = node as ChatToken;
  if (token.type === 'text') {
    token.text = token.text.replace(
      /&(\w+);/g,
      (written, name: string) => named.get(name) ?? written,
    );
  }
  for (const [key, inner] of Object.entries(node) as [string, unknown][]) {
    // A citation's footnote is reached where it is defined.
    if (inner && typeof inner === 'object' && key !== 'footnote') decodeNamed(inner);
  }
}

export const syntax: Syntax = { afterInline: decodeNamed };
