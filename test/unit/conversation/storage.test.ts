import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { PATIENCE_MS } from '../../../src/conversation/tabs/follower.js';
import { begin, createStage, says, typed } from './stage.js';

const DAY = 86_400_000;

describe('storage', () => {
  it('restores history, draft and what the adapter remembered, with no effects', async () => {
    const { stage, page } = await begin();
    stage.host.remember({ guest: 7 });
    await stage.receive('Hello');
    await page.ask({ type: 'draft', text: 'Wher' });
    const next = await page.reload();
    expect(next.chat()).toEqual(page.chat());
    expect([stage.host.recall(), next.effects]).toEqual([{ guest: 7 }, []]);
  });

  it('keeps an inline file once, when it has been sent', async () => {
    const { stage, page } = await begin();
    const file = { url: 'data:image/png;base64,bGVhZg==', name: 'a', mime: 'image/png', bytes: 4 };
    await page.ask({ type: 'say', utterance: { kind: 'file', file } });
    expect(page.chat().messages).toMatchObject([{ status: 'sent' }]);
    expect(stage.stored().match(/bGVhZg/g)).toHaveLength(1);
  });

  it('restores exactly the newest messages, however they arrived', () =>
    fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 0, max: 150 }),
        fc.array(fc.integer({ min: 1, max: 130 }), { maxLength: 4 }),
        async (cap, batches) => {
          const { stage, page } = await begin({ maxMessages: cap });
          let count = 0;
          for (const length of batches)
            await stage.deliver(...Array.from({ length }, () => says(`m${count++}`)));
          const newest = page.texts().slice(Math.max(count - cap, 0));
          const stored = stage.stored().match(/"m\d+/g) ?? [];
          expect(stored.length).toBeLessThanOrEqual(newest.length * 1.1);
          expect((await page.reload()).texts()).toEqual(newest);
        },
      ),
      { seed: 1, numRuns: 40 },
    ));

  it('forgets a conversation that has been quiet for too long, whatever pages were viewed', async () => {
    const { stage, world, page } = await begin({ maxAgeMs: 2 * DAY });
    await page.say('old news');
    await world.run(1.5 * DAY);
    const second = await page.reload();
    expect(second.texts()).toEqual(['old news']);
    await world.run(DAY);
    const third = await second.reload();
    expect([third.texts(), third.chat().started]).toEqual([[], false]);
    expect(stage.stored()).not.toMatch(new RegExp(`old news|"${page.chat().conversationId}\\\\`));
  });

  it('loses only the damaged record, whichever it is and whatever is in it', async () => {
    const { stage, world, page } = await begin();
    for (const text of ['a', 'b', 'c']) await page.say(text);
    await stage.receive({ id: 'd', text: 'd' });
    page.leave();
    for (const name of Object.keys(world.records)) {
      for (const damage of [
        '{',
        'null',
        '7',
        '"x"',
        '[null,{"id":1},{"type":"message"}]',
        '{"a":null}',
      ]) {
        const copy = createStage({ id: () => crypto.randomUUID() });
        Object.assign(copy.world.records, world.records, { [name]: damage });
        const restored = await copy.open();
        await copy.world.run(PATIENCE_MS);
        await restored.say('e');
        expect(restored.texts(), `${name} = ${damage}`).toHaveLength(
          name.startsWith('message:') ? 4 : 5,
        );
        expect(restored.last().status).toBe('sent');
      }
    }
  });

  it('works from memory when storage fails from the start', async () => {
    const stage = createStage();
    stage.world.diskFails = true;
    const page = await stage.open(typed('Hi'));
    await stage.receive('Hello');
    expect([page.texts(), page.fired('message').length]).toEqual([['Hi', 'Hello'], 1]);
  });

  it('catches up when storage has room again, and sends nothing twice', async () => {
    const { stage, world, page } = await begin();
    world.diskFails = true;
    await page.say('one');
    world.diskFails = false;
    await page.say('two');
    page.crash();
    const next = await stage.open();
    await world.run(PATIENCE_MS);
    expect([next.texts(), stage.heard()]).toEqual([
      ['one', 'two'],
      ['one', 'two'],
    ]);
  });
});

describe('privacy', () => {
  it('writes nothing sensitive, secret or blob: at any moment', async () => {
    const { stage, world, page } = await begin({ resource: async () => 'HUSH' });
    const sensitive = { sensitive: true };
    await stage.deliver(
      says('HUSH', { id: 'q', ...sensitive }),
      { type: 'resource', key: 'HUSH', ...sensitive },
      {
        type: 'message',
        message: { blocks: [{ kind: 'image', url: 'blob:https://shop.test/1' }] },
      },
      { type: 'input', input: { expects: 'secret' } },
      { type: 'wait', ms: 1000 },
      says('HUSH', sensitive),
    );
    await page.ask(
      { type: 'say', utterance: { kind: 'choice', text: 'HUSH' }, answers: 'q' },
      { type: 'draft', text: 'HUSH' },
      typed('HUSH'),
    );
    expect(page.texts()).toEqual(['HUSH', 'HUSH', '', 'HUSH', '••••••']);
    expect([page.chat().draft, stage.heard()]).toEqual(['HUSH', ['HUSH', 'HUSH']]);
    page.store.dispatch(typed('HUSH'));
    page.store.dispatch({ type: 'receive', payload: 'HUSH' });
    page.leave();
    expect(JSON.stringify([world.writes, world.notes, page.fired('send')])).not.toMatch(
      /HUSH|blob:/,
    );
  });

  it('C11 leaves nothing behind on reset, even when the page goes at once', async () => {
    const { stage, page } = await begin();
    stage.host.remember('PAST');
    await page.ask({ type: 'identify', visitor: { name: 'PAST' } }, typed('PAST'), {
      type: 'draft',
      text: 'PAST',
    });
    await stage.receive({ id: 'PAST', text: 'PAST' });
    page.store.dispatch({ type: 'reset' });
    page.leave();
    const opening = stage.open();
    const listener = vi.fn();
    stage.world.tabs[0].store.subscribe(listener);
    const next = await opening;
    expect(next.chat().conversationId).not.toBe(page.chat().conversationId);
    expect(stage.stored() + JSON.stringify([next.chat(), listener.mock.calls])).not.toContain(
      'PAST',
    );
  });

  it('clears storage later when it was out of reach at the reset', async () => {
    const { stage, world, page } = await begin();
    await page.say('PAST');
    world.diskFails = true;
    const blind = await page.reload({ type: 'reset' });
    world.diskFails = false;
    await blind.reload();
    await world.run(PATIENCE_MS);
    expect(stage.stored()).not.toContain('PAST');
  });

  it('ignores the old connection after a reset, and keeps the visitor on starting over', async () => {
    const { stage, world, page } = await begin();
    await page.ask({ type: 'identify', visitor: { name: 'Ana' } });
    await stage.deliver({ type: 'wait', ms: 10 }, says('late'));
    await page.ask({ type: 'reset', keepVisitor: true });
    await stage.receive('later');
    await world.run(1000);
    expect([page.texts(), page.chat().visitor, stage.connections]).toEqual([
      [],
      { name: 'Ana' },
      0,
    ]);
  });

  it.each([
    [{}, { id: '1' }, true],
    [{ id: '1', email: 'a@x.test' }, { id: '1', email: 'b@x.test' }, true],
    [{ email: 'a@x.test' }, { email: 'A@x.test ' }, true],
    [{ id: '1' }, { name: 'Ana' }, true],
    [{ id: '1' }, { id: '2' }, false],
    [{ email: 'a@x.test' }, { email: 'b@x.test' }, false],
  ])('after %j, identifying %j keeps the history: %s', async (first, second, kept) => {
    const page = await createStage().open({ type: 'identify', visitor: first }, typed('Hi'));
    const next = await page.reload({ type: 'identify', visitor: second });
    expect(next.texts()).toEqual(kept ? ['Hi'] : []);
    expect(next.chat().visitor).toEqual(kept ? { ...first, ...second } : second);
  });

  it('keeps the history of an identified visitor who gave the bot another email', async () => {
    const identify = { type: 'identify', visitor: { email: 'a@x.test' } } as const;
    const stage = createStage();
    const page = await stage.open(identify, typed('Hi'));
    await stage.deliver({ type: 'profile', visitor: { email: 'work@x.test' } });
    expect((await page.reload(identify)).texts()).toEqual(['Hi']);
  });
});

describe('tabs', () => {
  it('share one connection, and effects happen where the visitor is', async () => {
    const { stage, page } = await begin();
    const other = await stage.open({ type: 'start' }, typed('Hi'), { type: 'draft', text: 'mine' });
    await stage.deliver(says('Hello'), { type: 'handoff' });
    expect([page.texts(), other.texts(), stage.connections]).toEqual([
      ['Hi', 'Hello'],
      ['Hi', 'Hello'],
      1,
    ]);
    expect(page.effects).toMatchObject([{ type: 'message', echo: true }]);
    expect(other.effects.map(({ type }) => type)).toEqual(['send', 'message', 'handoff']);
    expect([page.chat().draft, other.chat().draft, stage.world.timers()]).toEqual(['', 'mine', 0]);
  });

  it('count nothing as unread while any of them is watched, and reset together', async () => {
    const { stage, page } = await begin();
    const other = await stage.open(
      { type: 'watch', watching: true },
      { type: 'draft', text: 'mine' },
    );
    await stage.receive('Hello');
    expect([page.chat().unread, other.chat().unread]).toEqual([0, 0]);
    await page.ask({ type: 'reset' });
    expect(other.chat()).toEqual(page.chat());
  });

  it.each([
    ['leave', true],
    ['crash', true],
    ['crash', false],
    ['freeze', false],
  ] as const)('carry on after a %s (Web Locks: %s)', async (how, locks) => {
    const { stage, world, page } = await begin({}, { locks });
    const other = await stage.open();
    page[how]();
    await other.say('Hi');
    await world.run(PATIENCE_MS);
    if (how === 'freeze') page.thaw();
    await world.run();
    expect(stage.heard()).toEqual(['Hi']);
    for (const tab of world.tabs)
      expect(tab.store.chat.messages).toMatchObject([{ status: 'sent' }]);
  });

  it('upload from a tab that follows', async () => {
    const stage = createStage();
    stage.adapter.upload = async (file) => `/files/${file.name}`;
    await stage.open(typed('Hi'));
    const { store } = await stage.open();
    const url = store.upload(new File([], 'a.pdf'), {
      signal: new AbortController().signal,
      progress() {},
    });
    await vi.dynamicImportSettled().then(() => stage.world.run());
    expect([await url, stage.connections]).toEqual(['/files/a.pdf', 1]);
  });

  it('take turns to lead, and then rest, when the code to follow does not load', async () => {
    const importSharing = () => Promise.reject(new Error('404'));
    const stage = createStage({ importSharing }, { lag: () => 1 });
    const first = await stage.open(typed('Hi'));
    await stage.world.run(100);
    await stage.open(typed('Again'));
    await stage.world.run(PATIENCE_MS);
    await first.say('Back');
    await stage.world.run(PATIENCE_MS);
    const all = ['Hi', 'Again', 'Back'];
    expect([first.texts(), stage.heard()]).toEqual([all, all]);
    expect(stage.world.writes.length).toBeLessThan(40);
  });
});
