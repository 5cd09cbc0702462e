import { greeting, history, largeStart, message, reply, shapes, streamEnd } from './content.js';

// A measure is the options of its page, and a function from a session to named figures.

function showHistory(session, count, shown = true) {
  const proof = shown ? { words: message(count - 1).last, drawn: 'strong' } : {};
  return session.cost('history', [history(count)], proof);
}

/** The mean of ten bot messages that follow a history. */
async function addMessages(session, count, shown = true) {
  const more = Array.from({ length: 10 }, (_, n) => message(count + 2 * n));
  return (await session.cost('add', more, shown ? { words: more.at(-1).last } : {})) / more.length;
}

/** Runs in the page: counts the characters that go into any storage. */
function countWrites() {
  window.written = 0;
  const spied = [
    [IDBObjectStore, 'put'],
    [IDBObjectStore, 'add'],
    [Storage, 'setItem'],
  ];
  for (const [{ prototype }, name] of spied) {
    const write = prototype[name];
    prototype[name] = function (...args) {
      window.written += JSON.stringify(args).length;
      return write.apply(this, args);
    };
  }
}

export const closed = {
  options: { closed: true, input: false },
  async run({ page, server }) {
    await page.locator('[part~=launcher]').waitFor();
    return { bytes: server.bytes() };
  },
};

export const open = {
  async run(session) {
    await session.cost('ask', ['reply'], { words: reply.last, drawn: 'li' });
    await session.page.getByRole('button', { name: reply.buttons[0] }).last().waitFor();
    return { bytes: session.server.bytes() };
  },
};

export const start = { options: { slowdown: 4 }, run: ({ usableMs }) => ({ ms: usableMs }) };

export const startOnSlow4g = {
  options: { slowdown: 4, network: { latencyMs: 150, bitsPerSecond: 1_600_000 }, greeting },
  run: ({ usableMs, greetingMs }) => ({ ms: usableMs, greetingMs }),
};

/** From a page with no Tessera element yet, so that loading and mounting the panel count. */
export const shown = (count) => ({
  options: { unmounted: true, input: false },
  async run(session) {
    const ms = await showHistory(session, count);
    const nodes = await session.page.evaluate(() => window.probe.nodes());
    return { ms, nodes };
  },
});

export const addedBare = {
  async run(session) {
    await session.cost('history', [history(1000)]);
    return { ms: await addMessages(session, 1000) };
  },
};

export const added = {
  async run(session) {
    await showHistory(session, 1000);
    return { ms: await addMessages(session, 1000) };
  },
};

/** With the panel closed, so that nothing but storing is counted. */
export const stored = (count) => ({
  options: closed.options,
  async run(session) {
    await showHistory(session, count, false);
    await addMessages(session, count, false);
    await session.page.evaluate(countWrites);
    const ms = await addMessages(session, count + 20, false);
    const bytes = (await session.page.evaluate(() => window.written)) / 10;
    if (!bytes) throw new Error('Nothing was stored.');
    await session.cost('open', [undefined], { words: message(count + 38).last });
    return { ms, bytes };
  },
});

/** One message, from its arrival until the page rests. */
export const received = (payload) => ({
  async run(session) {
    const ms = await session.cost('receive', [payload], { words: largeStart });
    return { ms, nodes: await session.page.evaluate(() => window.probe.nodes()) };
  },
});

/** Runs in the page: opens each fold of a long stream, so that all of it is drawn and counted. */
function keepUnfolding() {
  const root = document.querySelector('tessera-chat')?.shadowRoot;
  if (root) setInterval(() => root.querySelector('.show-more')?.click(), 200);
}

/** `raw` is for pages that are not expected to draw the Markdown well, or at all. */
export const streamed = (shape, kb, { raw = false, input = true } = {}) => ({
  options: { stream: true, input },
  lastsMs: kb * 200,
  async run(session) {
    const proof = { words: streamEnd, drawn: raw ? '*' : shapes[shape].drawn };
    const after = session.server.streamed;
    if (kb > 20) await session.page.evaluate(keepUnfolding);
    return { ms: await session.cost('ask', [`stream ${shape} ${kb}`], { ...proof, after }) };
  },
});
