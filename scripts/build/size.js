import { gzipSync } from 'node:zlib';

const budgets = { closed: 6000, open: 72_000, 'tiledesk adapter': 20_000 };

/** The chunks behind these modules, and those that they import. */
function chunksFor(output, modules) {
  const needed = new Set(
    output.filter(
      (chunk) =>
        chunk.isEntry || chunk.moduleIds?.some((id) => modules.some((m) => id.endsWith(m))),
    ),
  );
  for (const chunk of needed) {
    for (const name of chunk.imports) needed.add(output.find(({ fileName }) => fileName === name));
  }
  return [...needed];
}

/**
 * Prints what a visitor downloads, closed and with the panel open on a Markdown reply with buttons
 * over the heavier transport, and what the Tiledesk adapter adds to the panel. Returns whether all
 * fit. A browser test counts the real requests.
 */
export function checkSize(loader, chunks, withHash) {
  const bytes = (files) =>
    files.reduce((sum, { code }) => sum + gzipSync(withHash(code)).length, 0);
  const open = ['src/adapters/http-entry.ts', 'src/adapters/ws.ts'].map((adapter) =>
    bytes([loader, ...chunksFor(chunks, [adapter])]),
  );
  const tiledesk = chunksFor(chunks, ['src/adapters/tiledesk/index.ts']);
  const sizes = {
    closed: bytes([loader]),
    open: Math.max(...open),
    'tiledesk adapter': bytes(tiledesk) - bytes(chunksFor(chunks, [])),
  };
  return Object.entries(sizes)
    .map(([state, size]) => {
      const fits = size <= budgets[state];
      console.log(
        `${state}: ${size} of ${budgets[state]} bytes gzipped${fits ? '' : ', TOO LARGE'}`,
      );
      return fits;
    })
    .every(Boolean);
}
