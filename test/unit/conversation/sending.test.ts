import { describe, expect, it, vi } from 'vitest';
import { Fault } from '../../../src/model/fault.js';
import { begin, createStage, says, typed } from './stage.js';

const neverLeft = () => new Fault('unreachable', 'offline', { resend: true });

describe('opening', () => {
  it('connects to nothing and runs no timer until asked', async () => {
    const stage = createStage();
    await stage.open();
    expect([stage.connections, stage.world.timers()]).toEqual([0, 0]);
  });

  it('greets and sends the opening message once', async () => {
    const stage = createStage();
    const start = { type: 'start', greeting: 'Hi\n* Plants' } as const;
    const page = await (await stage.open(start, start, typed('Hello'))).reload(start);
    expect(page.texts()).toEqual(['Hi', 'Hello']);
    expect(page.chat().messages[0].buttons).toMatchObject([{ label: 'Plants' }]);
    expect(stage.heard()).toEqual(['start', 'Hello']);
    expect([page.chat().unread, stage.world.timers()]).toEqual([0, 0]);
  });

  it('shows the failure of the opening message, also after a reload, and sends it on Retry', async () => {
    const stage = createStage();
    stage.outcomes.push(new Fault('server', '500'));
    const first = await stage.open({ type: 'start' });
    expect(first.chat().fault).toBe('server');
    const page = await first.reload();
    expect(page.chat().fault).toBeDefined();
    await page.ask({ type: 'retry' });
    expect([page.chat().fault, stage.heard()]).toEqual([undefined, ['start', 'start']]);
  });

  it('tries again when the adapter fails to load, and tells the owner once', async () => {
    const send = vi.fn(async () => {});
    const connect = vi.fn(async () => ({ send, close() {} }));
    connect.mockRejectedValueOnce(new Error('404')).mockRejectedValueOnce(new Error('404'));
    const stage = createStage({ connect });
    const page = await stage.open(typed('Hi'));
    expect(page.chat().connection).toBe('offline');
    await stage.world.run(10_000);
    expect([page.last().status, page.chat().connection]).toEqual(['sent', 'online']);
    expect(page.fired('fault')).toHaveLength(1);
  });
});

describe('the outbox', () => {
  it('keeps what never left across a reload, and sends it in order under the same id', async () => {
    const { stage, page } = await begin();
    stage.outcomes.push(neverLeft());
    await page.ask(typed('one'), typed('two'));
    const next = await page.reload();
    expect(stage.heard()).toEqual(['one', 'one', 'two']);
    expect(stage.sent[0].id).toBe(stage.sent[1].id);
    expect(next.chat().messages.map(({ status }) => status)).toEqual(['sent', 'sent']);
  });

  it('keeps a message typed in the instant before navigation', async () => {
    const { stage, page } = await begin();
    page.store.dispatch(typed('last words'));
    expect((await page.reload()).texts()).toEqual(['last words']);
    expect(stage.heard()).toEqual(['last words']);
  });

  it.each([
    [false, 'failed', ['order']],
    [true, 'sent', ['order', 'order']],
  ])('after a reload in mid-send, with exact=%s, leaves it %s', async (exact, status, heard) => {
    const { stage, page } = await begin();
    stage.host.setAbilities({ exact });
    stage.outcomes.push('hang');
    await page.say('order');
    expect([(await page.reload()).last().status, stage.heard()]).toEqual([status, heard]);
  });

  it('lets later messages pass a failed one, which waits for Retry', async () => {
    const { stage, world, page } = await begin();
    stage.outcomes.push(new Fault('timeout', 'slow'));
    await page.ask(typed('one'), typed('two'));
    await world.run(600_000);
    const [failed] = page.chat().messages;
    expect(failed).toMatchObject({ status: 'failed', fault: 'timeout' });
    expect(stage.heard()).toEqual(['one', 'two']);
    await page.ask({ type: 'retry', id: failed.id }, { type: 'retry', id: failed.id });
    expect(stage.heard()).toEqual(['one', 'two', 'one']);
    expect(page.chat().messages[0]).toMatchObject({ status: 'sent', fault: undefined });
  });

  it('gives up on a message that a server keeps refusing', async () => {
    const { stage, world, page } = await begin();
    stage.outcomes.push(...Array(8).fill(new Fault('server', '500', { resend: true })));
    await page.ask(typed('poison'), typed('next'));
    await world.run(600_000);
    expect(page.chat().messages.map(({ status }) => status)).toEqual(['failed', 'sent']);
  });

  it('waits for Retry-After, whatever else happens', async () => {
    const { stage, world, page } = await begin();
    stage.outcomes.push(new Fault('busy', '429', { resend: true, retryAfterMs: 20_000 }));
    await page.ask(typed('one'), typed('two'));
    stage.host.status('online');
    await world.run(19_000);
    expect(stage.heard()).toEqual(['one']);
    await world.run(1000);
    expect(stage.heard()).toEqual(['one', 'one', 'two']);
  });

  it('sends at once when the network is back', async () => {
    const { stage, world, page } = await begin();
    page.store.tab.setNetwork(false);
    stage.outcomes.push(neverLeft());
    await page.say('hello');
    expect([page.chat().connection, page.last().status]).toEqual(['offline', 'sending']);
    page.store.tab.setNetwork(true);
    await world.run();
    expect([page.chat().connection, page.last().status]).toEqual(['online', 'sent']);
  });

  it('turns any error of an adapter into a failed message and a cause', async () => {
    const { stage, page } = await begin();
    stage.outcomes.push(new TypeError('x is not a function'));
    await page.say('hello');
    expect(page.last().fault).toBe('server');
    expect(page.fired('fault')).toMatchObject([{ fault: { message: 'x is not a function' } }]);
  });

  it('never moves a receipt backwards, and can retry a late refusal', async () => {
    const { stage, page } = await begin();
    await page.say('hello');
    const { id } = page.last();
    await stage.deliver({ type: 'receipt', id, state: 'failed' });
    await page.ask({ type: 'retry', id });
    for (const state of ['read', 'delivered', 'failed'] as const)
      await stage.deliver({ type: 'receipt', id, state });
    expect(page.last()).toMatchObject({ status: 'sent', receipt: 'read' });
    expect(stage.heard()).toEqual(['hello', 'hello']);
    await stage.deliver({ type: 'receipt', id, state: 'failed', fault: 'timeout' });
    expect(page.last()).toMatchObject({ status: 'failed', fault: 'timeout' });
  });
});

describe('what the visitor says', () => {
  it('carries the page, the visitor and the way to answer', async () => {
    const context = { url: 'https://shop.test/', title: 'Shop', lang: 'en' };
    const { stage, page } = await begin({ page: () => context });
    const reply = { dialect: 'lime' };
    await page.ask({ type: 'identify', visitor: { id: '7', name: 'Guest' } });
    await stage.deliver(
      { type: 'profile', visitor: { name: 'Ana', id: undefined } },
      { type: 'input', input: { reply } },
    );
    await page.say('hello');
    expect(stage.sent).toMatchObject([
      { page: context, visitor: { id: '7', name: 'Ana' }, utterance: { reply } },
    ]);
    expect(page.fired('send')).toHaveLength(1);
  });

  it('marks the message that it answers, and shows nothing of a hidden answer', async () => {
    const { stage, page } = await begin();
    await stage.deliver(says('Pick', { id: 'q' }));
    await page.ask({
      type: 'say',
      utterance: { kind: 'choice', text: 'Fern', hidden: true },
      answers: 'q',
    });
    expect(page.chat().messages).toMatchObject([{ id: 'q', answered: 'Fern' }]);
  });

  it.each([
    ['image/png', 'image'],
    ['audio/webm', 'audio'],
    ['application/pdf', 'file'],
  ])('shows a file of type %s as %s', async (mime, kind) => {
    const { page } = await begin();
    const file = { url: 'https://shop.test/a', name: 'a', mime, bytes: 1 };
    await page.ask({ type: 'say', utterance: { kind: 'file', file, text: 'Look' } });
    expect(page.last().blocks).toMatchObject([
      { kind, url: file.url },
      { text: 'Look', literal: true },
    ]);
  });
});

describe('asking again', () => {
  it('regenerates in place of the last reply, which may keep its id', async () => {
    const stage = createStage();
    const page = await stage.open(typed('Hi'));
    stage.host.setAbilities({ regenerate: true });
    await stage.receive({ id: 'r', text: 'First' });
    await page.ask(
      { type: 'regenerate' },
      { type: 'vote', id: page.chat().messages[0].id, vote: 'up' },
    );
    expect(page.texts()).toEqual(['Hi', 'First']);
    await stage.receive({ id: 'r', text: 'Second' });
    const { messages } = (await page.reload()).chat();
    expect(messages).toMatchObject([{ vote: 'up' }, { blocks: [{ text: 'Second' }] }]);
  });

  it('repeats the question, unseen and under a new id, for a reply that was cut', async () => {
    const { stage, page } = await begin();
    await page.say('Hi');
    await stage.deliver(
      { type: 'delta', id: 'r', text: 'Hel' },
      { type: 'done', id: 'r', fault: 'cut' },
    );
    await page.ask({ type: 'retry', id: 'r' });
    await stage.receive([
      { id: 'r', delta: 'Hello' },
      { id: 'r', done: true },
    ]);
    expect([page.texts(), stage.heard()]).toEqual([
      ['Hi', 'Hello'],
      ['Hi', 'Hi'],
    ]);
    expect(stage.sent[0].id).not.toBe(stage.sent[1].id);
  });

  it('repeats the question that a dead bot left unanswered', async () => {
    const { stage, world, page } = await begin();
    await page.say('Hi');
    await stage.deliver({ type: 'typing', on: true });
    stage.host.report(new Fault('timeout', 'dead'), true);
    await world.run();
    expect(page.chat()).toMatchObject({ fault: 'timeout', typing: false });
    await page.ask({ type: 'retry' });
    expect([page.chat().fault, stage.heard()]).toEqual([undefined, ['Hi', 'Hi']]);
  });

  it('stops a stream, keeps its text and ignores the rest', async () => {
    const stage = createStage();
    stage.adapter.stop = vi.fn();
    const page = await stage.open(typed('Hi'));
    await stage.receive({ id: 'r', delta: 'Hel' });
    await page.ask({ type: 'stop' });
    await stage.receive({ id: 'r', delta: 'lo' });
    expect(page.last()).toMatchObject({
      streaming: false,
      fault: undefined,
      blocks: [{ text: 'Hel' }],
    });
    expect(stage.adapter.stop).toHaveBeenCalledOnce();
  });

  it('tells of earlier messages that cannot be had, with no Retry that would ask the bot again', async () => {
    const stage = createStage();
    stage.adapter.earlier = () => Promise.reject(new Fault('server', 'No history'));
    const page = await stage.open(typed('Hi'));
    await page.ask({ type: 'earlier' });
    expect(page.chat().fault).toBeUndefined();
    expect(page.fired('fault')).toMatchObject([{ notice: true }]);
  });

  it('puts earlier messages first, once, and does not store them', async () => {
    const stage = createStage();
    const older = ['a', 'b'].map((id) => ({ events: [says(id, { id })] }));
    stage.adapter.earlier = async () => stage.host.prepend(older);
    const page = await stage.open(typed('Hi'));
    await page.ask({ type: 'earlier' }, { type: 'earlier' });
    await stage.deliver({ type: 'reaction', id: 'a', emoji: '👍' });
    expect([page.texts(), page.chat().unread]).toEqual([['a', 'b', 'Hi'], 0]);
    expect((await page.reload()).texts()).toEqual(['Hi']);
  });
});
