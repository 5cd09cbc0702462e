import { describe, expect, it, vi } from 'vitest';
import { toolLimits } from '../../../src/model/tools.js';
import { aiRoute, calls, prose } from '../../support/backends/ai-route.js';
import { sse } from '../../support/backends/server.js';
import { chunk, finished, run, speech, started } from '../../support/backends/speech.js';
import { outline, talkTo } from './rig.js';

const parameters = {
  type: 'object',
  properties: { page: { type: 'string' } },
  required: ['page'],
  additionalProperties: false,
};
const tool = (fields = {}) => ({
  description: 'Opens a page',
  parameters,
  run: vi.fn(({ page }) => ({ opened: page })),
  ...fields,
});

const completionCalls = (input: string, name = 'openPage') =>
  sse(
    chunk({ tool_calls: [{ index: 0, id: 'call-1', function: { name, arguments: input } }] }),
    chunk({}, 'tool_calls'),
    '[DONE]',
  );
const agentCalls = (toolCallId: string, toolCallName: string, input: object) => [
  { type: 'TOOL_CALL_START', toolCallId, toolCallName },
  { type: 'TOOL_CALL_ARGS', toolCallId, delta: JSON.stringify(input) },
  { type: 'TOOL_CALL_END', toolCallId },
];

type Rig = Awaited<ReturnType<typeof talkTo>>;
const replyBecomes = (rig: Rig, lines: string[]) =>
  expect
    .poll(() => !rig.chat().typing && !rig.last().streaming && outline(rig.last()))
    .toEqual(lines);

/** The model calls `openPage` with these arguments, and then says "Done." */
async function callWith(openPage: object, input = '{"page":"ferns"}', name?: string) {
  const rig = await talkTo('openai', { tools: { openPage } });
  rig.backend.next(completionCalls(input, name));
  rig.backend.next(rig.backend.whole('b', 'Done.'));
  await rig.ask('Show me');
  return { rig, result: () => JSON.parse(rig.body().messages[2].content) };
}

describe('openai', () => {
  it('declares, runs, and goes on in the same reply; a reload runs nothing again', async () => {
    const openPage = tool();
    const { rig } = await callWith(openPage);
    await replyBecomes(rig, ['openPage done', 'Done.']);
    expect(rig.body().tools).toEqual([
      { type: 'function', function: { name: 'openPage', description: 'Opens a page', parameters } },
    ]);
    await rig.reload();
    await rig.ask('Thanks');
    const call = { name: 'openPage', arguments: '{"page":"ferns"}' };
    expect(rig.body().messages).toEqual([
      { role: 'user', content: 'Show me' },
      {
        role: 'assistant',
        content: null,
        tool_calls: [{ id: 'call-1', type: 'function', function: call }],
      },
      { role: 'tool', tool_call_id: 'call-1', content: '{"opened":"ferns"}' },
      { role: 'assistant', content: 'Done.' },
      { role: 'user', content: 'Thanks' },
    ]);
    expect([openPage.run.mock.calls, rig.chat().messages.length]).toEqual([
      [[{ page: 'ferns' }]],
      4,
    ]);
  });

  it.each([
    ['{"page":7}', undefined, /arguments\/page: .*Expected "string"/],
    ['{}', undefined, /required property "page"/],
    ['{"page":"a","extra":1}', undefined, /"extra"/],
    ['{"page":', undefined, /not a JSON object/],
    ['{}', 'constructor', /no tool named "constructor"/],
  ])(
    'tells the model what is wrong with %s, and runs and asks nothing',
    async (input, name, why) => {
      const openPage = tool({ confirm: true });
      const { rig, result } = await callWith(openPage, input, name);
      await replyBecomes(rig, [`${name ?? 'openPage'} failed`, 'Done.']);
      expect(result().error).toMatch(why);
      expect([openPage.run.mock.calls, rig.told]).toEqual([[], []]);
    },
  );

  it.each([
    [() => Promise.reject(new Error('No router')), /^No router$/],
    [() => 1n, /BigInt/],
    [() => 'x'.repeat(toolLimits.resultChars), /longer than 32000/],
  ])('tells the model and the owner of a tool that fails (%#)', async (fails, why) => {
    const { rig, result } = await callWith(tool({ run: fails }));
    await replyBecomes(rig, ['openPage failed', 'Done.']);
    expect(result().error).toMatch(why);
    expect(rig.told).toEqual([expect.stringContaining('The tool "openPage" failed')]);
  });

  it.each([
    ['allow', 'done', 1],
    ['decline', 'declined', 0],
  ] as const)('asks first with confirm, also across a reload: %s', async (answer, state, runs) => {
    const openPage = tool({ confirm: true });
    const { rig, result } = await callWith(openPage);
    await replyBecomes(rig, ['openPage waiting']);
    await rig.reload();
    expect(openPage.run).not.toHaveBeenCalled();
    rig.decide(0, answer);
    rig.decide(0, 'allow');
    await replyBecomes(rig, [`openPage ${state}`, 'Done.']);
    expect(openPage.run).toHaveBeenCalledTimes(runs);
    expect(result()).toEqual(
      runs ? { opened: 'ferns' } : { error: expect.stringContaining('not allow') },
    );
  });

  it('keeps a declined call apart from later thoughts, also after a blank one', async () => {
    const rig = await talkTo('openai', { tools: { openPage: tool({ confirm: true }) } });
    const call = {
      index: 0,
      id: 'call-1',
      function: { name: 'openPage', arguments: '{"page":"a"}' },
    };
    rig.backend.next(
      sse(
        chunk({ content: '<think>\n\n</think>' }),
        chunk({ tool_calls: [call] }, 'tool_calls'),
        '[DONE]',
      ),
    );
    rig.backend.next(sse(chunk({ content: '<think>No.</think>Fine.' }, 'stop'), '[DONE]'));
    await rig.ask('Show me');
    await replyBecomes(rig, ['openPage waiting']);
    rig.decide(0, 'decline');
    await expect.poll(() => outline(rig.last()).at(-1)).toBe('Fine.');
    expect(outline(rig.last())[0]).toBe('openPage declined');
  });

  it('takes another message as no approval', async () => {
    const openPage = tool({ confirm: true });
    const { rig, result } = await callWith(openPage);
    await replyBecomes(rig, ['openPage waiting']);
    const { id } = rig.last();
    await rig.ask('Never mind');
    expect(result().error).toContain('not allow');
    rig.dispatch({ type: 'call', id, step: 'step-1', update: { type: 'allow' } });
    await rig.ask('Bye');
    expect(openPage.run).not.toHaveBeenCalled();
  });

  it('ends an endless loop of calls', async () => {
    const openPage = tool();
    const rig = await talkTo('openai', { tools: { openPage } });
    rig.backend.usual = (response) => response.end(completionCalls('{"page":"a"}'));
    rig.say('Go');
    await expect.poll(() => rig.last()?.fault, { timeout: 10_000 }).toBe('cut');
    expect(openPage.run).toHaveBeenCalledTimes(toolLimits.rounds);
    expect([rig.chat().typing, outline(rig.last()).at(-1)]).toEqual([false, 'openPage failed']);
  });

  it('runs no call of a reply that was cut', async () => {
    const openPage = tool();
    const rig = await talkTo('openai', { tools: { openPage } });
    rig.backend.next(completionCalls('{"page":"a"}').split('\n\n')[0] + '\n\n');
    expect((await rig.ask('Go')).fault).toBe('cut');
    await rig.ask('Well?');
    expect([openPage.run.mock.calls, rig.body().messages.length]).toEqual([[], 1]);
  });

  it('sends the result again on Retry, without running the tool again', async () => {
    const openPage = tool();
    const rig = await talkTo('openai', { tools: { openPage } });
    rig.backend.next(completionCalls('{"page":"a"}'));
    rig.backend.next((response) => response.writeHead(500).end());
    rig.backend.next(speech.openai.error('down'));
    rig.backend.next(rig.backend.whole('b', 'Done.'));
    rig.say('Go');
    for (const requests of [2, 3]) {
      await expect
        .poll(() => [rig.chat().fault, rig.backend.requests.length])
        .toEqual(['server', requests]);
      rig.dispatch({ type: 'retry' });
    }
    await replyBecomes(rig, ['openPage done', 'Done.']);
    expect(openPage.run).toHaveBeenCalledOnce();
  });
});

it.each([6, 7] as const)(
  "runs a tool without execute for AI SDK %i's own server",
  async (version) => {
    const openPage = tool();
    const rig = await talkTo('ai-sdk', { tools: { openPage } });
    const route = aiRoute(
      [
        [calls('checkStock', { plant: 'fern' }), calls('openPage', { page: 'ferns' })],
        [calls('openPage', { page: 7 }, 'second')],
        prose('text', 'Done.'),
      ],
      version,
    );
    rig.backend.usual = route.answer;
    await rig.ask('Show me');
    await replyBecomes(rig, ['checkStock done', 'openPage done', 'openPage failed', 'Done.']);
    await rig.ask('Thanks');
    expect(route.prompt()).toEqual([
      'user: Show me',
      'assistant: tool-call, tool-call',
      'tool: tool-result, tool-result',
      'assistant: tool-call',
      'tool: tool-result',
      'assistant: Done.',
      'user: Thanks',
    ]);
    expect(rig.body().messages[1].parts[2].output).toEqual({ opened: 'ferns' });
    expect([openPage.run.mock.calls.length, rig.chat().messages.length]).toEqual([1, 4]);
  },
);

describe('ag-ui', () => {
  it('declares the tools, and answers a call with a tool message in the next run', async () => {
    const openPage = tool();
    const rig = await talkTo('ag-ui', { tools: { openPage } });
    const state = { type: 'STATE_SNAPSHOT', snapshot: { step: 1 } };
    rig.backend.next(
      run(started, state, ...agentCalls('c', 'openPage', { page: 'ferns' }), finished),
    );
    rig.backend.next(rig.backend.whole('b', 'Done.'));
    await rig.ask('Show me');
    await replyBecomes(rig, ['openPage done', 'Done.']);
    expect(rig.body()).toMatchObject({
      tools: [{ name: 'openPage', description: 'Opens a page', parameters }],
      state: { step: 1 },
    });
    await rig.ask('Thanks');
    expect(rig.body().messages).toMatchObject([
      { role: 'user' },
      { role: 'assistant', toolCalls: [{ id: 'c' }] },
      { role: 'tool', toolCallId: 'c', content: '{"opened":"ferns"}' },
      { role: 'assistant', content: 'Done.' },
      { role: 'user', content: 'Thanks' },
    ]);
  });

  it('asks about each call that an interrupt wants approved', async () => {
    const rig = await talkTo('ag-ui');
    const responseSchema = { type: 'object', properties: { approved: { type: 'boolean' } } };
    const interrupts = ['a', 'b'].map((id) => ({
      id: `i-${id}`,
      reason: 'tool_call',
      toolCallId: id,
      responseSchema,
    }));
    const both = ['a', 'b'].flatMap((id) => agentCalls(id, 'remove', { file: id }));
    rig.backend.next(
      run(started, ...both, { ...finished, outcome: { type: 'interrupt', interrupts } }),
    );
    const result = { type: 'TOOL_CALL_RESULT', messageId: 'r', toolCallId: 'a', content: 'Gone' };
    rig.backend.next(run(started, result, finished));
    expect(outline(await rig.ask('Tidy up'))).toEqual(['remove waiting', 'remove waiting']);
    rig.decide(0, 'allow');
    rig.decide(1, 'decline');
    await replyBecomes(rig, ['remove done', 'remove declined']);
    expect(rig.body().resume).toEqual([
      { interruptId: 'i-a', status: 'resolved', payload: { approved: true } },
      { interruptId: 'i-b', status: 'resolved', payload: { approved: false } },
    ]);
  });
});
