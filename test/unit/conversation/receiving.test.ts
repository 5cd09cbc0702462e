import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { decodeAll } from '../../../src/dialects/all.js';
import { limits } from '../../../src/model/limits.js';
import { begin, createStage, says, typed } from './stage.js';

const wait = { type: 'wait', ms: 1000 } as const;
const navigate = { type: 'navigate', url: '/cart', target: 'page' } as const;

describe('once', () => {
  it('lets a payload take effect once, shown or not, also after a reload', async () => {
    const { stage, world, page } = await begin();
    const replay = async () => {
      stage.host.deliver({ id: 'shown', events: [says('a'), says('b')] });
      stage.host.deliver({ id: 'hidden', events: [{ type: 'handoff' }, navigate] });
      await world.run();
    };
    await replay();
    await replay();
    expect(page.effects.map(({ type }) => type)).toEqual([
      'message',
      'message',
      'handoff',
      'navigate',
    ]);
    const next = await page.reload();
    await replay();
    expect([next.texts(), next.effects, stage.host.cursor()]).toEqual([['a', 'b'], [], 'hidden']);
  });

  it('shows the answer of a bot that reuses the id of the question', async () => {
    const { stage, page } = await begin();
    await page.say('Hi');
    const { id } = page.last();
    await stage.deliver(says('Hi', { id, from: 'visitor' }));
    await stage.receive([
      { id, text: 'Hello' },
      { id, text: 'Hello' },
    ]);
    expect(page.texts()).toEqual(['Hi', 'Hello']);
  });

  it('shows what is past at once and quietly', async () => {
    const { stage, world, page } = await begin();
    stage.host.deliver({
      past: true,
      events: [says('a'), wait, says('b'), navigate, { type: 'profile', visitor: { name: 'X' } }],
    });
    await world.run();
    expect([page.texts(), page.effects, page.chat().unread, page.chat().visitor]).toEqual([
      ['a', 'b'],
      [],
      0,
      {},
    ]);
  });

  it('keeps the cursor away from what the page itself hands in', async () => {
    const { stage, page } = await begin();
    await page.ask({ type: 'receive', payload: { id: 'own', text: 'a' } }, typed('b'));
    expect([page.texts(), stage.host.cursor()]).toEqual([['a', 'b'], null]);
  });

  it('keeps the order of arrival while a dialect fails to load, and shows the words meanwhile', async () => {
    const decode = vi.fn(async (payload) => decodeAll(payload));
    const { stage, world, page } = await begin({ decode });
    decode.mockRejectedValueOnce(new Error('404')).mockRejectedValueOnce(new Error('404'));
    await stage.receive('one');
    await stage.deliver(says('two'));
    expect(page.chat().messages).toMatchObject([{ blocks: [{ text: 'one', literal: true }] }]);
    await world.run(10_000);
    expect([page.texts(), page.fired('fault').length]).toEqual([['one', 'two'], 1]);
  });

  it("keeps the page's payloads in order, and lets the visitor write, while one waits for its dialect", async () => {
    let loaded: () => void;
    const dialect = new Promise<void>((resolve) => (loaded = resolve));
    const decode = async (payload) => (
      payload.includes('slow') && (await dialect),
      decodeAll(payload)
    );
    const { stage, world, page } = await begin({ decode });
    await page.ask(
      { type: 'receive', payload: ['slow', 'next'] },
      { type: 'receive', payload: 'last' },
      typed('Hi'),
    );
    await world.run(5000);
    expect([page.texts(), stage.heard()]).toEqual([['Hi', 'slow', 'next', 'last'], ['Hi']]);
    loaded!();
    await world.run();
    expect([page.texts(), page.fired('message').length]).toEqual([
      ['Hi', 'slow', 'next', 'last'],
      3,
    ]);
  });

  it('survives any payload, and a listener that throws', async () => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    const { stage, page } = await begin();
    page.store.onEffect(() => {
      throw new Error('mine');
    });
    for (const payload of fc.sample(fc.jsonValue(), { seed: 1, numRuns: 200 }))
      await stage.receive(payload);
    await stage.receive({ text: 'still here' });
    expect(page.texts().at(-1)).toBe('still here');
    logged.mockRestore();
  });
});

describe('pace', () => {
  it('holds later messages behind a wait, with dots', async () => {
    const { stage, world, page } = await begin();
    await stage.deliver(says('a'), wait, says('b'), { type: 'wait', ms: 1e9 });
    await stage.deliver(says('c'));
    expect([page.texts(), page.chat().typing]).toEqual([['a'], true]);
    await world.run(1000);
    expect(page.texts()).toEqual(['a', 'b']);
    await world.run(limits.waitMs);
    expect([page.texts(), page.chat().typing, world.timers()]).toEqual([['a', 'b', 'c'], false, 0]);
  });

  it.each(['leave', 'crash'] as const)(
    'shows the rest after a %s, without waits or navigation',
    async (how) => {
      const { stage, world, page } = await begin();
      await stage.deliver(says('a'), wait, says('b'), wait, navigate, says('c'));
      page[how]();
      const next = await stage.open();
      await world.run(200);
      expect([next.texts(), next.fired('navigate')]).toEqual([['a', 'b', 'c'], []]);
    },
  );

  it('C10 ends dots at a reply or after a while', async () => {
    const { stage, world, page } = await begin();
    await stage.deliver({ type: 'typing', on: true }, says('a'));
    expect(page.chat().typing).toBe(false);
    await stage.deliver({ type: 'typing', on: true });
    expect(page.chat().typing).toBe(true);
    await world.run(limits.typingMs);
    expect(page.chat().typing).toBe(false);
  });
});

describe('state', () => {
  it('keeps an input request until the next message of the bot, across a reload', async () => {
    const { stage, page } = await begin();
    await stage.deliver(says('a'), { type: 'input', input: { locked: true } });
    await page.say('b');
    const next = await page.reload();
    expect(next.chat().input).toEqual({ locked: true });
    await stage.deliver(says('c'));
    expect([next.chat().input, (await next.reload()).chat().input]).toEqual([undefined, undefined]);
  });

  it('follows menus, agents, replacements, reactions and the end', async () => {
    const { stage, page } = await begin();
    const menu = { buttons: [{ label: 'Call', intent: { kind: 'call', number: '1' } as const }] };
    await stage.deliver(
      says('a', { id: 'a' }),
      { type: 'replace', id: 'a', blocks: [{ kind: 'text', text: 'A' }] },
      { type: 'reaction', id: 'a', emoji: '🌿', from: 'visitor' },
      { type: 'menu', menu },
      { type: 'agent', name: 'Ana' },
      { type: 'end' },
    );
    const next = await page.reload();
    const messages = [{ blocks: [{ text: 'A' }], reactions: { visitor: '🌿' } }];
    expect(next.chat()).toMatchObject({ menu, agent: { name: 'Ana' }, ended: true, messages });
    await stage.deliver({ type: 'menu', menu: { buttons: [] } });
    expect(next.chat().menu).toBeUndefined();
  });

  it('counts unread messages until the visitor looks, and tells the backend', async () => {
    const stage = createStage();
    stage.adapter.read = vi.fn();
    const first = await stage.open(typed('Hi'));
    await stage.receive([
      { id: 'a', text: 'a' },
      { id: 'b', text: 'b' },
    ]);
    const page = await first.reload();
    expect(page.chat().unread).toBe(2);
    await page.ask({ type: 'watch', watching: true });
    await stage.receive({ id: 'c', text: 'c' });
    expect(vi.mocked(stage.adapter.read).mock.calls).toEqual([[['a', 'b']], [['c']]]);
    expect((await page.reload()).chat().unread).toBe(0);
  });
});

describe('resources', () => {
  it('asks the owner, then the adapter, and keeps the order', async () => {
    const stage = createStage({ resource: async (key) => (key === 'own' ? 'Owner' : undefined) });
    stage.adapter.resource = async (key) => (key === 'far' ? { text: 'Adapter' } : undefined);
    const page = await stage.open({ type: 'start' });
    const resources = ['own', 'none', 'far'].map((key) => ({ type: 'resource', key }) as const);
    await stage.deliver(...resources, says('Last'));
    expect(page.texts()).toEqual(['Owner', 'Adapter', 'Last']);
    expect(page.fired('problem')).toMatchObject([{ problem: { path: 'none' } }]);
  });

  it('gives up on one that never comes, or that contains itself', async () => {
    const { stage, world, page } = await begin({
      resource: (key) => (key === 'slow' ? new Promise(() => {}) : Promise.resolve('loop')),
      decode: async () => [{ events: [{ type: 'resource', key: 'loop' }] }],
    });
    await stage.deliver(
      { type: 'resource', key: 'slow' },
      { type: 'resource', key: 'loop' },
      says('Last'),
    );
    await world.run(limits.waitMs);
    await expect.poll(() => world.run().then(page.texts)).toEqual(['Last']);
    expect([page.texts(), page.fired('problem').length]).toEqual([['Last'], 2]);
  });
});

describe('streams', () => {
  it('ends with the whole text however it is cut, and announces it once', () =>
    fc.assert(
      fc.asyncProperty(fc.array(fc.string({ minLength: 1 }), { minLength: 1 }), async (pieces) => {
        const { stage, page } = await begin();
        for (const text of pieces) await stage.deliver({ type: 'delta', id: 's', text });
        await stage.deliver({ type: 'done', id: 's' });
        expect([page.fired('message').length, page.chat().unread]).toEqual([1, 1]);
        expect((await page.reload()).texts()).toEqual([pieces.join('')]);
      }),
      { seed: 1, numRuns: 30 },
    ));

  it('replaces a step by its id, between texts', async () => {
    const { stage, page } = await begin();
    const step = (state) =>
      ({ type: 'block', id: 's', block: { kind: 'step', id: 't', text: '', state } }) as const;
    await stage.deliver(step('running'), { type: 'delta', id: 's', text: 'a' }, step('done'));
    expect(page.last().blocks).toMatchObject([{ state: 'done' }, { text: 'a' }]);
  });

  it('resumes before an open stream, and a replay mends what a reload cut', async () => {
    const { stage, page } = await begin();
    const frames = [
      { id: 's', delta: 'Hel' },
      { id: 'b', text: 'b' },
      { id: 's', delta: 'lo' },
    ];
    await stage.receive({ id: 'a', text: 'a' });
    for (const frame of frames) await stage.receive(frame);
    const next = await page.reload();
    expect(next.chat().messages[1]).toMatchObject({ fault: 'cut', blocks: [{ text: 'Hello' }] });
    expect(stage.host.cursor()).toBe('a');
    stage.host.resuming();
    await stage.receive([...frames, { id: 's', delta: '!', done: true }]);
    expect([next.texts(), next.chat().messages[1].fault, stage.host.cursor()]).toEqual([
      ['a', 'Hello!', 'b'],
      undefined,
      's',
    ]);
  });

  it('marks a stream that falls silent', async () => {
    const { stage, world, page } = await begin();
    await stage.receive({ id: 's', delta: 'Hel' });
    await world.run(limits.replyMs);
    expect(page.last()).toMatchObject({
      streaming: false,
      fault: 'timeout',
      blocks: [{ text: 'Hel' }],
    });
  });
});

describe('cost', () => {
  const history = (count: number) =>
    Array.from({ length: count }, (_, at) => ({ id: `m${at}`, text: `Message ${at}` }));

  it('shows 10,000 payloads with one notification and one write', async () => {
    const { world, page } = await begin();
    const listener = vi.fn();
    page.store.subscribe(listener);
    world.writes.length = 0;
    await page.ask({ type: 'receive', payload: history(10_000) });
    expect([page.texts().length, listener.mock.calls.length, world.writes.length]).toEqual([
      10_000, 1, 1,
    ]);
  });

  it('stores one more message with the same records at 10,000 as at 10', async () => {
    const sizes: number[] = [];
    for (const count of [10, 10_000]) {
      const { stage, world } = await begin({ maxMessages: 20_000 });
      await stage.receive(history(count));
      await stage.receive({ id: 'new', text: 'One more' });
      sizes.push(Object.values(world.writes.at(-1)!).join().replace(/\d+/g, '').length);
    }
    expect(sizes[1]).toBe(sizes[0]);
  });

  it('neither stores nor repeats the whole text for a delta, and leaves other messages alone', async () => {
    const { stage, world, page } = await begin();
    const other = await stage.open();
    await stage.receive([{ text: 'before' }, { id: 's', delta: 'opening ' }]);
    const [before] = page.chat().messages;
    world.writes.length = world.signals.length = 0;
    for (let at = 0; at < 50; at++) await stage.receive({ id: 's', delta: 'word ' });
    expect(world.writes).toEqual([]);
    expect(JSON.stringify(world.signals)).not.toContain('opening');
    expect(page.chat().messages[0]).toBe(before);
    expect(other.texts()).toEqual(page.texts());
  });
});
