// A tab of release 0.1 may still be open. These are the signals that it sends and expects.
import { expect, it } from 'vitest';
import { begin, createStage, typed } from './stage.js';

it('a tab of the first release can follow this one', async () => {
  const { stage, world, page } = await begin();
  const asks = [
    { tab: 'old', turn: 1, request: { type: 'draft', text: 'Hel' } },
    { tab: 'old', turn: 2, request: typed('Hello') },
  ];
  page.store.tab.hear({ from: 'old', asks, join: true });
  await world.run();
  await stage.receive({ id: 's', delta: 'Wel' });
  await stage.receive({ id: 's', delta: 'come' });
  expect([page.texts(), stage.heard()]).toEqual([['Hello', 'Welcome'], ['Hello']]);
  for (const signal of [
    {
      whole: true,
      view: expect.objectContaining({ started: true }),
      edits: [{ all: expect.any(Array) }],
    },
    { turns: expect.objectContaining({ old: 2 }), active: 'old' },
    { edits: [{ id: 's', piece: 'come' }] },
  ]) {
    expect(world.signals).toContainEqual(expect.objectContaining(signal));
  }

  const reset = { tab: 'old', turn: 3, request: { type: 'reset' } };
  page.store.tab.hear({ from: 'old', will: { asks: [reset] } });
  await world.run();
  expect(stage.stored() + page.texts()).not.toContain('Hello');
});

it('takes the lead from one at once, since it would send with its own token', async () => {
  const stage = createStage({}, { locks: false });
  Object.assign(stage.world.records, { lease: 'old', conversationId: '"c"', started: 'true' });
  const page = await stage.open(typed('Hi'));
  expect(stage.sent).toEqual([]);
  page.store.tab.hear({
    from: 'old',
    whole: true,
    view: { conversationId: 'c' },
    edits: [{ all: [] }],
  });
  await stage.world.run();
  expect(stage.sent).toMatchObject([{ conversationId: 'c', utterance: { text: 'Hi' } }]);
  expect(stage.world.signals).toContainEqual(expect.objectContaining({ elected: true }));
});
