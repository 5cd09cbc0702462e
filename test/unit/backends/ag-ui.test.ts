import { expect, it } from 'vitest';
import { applyPatch } from '../../../src/dialects/ag-ui/patch.js';
import { finished, run, started } from '../../support/backends/speech.js';
import { file, outline, talkTo } from './rig.js';

const says = (messageId: string | undefined, delta: string) => ({
  type: 'TEXT_MESSAGE_CHUNK',
  messageId,
  delta,
});
const stockCall = {
  id: 'c1',
  type: 'function',
  function: { name: 'stock', arguments: '{"plant":"fern"}' },
};
const pauses = (...interrupts: object[]) =>
  run(started, { ...finished, outcome: { type: 'interrupt', interrupts } });

it('shows a run with reasoning and a tool, and sends its messages back under their own ids', async () => {
  const rig = await talkTo('ag-ui');
  rig.backend.next(
    run(
      started,
      { type: 'STEP_STARTED', stepName: 'plan' },
      { type: 'REASONING_MESSAGE_CHUNK', messageId: 'r', delta: 'Check stock' },
      says('m1', 'One '),
      says(undefined, 'moment.'),
      { type: 'TOOL_CALL_START', toolCallId: 'c1', toolCallName: 'stock', parentMessageId: 'm1' },
      { type: 'TOOL_CALL_ARGS', toolCallId: 'c1', delta: '{"plant":' },
      { type: 'TOOL_CALL_ARGS', toolCallId: 'c1', delta: '"fern"}' },
      { type: 'TOOL_CALL_END', toolCallId: 'c1' },
      { type: 'TOOL_CALL_RESULT', messageId: 't1', toolCallId: 'c1', content: '4' },
      { type: 'TOOL_CALL_CHUNK', toolCallId: 'c2', toolCallName: 'unanswered' },
      { type: 'CUSTOM', name: 'sources', value: [{ title: 'Stock list' }] },
      says('m2', 'We have four.'),
      finished,
    ),
  );
  expect(outline(await rig.ask('Ferns?'))).toEqual([
    'reasoning done',
    'One moment.',
    'stock done',
    'unanswered running',
    'We have four.',
    '<sources>',
  ]);
  await rig.reload();
  await rig.ask('Thanks');
  expect(rig.body().threadId).toBe(rig.chat().conversationId);
  expect(rig.body().messages.slice(1, -1)).toEqual([
    { id: 'm1', role: 'assistant', content: 'One moment.', toolCalls: [stockCall] },
    { id: 't1', role: 'tool', toolCallId: 'c1', content: '4' },
    { id: 'm2', role: 'assistant', content: 'We have four.' },
  ]);
});

it('shows a snapshot’s new messages that were not streamed', async () => {
  const rig = await talkTo('ag-ui');
  const messages = [
    { id: 'old', role: 'assistant', content: 'Earlier' },
    { id: 'u', role: 'user', content: 'Ferns?' },
    { id: 'm1', role: 'assistant', toolCalls: [stockCall] },
    { id: 't1', role: 'tool', toolCallId: 'c1', content: '4' },
    { id: 'm2', role: 'assistant', content: 'Four.' },
  ];
  const snapshot = { type: 'MESSAGES_SNAPSHOT', messages };
  rig.backend.next(run(started, snapshot, finished));
  expect(outline(await rig.ask('Ferns?'))).toEqual(['stock done', 'Four.']);
  const call = { type: 'TOOL_CALL_CHUNK', toolCallId: 'c1', toolCallName: 'stock' };
  rig.backend.next(run(started, call, snapshot, finished));
  expect(outline(await rig.ask('Ferns?'))).toEqual(['stock done', 'Four.']);
  rig.backend.next(run(started, says('m3', 'Four.'), snapshot, finished));
  expect(outline(await rig.ask('Ferns?'))).toEqual(['Four.']);
});

it('carries the state from run to run, and Regenerate takes it back one run', async () => {
  const rig = await talkTo('ag-ui');
  const adds = (value: string) => ({
    type: 'STATE_DELTA',
    delta: [{ op: 'add', path: '/cart/-', value }],
  });
  rig.backend.next(
    run(
      started,
      { type: 'STATE_SNAPSHOT', snapshot: { cart: [] } },
      adds('fern'),
      says('a', 'Added.'),
      finished,
    ),
  );
  await rig.ask('A fern');
  rig.backend.next(run(started, adds('moss'), says('b', 'Added.'), finished));
  await rig.ask('And moss');
  rig.backend.next(run(started, adds('ivy'), says('c', 'Added.'), finished));
  await rig.settle(() => rig.dispatch({ type: 'regenerate' }));
  await rig.ask('Pay');
  expect(rig.backend.requests.map(({ body }) => body.state.cart)).toEqual([
    undefined,
    ['fern'],
    ['fern'],
    ['fern', 'ivy'],
  ]);
});

it('keeps the state of a run that showed nothing of its own', async () => {
  const rig = await talkTo('ag-ui');
  const payload = { type: 'CUSTOM', name: 'tessera', value: { text: 'Pick one' } };
  rig.backend.next(
    run(started, { type: 'STATE_SNAPSHOT', snapshot: { step: 2 } }, payload, finished),
  );
  expect(outline(await rig.ask('Plants?'))).toEqual(['Pick one']);
  await rig.ask('Fern');
  expect(rig.body().state).toEqual({ step: 2 });
});

it('asks an interrupt’s question as a form, and resumes with typed values', async () => {
  const rig = await talkTo('ag-ui');
  const properties = {
    approved: { type: 'boolean', title: 'Order it' },
    count: { type: 'integer' },
    pot: { enum: ['clay', 'tin'] },
  };
  const interrupt = {
    id: 'i1',
    reason: 'confirm',
    message: 'Shall I?',
    responseSchema: { type: 'object', properties, required: ['approved', 'count'] },
  };
  rig.backend.next(pauses(interrupt));
  expect((await rig.ask('Order')).blocks).toMatchObject([
    { text: 'Shall I?' },
    {
      fields: [
        { type: 'checkbox', label: 'Order it', required: false },
        { type: 'number', required: true },
        { type: 'select' },
      ],
    },
  ]);
  rig.backend.next(pauses(interrupt, { id: 'i2', reason: 'input', message: 'Which street?' }));
  await rig.ask({
    kind: 'form',
    text: 'Order it',
    values: { '0.approved': true, '0.count': '2', '0.pot': '' },
  });
  expect(rig.body().resume).toEqual([
    { interruptId: 'i1', status: 'resolved', payload: { approved: true, count: 2 } },
  ]);
  await rig.ask('Kiln Lane');
  expect(rig.body().resume).toEqual([
    { interruptId: 'i1', status: 'cancelled' },
    { interruptId: 'i2', status: 'resolved', payload: 'Kiln Lane' },
  ]);
  await rig.ask('Thanks');
  expect(rig.body().resume).toBeUndefined();
});

it('sends files as parts, and the visitor as context', async () => {
  const rig = await talkTo('ag-ui');
  rig.dispatch({ type: 'identify', visitor: { name: 'Ana' } });
  await rig.ask(file('order.pdf', 'application/pdf', 'Mine'));
  expect(rig.body()).toMatchObject({
    messages: [
      {
        content: [
          { type: 'document', source: { type: 'data', value: 'bGVhZg==' } },
          { text: 'Mine' },
        ],
      },
    ],
    context: [{ description: 'The visitor', value: '{"name":"Ana"}' }],
  });
  expect(rig.last().from).toBe('bot');
});

it.each([
  [
    { op: 'add', path: '/list/1', value: 9 },
    { list: [1, 9, 2], 'a/b': 3 },
  ],
  [
    { op: 'replace', path: '/list/0', value: 9 },
    { list: [9, 2], 'a/b': 3 },
  ],
  [{ op: 'remove', path: '/a~1b' }, { list: [1, 2] }],
  [{ op: 'move', from: '/a~1b', path: '/list/-' }, { list: [1, 2, 3] }],
  [
    { op: 'copy', from: '/list', path: '/a~1b' },
    { list: [1, 2], 'a/b': [1, 2] },
  ],
  [{ op: 'replace', path: '', value: 9 }, 9],
])('applies %j', (operation, expected) => {
  expect(applyPatch({ list: [1, 2], 'a/b': 3 }, [operation])).toEqual(expected);
});

it.each([
  '/__proto__/admin',
  '/constructor/prototype/admin',
  '/__proto__',
  '/list/9',
  '/list/length',
])('refuses to add at %s', (path) => {
  expect(() => applyPatch({ list: [] }, [{ op: 'add', path, value: true }])).toThrow(
    'leads nowhere',
  );
});

it('refuses a patch that doubles the state again and again', () => {
  const doubling = Array.from({ length: 60 }, (_, at) => ({
    op: 'copy',
    from: '',
    path: `/${at}`,
  }));
  expect(() => applyPatch({}, doubling)).toThrow('too large to copy');
});
