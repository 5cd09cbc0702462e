import { expect, it, onTestFinished, vi } from 'vitest';
import { runTool } from '../../../src/embed/run-tool.js';
import { toolLimits } from '../../../src/model/tools.js';
import { begin, typed } from './stage.js';

const tools = () => ({ openPage: { description: 'Opens a page' } });
const frame = {
  id: 'r',
  text: 'One moment',
  toolCalls: [{ id: 'c', name: 'openPage', arguments: {} }],
};
const update = (change) => ({ type: 'call', id: 'r', step: 'call-0', update: change }) as const;
const result = update({ type: 'result', output: 'opened' });

it('gives a call once to the tab that asked, whichever leads or is in use, and never on a replay', async () => {
  const { stage, page: leader } = await begin();
  const asker = await stage.openWith({ tools }, typed('Show me'));
  expect(stage.sent[0]!.tools).toEqual(tools());
  await leader.ask({ type: 'watch', watching: true });
  await stage.receive(frame);
  await stage.receive(frame);
  expect([leader.fired('call').length, asker.fired('call').length]).toEqual([0, 1]);

  const again = await asker.reload();
  const next = await leader.reload();
  await stage.receive(frame);
  await again.ask(result, result);
  expect([next.fired('call'), again.fired('call'), again.texts()]).toEqual([
    [],
    [],
    ['Show me', 'One moment'],
  ]);
  expect(stage.sent.slice(1).map(({ utterance }) => utterance)).toMatchObject([
    { payload: { toolResults: [{ id: 'c', name: 'openPage', result: 'opened' }] } },
  ]);
});

it('runs nothing from history, or for a question that another device asked', async () => {
  const { stage, world, page } = await begin({ tools });
  stage.host.setAbilities({ exact: true });
  await page.say('Hello');
  stage.host.receive({ ...frame, id: 'old' }, true);
  await stage.deliver({ type: 'message', message: { id: 'far', from: 'visitor', blocks: [] } });
  await stage.receive({ ...frame, id: 'far.1' });
  await world.run();
  expect([page.fired('call'), page.chat().typing]).toEqual([[], false]);
});

it('keeps the result of a reply that was stopped, and asks no further', async () => {
  const { stage, page } = await begin({ tools });
  await page.say('Show me');
  await stage.receive(frame);
  await page.ask({ type: 'stop' }, result);
  expect(page.last()).toMatchObject({ stopped: true, blocks: [{}, { state: 'done' }] });
  expect([stage.sent.length, page.chat().typing]).toEqual([1, false]);
});

it('gives a call up once its deadline has passed, and not before', async () => {
  const { stage, world, page } = await begin({ tools });
  await page.say('Show me');
  await stage.receive(frame);
  await page.ask(update({ type: 'expire' }));
  expect(page.last().fault).toBeUndefined();
  world.now += 2 * toolLimits.runMs;
  await page.ask(update({ type: 'expire' }), result);
  expect(page.last()).toMatchObject({ fault: 'timeout', blocks: [{}, { state: 'failed' }] });
  expect(stage.sent).toHaveLength(1);
});

it('reports a tool that hangs, and ignores what it returns later', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const [dispatch, report] = [vi.fn(), vi.fn()];
  const run = () => new Promise((resolve) => setTimeout(resolve, 2 * toolLimits.runMs));
  const step = { id: 's', tool: 'slow', text: '' };
  runTool({ id: 'r', step } as never, { slow: { run } }, { dispatch }, report);
  await vi.runAllTimersAsync();
  expect(dispatch.mock.calls).toMatchObject([
    [{ update: { message: expect.stringContaining('30 s') } }],
  ]);
  expect(report).toHaveBeenCalledOnce();
});

it('leaves a secret out of the versions that it stores', async () => {
  const { stage, page } = await begin();
  stage.host.setAbilities({ edit: true });
  await page.say('First');
  await stage.deliver({
    type: 'message',
    message: { sensitive: true, blocks: [{ kind: 'text', text: 'PIN 4711' }] },
  });
  await page.ask({ type: 'edit', id: page.chat().messages[0]!.id, text: 'Second' });
  expect(page.texts()).toEqual(['Second']);
  expect(stage.stored()).toContain('First');
  expect(stage.stored()).not.toContain('4711');
});
