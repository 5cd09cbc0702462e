import { describe, expect, it } from 'vitest';
import { aiRoute, calls, prose } from '../../support/backends/ai-route.js';
import { sse } from '../../support/backends/server.js';
import { speech } from '../../support/backends/speech.js';
import { outline, talkTo } from './rig.js';

const { start, piece, end, error } = speech.openai;
type Rig = Awaited<ReturnType<typeof talkTo>>;

const sent = (rig: Rig) => rig.body().messages.map(({ content }) => content);
const regenerate = (rig: Rig) => rig.settle(() => rig.dispatch({ type: 'regenerate' }));
const logBecomes = (rig: Rig, log: string[]) => expect.poll(rig.log).toEqual(log);

/** Sends A, and then B before A's first word. */
async function askTwo(rig: Rig, restOfA: string) {
  rig.backend.hold(start('a'));
  rig.say('A');
  await expect.poll(() => rig.chat().messages[0]?.status).toBe('sent');
  await rig.settle(() => {
    rig.say('B');
    rig.backend.held().end(restOfA);
  });
}

describe('Regenerate and Retry', () => {
  it('replace only the answer to their own question', async () => {
    const rig = await talkTo('openai');
    await askTwo(rig, piece('a', 'a') + end('a'));
    expect(rig.log()).toEqual(['A', 'B', 'a', 'echo: B']);
    rig.backend.next(rig.backend.whole('b2', 'b2'));
    await regenerate(rig);
    expect([rig.log(), sent(rig)]).toEqual([
      ['A', 'B', 'a', 'b2'],
      ['A', 'a', 'B'],
    ]);
    await rig.ask('C');
    expect(sent(rig)).toEqual(['A', 'a', 'B', 'b2', 'C']);
  });

  it('send the question, and not half its reply, when another message was waiting', async () => {
    const rig = await talkTo('openai');
    await askTwo(rig, piece('a', 'Half'));
    rig.backend.next(rig.backend.whole('a2', 'Whole'));
    await rig.settle(() => rig.dispatch({ type: 'retry', id: 'a' }));
    expect([rig.log(), sent(rig)]).toEqual([['A', 'B', 'echo: B', 'Whole'], ['A']]);
    await rig.ask('C');
    expect(sent(rig)).toEqual(['A', 'Whole', 'B', 'echo: B', 'C']);
  });

  it('keep the old reply through a refusal, an error and an early Stop', async () => {
    const rig = await talkTo('openai');
    await rig.ask('A');
    rig.backend.next((response) => response.writeHead(500).end());
    await regenerate(rig);
    await expect.poll(() => rig.chat().fault).toBe('server');
    rig.backend.next(error('down'));
    await rig.settle(() => rig.dispatch({ type: 'retry' }));
    await expect.poll(() => rig.chat().fault).toBe('server');
    rig.backend.hold(start('never'));
    rig.dispatch({ type: 'retry' });
    await expect.poll(() => rig.backend.requests.length).toBe(4);
    rig.dispatch({ type: 'stop' });
    await expect.poll(() => rig.backend.requests[3]!.aborted).toBe(true);
    await rig.reload();
    expect([rig.log(), rig.last().stopped]).toEqual([['A', 'echo: A'], undefined]);
    await rig.ask('B');
    expect([rig.log().length, sent(rig)]).toEqual([4, ['A', 'echo: A', 'B']]);
  });

  it.each([
    ['before its first word', '', ''],
    ['in the middle', piece('a', 'Half'), 'Half'],
  ])('are possible for a reply that was stopped %s', async (_, begun, shown) => {
    const rig = await talkTo('openai');
    rig.backend.hold(start('a') + begun);
    rig.say('A');
    await expect.poll(() => rig.backend.requests.length && rig.log().at(-1)).toBe(shown || 'A');
    rig.dispatch({ type: 'stop' });
    await expect.poll(rig.last).toMatchObject({ from: 'bot', stopped: true });
    await expect.poll(() => rig.backend.requests[0]!.aborted).toBe(true);
    await rig.reload();
    expect([rig.log(), rig.last().stopped]).toEqual([['A', shown], true]);
    await regenerate(rig);
    expect([rig.log(), sent(rig)]).toEqual([['A', 'echo: A'], ['A']]);
  });

  it('still show an error, with its Retry, after two reloads', async () => {
    const rig = await talkTo('openai');
    rig.backend.next(error('Rate limit reached'));
    await rig.ask('A');
    for (let reloads = 0; reloads < 2; reloads++) {
      await rig.reload();
      await expect.poll(() => rig.chat().fault).toBe('busy');
    }
    await rig.settle(() => rig.dispatch({ type: 'retry' }));
    expect([rig.log(), rig.chat().fault]).toEqual([['A', 'echo: A'], undefined]);
  });
});

it("does not blame the visitor for the model's 401", async () => {
  const rig = await talkTo('openai');
  const refusal = { error: { message: 'Incorrect API key provided', code: 'invalid_api_key' } };
  rig.backend.next((response) => response.writeHead(401).end(JSON.stringify(refusal)));
  expect(await rig.ask('A')).toMatchObject({ status: 'failed', fault: 'server' });
  expect(rig.told[0]).toContain('invalid_api_key');
});

describe.each(['openai', 'ai-sdk', 'ag-ui'] as const)('versions with %s', (name) => {
  it('hold all that followed them, and the backend gets the one on show', async () => {
    const rig = await talkTo(name);
    const heard = () => JSON.stringify(rig.body().messages).match(/(echo: )?Q\d|Again/g);
    const show = (of: 'question' | 'answer', index: number) =>
      rig.dispatch({ type: 'version', id: rig.chat().messages[0]!.id, of, index });
    await rig.ask('Q1');
    rig.backend.next(rig.backend.whole('again', 'Again'));
    await regenerate(rig);
    await rig.ask('Q2');
    await rig.settle(() =>
      rig.dispatch({ type: 'edit', id: rig.chat().messages[0]!.id, text: 'Q3' }),
    );
    expect([rig.log(), heard()]).toEqual([['Q3', 'echo: Q3'], ['Q3']]);

    await rig.reload();
    show('question', 0);
    await logBecomes(rig, ['Q1', 'Again', 'Q2', 'echo: Q2']);
    show('answer', 0);
    await logBecomes(rig, ['Q1', 'echo: Q1']);
    await rig.ask('Q4');
    expect(heard()).toEqual(['Q1', 'echo: Q1', 'Q4']);
    show('answer', 1);
    await logBecomes(rig, ['Q1', 'Again', 'Q2', 'echo: Q2']);
    show('answer', 0);
    await logBecomes(rig, ['Q1', 'echo: Q1', 'Q4', 'echo: Q4']);
    show('question', 1);
    await logBecomes(rig, ['Q3', 'echo: Q3']);
  });
});

it('offers no editing where the backend keeps its own memory', async () => {
  for (const name of ['n8n', 'rasa'] as const)
    expect((await talkTo(name)).chat().abilities.edit).toBeFalsy();
});

it('updates one card in one reply for two data parts with one id', async () => {
  const rig = await talkTo('ai-sdk');
  const card = (title: string) => ({
    type: 'data-tessera',
    id: 'order',
    data: {
      type: 'gallery',
      attributes: { attachment: { type: 'gallery', gallery: [{ title }] } },
    },
  });
  rig.backend.next(
    sse(
      { type: 'tool-input-available', toolCallId: 'c', toolName: 'track', input: {} },
      card('Packing'),
      card('Shipped'),
      { type: 'tool-output-available', toolCallId: 'c', output: 1 },
      { type: 'text-delta', id: '0', delta: 'On its way.' },
      { type: 'finish' },
    ),
  );
  const reply = await rig.ask('Where?');
  expect(rig.chat().messages).toHaveLength(2);
  expect(outline(reply)).toEqual(['track done', expect.stringMatching(/^<ca/), 'On its way.']);
  expect(JSON.stringify(reply).match(/Packing|Shipped/g)).toEqual(['Shipped']);
});

it.each([6, 7] as const)('asks about each call by itself with AI SDK %i', async (version) => {
  const rig = await talkTo('ai-sdk');
  const orders = ['fern', 'moss'].map((plant) => calls('placeOrder', { plant }, plant));
  const route = aiRoute([orders, prose('text', 'One ordered.')], version);
  rig.backend.usual = route.answer;
  expect(outline(await rig.ask('Both'))).toEqual(['placeOrder waiting', 'placeOrder waiting']);
  rig.decide(0, 'decline');
  rig.decide(0, 'allow');
  await expect.poll(() => outline(rig.last())[0]).toBe('placeOrder declined');
  await rig.reload();
  await rig.settle(() => rig.decide(1, 'allow'));
  expect(rig.log()).toEqual(['Both', 'placeOrder declined | placeOrder done | One ordered.']);
  expect([route.orders, rig.backend.requests.length]).toEqual([['moss'], 2]);
});
