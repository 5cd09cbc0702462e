import { describe, expect, it } from 'vitest';
import { SLOW_STORAGE_MS } from '../../../src/conversation/storage/writer.js';
import { decodeAll } from '../../../src/dialects/all.js';
import { begin, createStage, says, typed } from './stage.js';

const lines = (page) =>
  page.chat().messages.map((m) => `${m.blocks[0].text} ${m.status ?? ''}`.trim());

describe('a leading tab that stalls', () => {
  it.each([2000, 3500, 5500, 10_000, 60_000])(
    'for %i ms loses neither message, and no tab splits off',
    async (ms) => {
      const stage = createStage({}, { lag: () => 2 });
      const first = await stage.open({ type: 'start', silent: true });
      await stage.world.run(100);
      const second = await stage.open();
      await stage.world.run(100);
      await first.say('m1');
      first.stall(ms);
      await second.say('m2');
      expect(lines(second).at(-1)).toBe('m2 sending');
      await stage.world.run(ms + 10_000);
      await stage.deliver(says('Hello'));
      await stage.world.run(100);
      const reloaded = await first.reload();
      await stage.world.run(100);
      for (const page of [second, reloaded])
        expect(lines(page).sort()).toEqual(['Hello', 'm1 sent', 'm2 sent']);
      expect(stage.heard().sort()).toEqual(['m1', 'm2']);
    },
  );

  it("passes on a plain bot's reply that reaches it after it has lost the lead", async () => {
    const { stage, world, page } = await begin();
    const other = await stage.open();
    const { host } = stage;
    await page.say('m1');
    await stage.deliver({ type: 'typing', on: true });
    page.stall(5000);
    await other.say('m2');
    await world.run(6000);
    host.deliver({
      events: [says('Answer to m1'), { type: 'input', input: { expects: 'secret' } }],
    });
    await world.run(100);
    expect(lines(other)).toEqual(['m1 sent', 'm2 sent', 'Answer to m1']);
    expect([other.chat().input, other.fired('message').length, stage.connections]).toEqual([
      { expects: 'secret' },
      1,
      1,
    ]);
  });
});

describe('storage that is slow', () => {
  it('holds the chat up once, and then catches up', async () => {
    const { stage, world, page } = await begin();
    world.diskBusyUntil = world.now + 60_000;
    await page.say('one');
    await world.run(2 * SLOW_STORAGE_MS);
    await page.say('two');
    await stage.deliver(says('Hello'));
    expect(stage.heard()).toEqual(['one', 'two']);
    await world.run(60_000);
    page.crash();
    const next = await stage.open();
    await world.run(1000);
    expect([lines(next), stage.heard().length]).toEqual([['one sent', 'two sent', 'Hello'], 2]);
  });

  it('to open lets the chat begin in memory, which then joins the stored one', async () => {
    const { stage, world, page } = await begin();
    await page.say('old');
    world.diskBusyUntil = world.now + 30_000;
    const next = await page.reload(
      { type: 'start', silent: true, greeting: 'Welcome' },
      typed('new'),
    );
    await world.run(2 * SLOW_STORAGE_MS);
    await stage.deliver(says('Hello'));
    await next.ask({ type: 'draft', text: 'Half' });
    expect(lines(next)).toEqual(['Welcome', 'new sent', 'Hello']);
    await world.run(30_000);
    expect([lines(next), next.chat().draft, stage.heard()]).toEqual([
      ['old sent', 'new sent', 'Hello'],
      'Half',
      ['old', 'new'],
    ]);
    expect(lines(await next.reload())).toEqual(['old sent', 'new sent', 'Hello']);
  });

  it("leaves another tab's message with that tab until it is stored", async () => {
    const { stage, world, page } = await begin();
    const other = await stage.open();
    world.diskFails = true;
    await other.say('order');
    page.crash();
    world.diskFails = false;
    await world.run(10_000);
    // It reached the bot, and nothing that is stored can show that, so it is not sent again unasked.
    expect([lines(other), stage.heard()]).toEqual([['order failed'], ['order']]);
  });
});

describe('a reply whose dialect does not load', () => {
  const gallery = {
    type: 'application/vnd.lime.select+json',
    content: { text: 'Pick one', options: [{ text: 'Fern' }] },
  };

  it.each([
    ['fails', 'leave', () => Promise.reject(new Error('404'))],
    ['hangs', 'crash', () => new Promise(() => {})],
  ] as const)('shows its words while that %s, and is whole after a %s', async (_, how, decode) => {
    const stage = createStage();
    const page = await stage.openWith({ decode }, { type: 'start', silent: true });
    const secret = {
      type: 'application/vnd.lime.sensitive+json',
      content: { type: 'text/plain', value: 'HUSH' },
    };
    for (const payload of [
      gallery,
      secret,
      { id: 's', delta: 'And ' },
      { id: 's', delta: 'more', done: true },
    ]) {
      await stage.receive(payload);
    }
    await stage.world.run(1000);
    expect(page.texts()).toEqual(['Pick one\nFern', 'And more']);
    page[how]();
    const next = await stage.openWith({ decode: async (payload) => decodeAll(payload) });
    await stage.world.run(1000);
    expect(next.chat().messages).toMatchObject([
      { buttons: [{ label: 'Fern' }] },
      { blocks: [{ text: 'And more' }] },
    ]);
    expect([next.fired('message').length, (await next.reload()).texts().length]).toEqual([2, 2]);
    expect(JSON.stringify(stage.world.writes)).not.toContain('HUSH');
  });
});
