import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createHttpAdapter } from '../../../src/adapters/http.js';
import { recordingHost, settingsFor } from '../../support/recording-host.js';
import { startWireServer } from '../../support/wire-server.js';
import { rig, until } from './rig.js';

const sse = (...events: unknown[]) =>
  events
    .map((data) => `data: ${typeof data === 'string' ? data : JSON.stringify(data)}\n\n`)
    .join('');
const pieces = ['Water', ' it', ' ', '2', ' times', '.'];
const whole = pieces.join('');

/** Asks an HTTP bot that answers with `body`, and resolves once the adapter has read all of it. */
async function ask(
  body: string,
  { joinsTokens = false, type = 'text/event-stream', said = 'Hi' } = {},
) {
  const server = await startWireServer({
    post: (_, response) => response.writeHead(200, { 'content-type': type }).end(body),
  });
  const seen = recordingHost();
  const adapter = createHttpAdapter(seen.host, { ...settingsFor(server.http), joinsTokens });
  onTestFinished(() => (adapter.close(), server.close()));
  await adapter.send(seen.outgoing(said));
  await until(() => seen.events().some((event) => event.type === 'typing' && !event.on));
  await new Promise(setImmediate);
  const problems = seen.deliveries.flatMap(({ problems = [] }) =>
    problems.map(({ message }) => message),
  );
  return { seen, problems, ends: seen.events().filter(({ type }) => type === 'done') };
}

describe('tokens with no id', () => {
  it.each(
    Object.entries({
      delta: sse(...pieces.map((delta) => ({ delta }))),
      token: sse(...pieces.map((token) => ({ token })), '[DONE]'),
      'nested delta': sse(...pieces.map((content) => ({ delta: { content } })), { done: true }),
      'done: false': sse(
        ...pieces.map((response, at) => ({ response, done: at === pieces.length - 1 })),
      ),
      Flowise: sse(
        { event: 'start', data: 'Water' },
        ...pieces.map((data) => ({ event: 'token', data })),
        { event: 'metadata', data: { chatId: 'c' } },
        { event: 'end', data: '[DONE]' },
      ),
    }),
  )('join into one message as %s', async (_, body) => {
    const { seen, problems, ends } = await ask(body);
    expect([seen.texts(), problems, seen.faults]).toEqual([[whole], [], []]);
    expect(ends).toEqual([{ type: 'done', id: expect.any(String) }]);
  });

  it('take the buttons of the last frame', async () => {
    const { ends } = await ask(sse({ token: 'Hi' }, { done: true, buttons: ['Thanks'] }));
    expect(ends).toMatchObject([{ buttons: [{ label: 'Thanks' }] }]);
  });

  it('are not the token beside a whole reply', async () => {
    expect((await ask(sse({ text: 'Hi', token: 'secret' }))).seen.texts()).toEqual(['Hi']);
    expect((await ask(sse({ reply: 'Hi', token: 'secret' }))).seen.texts()).toEqual(['Hi']);
  });

  it('end on a socket at a pause or the next message, and are cut with it', async () => {
    const { server, seen, send } = await rig('ws', {
      frame: (_, socket) => pieces.forEach((token) => socket.send(JSON.stringify({ token }))),
    });
    const ends = () =>
      seen.events().flatMap((event) => (event.type === 'done' ? [event.fault] : []));
    for (const count of [1, 2, 3]) {
      await send();
      await until(() => seen.texts()[count - 1] === whole);
      if (count === 1) vi.advanceTimersByTime(3000);
      expect(ends()).toHaveLength(count === 3 ? 2 : 1);
    }
    for (const socket of server.sockets) socket.terminate();
    await until(() => ends().length === 3);
    expect(ends()).toEqual([undefined, undefined, 'cut']);
  });
});

describe.each(
  Object.entries({
    'plain text': sse(...pieces),
    text: sse(...pieces.map((text) => ({ text }))),
  }),
)('events of %s', (_, body) => {
  it('join with the tokens attribute', async () => {
    const { seen, problems } = await ask(body + sse({ text: 'More?', buttons: ['Yes'] }), {
      joinsTokens: true,
    });
    expect([seen.texts(), problems]).toEqual([[whole, 'More?'], []]);
  });

  it('stay apart without it, and one hint names it', async () => {
    const { seen, problems } = await ask(body);
    expect(seen.texts()).toEqual(['Water', 'it', '2', 'times', '.']);
    expect(problems.filter((problem) => problem.includes('"tokens" attribute'))).toHaveLength(1);
  });
});

it('gives no hint for a stream of sentences', async () => {
  expect(
    (await ask(sse('One moment.', 'Looking now.', 'Still looking.', 'Here it is.', 'Any more?')))
      .problems,
  ).toEqual([]);
});

describe('a reply with a body', () => {
  const type = 'application/json';

  it.each(['{"x":1}', '{"error":"KeyError"}', '{"text":"cut sho'])(
    '%s is an error for the visitor',
    async (body) => {
      expect((await ask(body, { type })).seen.faults).toMatchObject([
        { fault: { code: 'server' }, shown: true },
      ]);
    },
  );

  it.each(['{}', '[]', '{"text":"x","attributes":{"subtype":"info"}}', '[{"x":1},"Hi"]'])(
    '%s is none',
    async (body) => {
      expect((await ask(body, { type })).seen.faults).toEqual([]);
    },
  );

  it('is no error when it answers the hidden start', async () => {
    expect((await ask('{"ok":true}', { type, said: { kind: 'start' } })).seen.faults).toEqual([]);
  });
});
