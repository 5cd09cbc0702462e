import { describe, expect, it } from 'vitest';
import { aiRoute, calls, cites, finishes, prose, sdks } from '../../support/backends/ai-route.js';
import { sse } from '../../support/backends/server.js';
import { file, outline, talkTo } from './rig.js';

async function serveRoute(...parameters: Parameters<typeof aiRoute>) {
  const rig = await talkTo('ai-sdk');
  const route = aiRoute(...parameters);
  rig.backend.usual = route.answer;
  return { ...rig, ...route };
}

describe.each([6, 7] as const)('a route built with AI SDK %d', (version) => {
  const serve = (...script: object[][]) => serveRoute(script, version);

  it('sends what the SDK’s own transport sends', async () => {
    const rig = await serve();
    await rig.ask('Ferns?');
    const stream = await new sdks[version].DefaultChatTransport({
      api: rig.backend.endpoint,
    }).sendMessages({
      chatId: rig.chat().conversationId,
      messages: [
        { id: rig.chat().messages[0]!.id, role: 'user', parts: [{ type: 'text', text: 'Ferns?' }] },
      ],
      trigger: 'submit-message',
      messageId: undefined,
      abortSignal: undefined,
    });
    await stream.pipeTo(new WritableStream());
    expect(rig.backend.requests[0]!.body).toEqual(rig.backend.requests[1]!.body);
  });

  it('shows reasoning, tools and sources, and gives the model its calls back after a reload', async () => {
    const rig = await serve(
      [...prose('reasoning', 'Check ', 'stock'), calls('checkStock', { plant: 'fern' })],
      [
        ...prose('reasoning', 'Enough'),
        cites('Care', 'https://fernhill.test/care'),
        ...prose('text', 'We have ', 'four.'),
      ],
    );
    expect(await rig.ask('Ferns?')).toMatchObject({
      id: 'msg-1',
      blocks: [
        { text: 'Check stock', state: 'done' },
        {
          tool: 'checkStock',
          text: '{\n  "plant": "fern"\n}',
          result: expect.stringContaining('"inStock": 4'),
          state: 'done',
        },
        { text: 'Enough', state: 'done' },
        { text: 'We have four.' },
        { sources: [{ title: 'Care', url: 'https://fernhill.test/care' }] },
      ],
    });
    await rig.reload();
    await rig.ask('Thanks');
    expect(rig.prompt()).toEqual([
      'user: Ferns?',
      'assistant: reasoning, tool-call',
      'tool: tool-result',
      'assistant: reasoning, We have four.',
      'user: Thanks',
    ]);
    expect(rig.told).toEqual([]);
  });

  it.each([
    ['throws', { plant: 'triffid' }],
    ['gets input that does not fit', { plant: 7 }],
  ])('marks a tool that %s, and carries on', async (_, input) => {
    const rig = await serve([calls('checkStock', input)], prose('text', 'Sorry.'));
    expect(outline(await rig.ask('Triffids?'))).toEqual(['checkStock failed', 'Sorry.']);
    expect(outline(await rig.ask('Thanks'))).toEqual(['Anything else?']);
  });

  it.each([
    ['allow', ['fern'], 'placeOrder done'],
    ['decline', [], 'placeOrder declined'],
  ] as const)('asks before a tool that needs approval: %s', async (answer, orders, step) => {
    const rig = await serve([calls('placeOrder', { plant: 'fern' })], prose('text', 'Noted.'));
    await rig.ask('Order one');
    expect(rig.orders).toEqual([]);
    await rig.reload();
    expect(outline(await rig.settle(() => rig.decide(0, answer)))).toEqual([step, 'Noted.']);
    await rig.ask('Thanks');
    expect(rig.orders).toEqual(orders);
    expect(rig.prompt()).toEqual([
      'user: Order one',
      'assistant: tool-call',
      'tool: tool-result',
      'assistant: Noted.',
      'user: Thanks',
    ]);
  });

  it('takes the answer of a button that version 0.1 stored', async () => {
    const rig = await serve([calls('placeOrder', { plant: 'fern' })], prose('text', 'Noted.'));
    await rig.ask('Order one');
    await rig.ask({ kind: 'choice', text: 'Allow', reply: { dialect: 'ai-sdk', value: true } });
    expect([rig.orders, outline(rig.last())]).toEqual([['fern'], ['placeOrder done', 'Noted.']]);
  });

  it('takes typed text as no approval, and never repeats an approved tool on Regenerate', async () => {
    const rig = await serve(
      [calls('placeOrder', { plant: 'fern' })],
      [calls('placeOrder', { plant: 'moss' }, 'call-2')],
    );
    await rig.ask('Order a fern');
    await rig.ask('No, moss');
    await rig.settle(() => rig.decide(0, 'allow'));
    await rig.settle(() => rig.dispatch({ type: 'regenerate' }));
    expect([rig.orders, rig.told]).toEqual([['moss'], []]);
    expect(rig.body().trigger).toBe('regenerate-message');
  });

  it('leaves a call that was stopped before its result out of the history', async () => {
    const rig = await serve();
    rig.backend.hold(sse({ type: 'tool-input-start', toolCallId: 'a', toolName: 'checkStock' }));
    rig.say('Ferns?');
    await expect.poll(rig.log).toContain('checkStock running');
    rig.dispatch({ type: 'stop' });
    await rig.ask('Moss?');
    expect(rig.prompt()).toEqual(['user: Ferns?', 'user: Moss?']);
  });

  it('sends files to the model, and shows its pictures', async () => {
    const rig = await serve([
      {
        type: 'file',
        mediaType: 'image/png',
        data: version === 6 ? 'bGVhZg==' : { type: 'data', data: 'bGVhZg==' },
      },
    ]);
    const { blocks } = await rig.ask(file('leaf.png', 'image/png', 'Draw it healthy'));
    expect(rig.prompt()).toEqual(['user: file, Draw it healthy']);
    expect(blocks).toEqual([{ kind: 'image', url: 'data:image/png;base64,bGVhZg==' }]);
  });

  it('reports the error of a model, and shows a data-tessera part as a payload', async () => {
    const rig = await serve([
      ...prose('text', 'Ferns'),
      { type: 'error', error: new Error('Quota used up') },
    ]);
    expect(await rig.ask('Ferns?')).toMatchObject({ fault: 'server' });
    expect(rig.told).toEqual(['The backend reports: Quota used up']);
    rig.backend.next(
      sse({ type: 'data-tessera', data: { text: 'Which?\n* Fern\n* Moss' } }, '[DONE]'),
    );
    expect((await rig.ask('Plants?')).buttons).toMatchObject([
      { label: 'Fern' },
      { label: 'Moss' },
    ]);
    await rig.ask(rig.choice(1));
    expect(rig.prompt().slice(-2)).toEqual(['assistant: Which?', 'user: Moss']);
  });
});

describe('what AI SDK 7 adds', () => {
  const order = [calls('placeOrder', { plant: 'fern' })];

  it.each([
    ['approved', ['fern'], 'placeOrder done'],
    ['denied', [], 'placeOrder declined'],
  ])('gives back a call that the server has %s by itself', async (status, orders, step) => {
    const toolApproval = { placeOrder: status };
    const rig = await serveRoute([order, prose('text', 'Noted.')], 7, { toolApproval });
    const reply = await rig.ask('Order one');
    expect([outline(reply), reply.buttons]).toEqual([[step, 'Noted.'], undefined]);
    expect(outline(await rig.ask('Thanks'))).toEqual(['Anything else?']);
    expect(rig.body().messages[1].parts[1].approval).toMatchObject({ isAutomatic: true });
    expect([rig.orders, rig.told]).toEqual([orders, []]);
  });

  it('repairs an approval that was stored without its decision', async () => {
    const rig = await serveRoute([]);
    const call = { toolCallId: 'a', toolName: 'placeOrder', input: { plant: 'fern' } };
    rig.backend.next(
      sse(
        { type: 'tool-input-available', ...call },
        { type: 'tool-approval-request', toolCallId: 'a', approvalId: 'b' },
        { type: 'tool-output-available', toolCallId: 'a', output: 1 },
        '[DONE]',
      ),
    );
    await rig.ask('Order one');
    expect(outline(await rig.ask('Thanks'))).toEqual(['Anything else?']);
  });

  it('marks an interrupted reply as cut short', async () => {
    const rig = await serveRoute([[...prose('text', 'Ferns li'), finishes('interrupted')]]);
    expect(await rig.ask('Ferns?')).toMatchObject({ fault: 'cut', blocks: [{ text: 'Ferns li' }] });
  });

  it('withdraws a step that the server tries again, and keeps the steps before it', async () => {
    const text = (kind: string, delta: string) => [
      { type: `${kind}-start`, id: '0' },
      { type: `${kind}-delta`, id: '0', delta },
    ];
    const call = { toolCallId: 'a', toolName: 'checkStock', input: { plant: 'fern' } };
    const chunks = [
      ...[{ type: 'start-step' }, ...text('text', 'Let me look.')],
      { type: 'tool-input-available', ...call },
      { type: 'tool-output-available', toolCallId: 'a', output: 4 },
      ...[{ type: 'finish-step' }, { type: 'start-step' }, ...text('reasoning', 'Guess')],
      { type: 'source-url', sourceId: 'b', url: 'https://fernhill.test/rumour' },
      ...[...text('text', 'We have none'), { type: 'reset-step' }],
      ...[...text('reasoning', 'Count'), ...text('text', 'We have four.'), { type: 'finish' }],
    ];
    const rig = await serveRoute([]);
    rig.backend.next(sse(...chunks));
    expect((await rig.ask('Ferns?')).blocks).toMatchObject([
      ...[{ text: 'Let me look.' }, { tool: 'checkStock', state: 'done' }],
      ...[{ text: 'Count' }, { text: 'We have four.' }],
    ]);
    await rig.ask('Thanks');
    let expected;
    const stream = sdks[7].simulateReadableStream({ chunks: chunks as never[] });
    for await (const message of sdks[7].readUIMessageStream({ stream })) expected = message;
    const contents = ({ parts }) => parts.map(({ type, text, output }) => [type, text, output]);
    expect(contents(rig.body().messages[1])).toEqual(contents(expected));
  });

  it('shows the citations of a text, and gives a provider’s own parts back', async () => {
    const [start, delta, end] = prose('text', 'Mist daily.');
    const citations = [{ source: cites('Care', 'https://fernhill.test/care') }];
    const custom = { type: 'custom', kind: 'fernhill.summary' };
    const rig = await serveRoute([[custom, start!, delta!, { ...end, citations }]]);
    expect((await rig.ask('Ferns?')).blocks).toMatchObject([
      { text: 'Mist daily.' },
      { sources: [{ title: 'Care', url: 'https://fernhill.test/care' }] },
    ]);
    await rig.ask('Thanks');
    expect(rig.prompt()[1]).toBe('assistant: custom, Mist daily.');
  });
});

it('carries on after a result that is nested too deep to write out', async () => {
  const rig = await serveRoute([]);
  const output = '['.repeat(50_000) + ']'.repeat(50_000);
  rig.backend.next(sse(`{"type":"tool-output-available","toolCallId":"a","output":${output}}`));
  await rig.ask('Ferns?');
  expect(rig.told).toEqual([expect.stringContaining('A reply cannot be read')]);
  expect(outline(await rig.ask('Moss?'))).toEqual(['Anything else?']);
});
