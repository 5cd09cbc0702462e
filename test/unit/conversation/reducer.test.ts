import fc from 'fast-check';
import { expect, it } from 'vitest';
import { followUp } from '../../../src/conversation/state/follow-ups/index.js';
import { initialState } from '../../../src/conversation/state/initial.js';
import { reduce } from '../../../src/conversation/state/reduce.js';
import { ConversationRecords } from '../../../src/conversation/storage/records.js';
import { applyEdits, editsBetween } from '../../../src/conversation/tabs/edits.js';
import { says, typed } from './stage.js';

const id = fc.constantFrom('a', 'b', 'c', 'tab-1', 'tab-2');
const text = fc.string({ minLength: 1, maxLength: 3 });
const botEvent = fc.oneof(
  fc.tuple(text, id).map(([text, id]) => says(text, { id })),
  text.map((text) => says(text)),
  fc.record({ type: fc.constant('delta'), id, text }),
  fc.record({ type: fc.constant('done'), id, fault: fc.constantFrom(undefined, 'cut') }),
  fc.record({ type: fc.constant('receipt'), id, state: fc.constantFrom('read', 'failed') }),
  fc.constantFrom(
    { type: 'wait', ms: 5 },
    { type: 'input', input: { expects: 'date' } },
    { type: 'end' },
  ),
);
const event = fc.oneof(
  {
    weight: 4,
    arbitrary: fc
      .array(botEvent, { maxLength: 3 })
      .map((events) => ({ type: 'deliveries', deliveries: [{ events }] })),
  },
  fc
    .tuple(text, fc.integer({ min: 1, max: 4 }))
    .map(([text, turn]) => ({ type: 'request', from: { tab: 'tab', turn, request: typed(text) } })),
  fc.constantFrom(
    { type: 'timer', timer: 'pause' },
    { type: 'replaying' },
    { type: 'restored' },
    { type: 'follow-up', id: '', request: { type: 'lost', messages: [] } },
    { type: 'abilities', abilities: { regenerate: true, edit: true } },
    { type: 'stage', id: 'tab-1', stage: 'sent' },
    { type: 'follow-up', id: 'again', request: { type: 'regenerate' } },
    { type: 'follow-up', id: 'edited', request: { type: 'edit', id: 'tab-1', text: 'Other' } },
    {
      type: 'follow-up',
      id: 'v',
      request: { type: 'version', id: 'edited', of: 'question', index: 0 },
    },
  ),
);
const histories = fc.array(event, { maxLength: 25, size: 'max' });
const runs = { seed: 1, numRuns: 200 };

function freeze<Value>(value: Value): Value {
  if (typeof value === 'object' && value) Object.values(Object.freeze(value)).forEach(freeze);
  return value;
}

/** Every state that the events lead through, each frozen before the next is made from it. */
function statesOf(events) {
  const states = [freeze(initialState('c'))];
  for (const event of events)
    states.push(freeze(reduce(states.at(-1)!, freeze(event), 1, followUp).state));
  return states;
}

it('changes nothing that it is given, and gives the same for any earlier state again', () =>
  fc.assert(
    fc.property(histories, (events) => {
      const states = statesOf(events);
      events.forEach((event, at) =>
        expect(reduce(states[at], event, 1, followUp).state).toEqual(states[at + 1]),
      );
    }),
    runs,
  ));

it('gives another tab the same log through edits, however many changes each covers', () =>
  fc.assert(
    fc.property(histories, fc.integer({ min: 1, max: 4 }), (events, step) => {
      const logs = statesOf(events)
        .filter((_, at) => at % step === 0)
        .map(({ messages }) => messages);
      let copy = [];
      logs.forEach((log, at) => (copy = applyEdits(copy, editsBetween(logs[at - 1] ?? [], log))));
      expect(copy).toEqual(logs.at(-1));
    }),
    runs,
  ));

it('reads back from records what was written, however many changes each write covers', () =>
  fc.assert(
    fc.property(histories, fc.integer({ min: 1, max: 4 }), (events, step) => {
      const options = { now: () => 1, id: () => 'c', maxAgeMs: Infinity, maxMessages: 1000 };
      const records = new ConversationRecords({}, 0, options);
      const states = statesOf(events);
      const last = states.at(-1)!;
      const written = states
        .filter((_, at) => at % step === 0)
        .map((state) => records.takeChanges(state));
      const stored = Object.assign({}, ...written, records.takeChanges(last, true));
      const { messages, seen, outbox, queue, input } = new ConversationRecords(stored, 0, options)
        .state;
      expect([messages, seen, outbox, queue, input]).toEqual([
        last.messages,
        last.seen,
        last.outbox,
        last.queue,
        last.input,
      ]);
    }),
    runs,
  ));
