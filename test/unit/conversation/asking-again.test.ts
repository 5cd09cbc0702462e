import { expect, it } from 'vitest';
import { begin, typed } from './stage.js';

it('replaces only the reply to the last question, and only once a new one has begun', async () => {
  const { stage, page } = await begin();
  stage.host.setAbilities({ exact: true, regenerate: true, edit: true });
  await page.ask(typed('A'), typed('B'));
  for (const [at, text] of ['a', 'b'].entries())
    await stage.receive({ id: `${stage.sent[at].id}.1`, text });
  await page.ask({ type: 'regenerate' }, { type: 'regenerate' });
  const { id } = stage.sent[2];
  stage.host.deliver({ id, events: [] });
  await stage.deliver({ type: 'receipt', id, state: 'failed', fault: 'server' });
  expect([page.texts(), page.chat().fault]).toEqual([['A', 'B', 'a', 'b'], 'server']);
  await page.ask({ type: 'retry' });
  const back = await page.reload();
  await stage.receive({ id: `${stage.sent[3].id}.1`, text: 'b2' });
  expect([back.texts(), stage.heard()]).toEqual([
    ['A', 'B', 'a', 'b2'],
    ['A', 'B', 'B', 'B'],
  ]);
});
