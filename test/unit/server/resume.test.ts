import { randomUUID } from 'node:crypto';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createMemoryStore } from '../../../src/server/store/memory.js';
import { waitForNews } from '../../../src/server/wire/resume.js';
import {
  mailbox,
  metricsOf,
  postFrame,
  startRelay,
  visitOverHttp,
  visitOverSocket,
} from '../../support/relay.js';
import { useStores } from '../../support/stores.js';

const handler = ({ text }) => text;

describe.each(Object.entries(useStores()))('on %s', (_, store) => {
  it('tells a widget that resumes what it no longer has, over both transports', async () => {
    const { url, visit } = await startRelay({ ...store(), handler });
    const known = await visit();
    await known.say({ id: 'a', text: 'kept' });
    for (const resumeBy of [visitOverSocket, visitOverHttp]) {
      const report = async (conversationId: string, sent: string[]) =>
        (await resumeBy(url, { conversationId, resume: { sent } })).next();
      expect(await report(randomUUID(), [])).toEqual({ control: 'resumed' });
      expect(await report(randomUUID(), ['a'])).toEqual({
        control: 'resumed',
        lost: true,
        missing: ['a'],
      });
      expect(await report(known.conversationId, ['a', 'b'])).toEqual({
        control: 'resumed',
        missing: ['b'],
      });
    }
  });

  it('replays a stream of many words whole, and admits a gap only where there is one', async () => {
    // As entries of their own, these would take 4.4 MB and push the first ones out.
    const words = Array.from({ length: 2000 }, (_, at) => `word${at} `);
    const id = 's'.repeat(2100);
    const { url, chat, visit } = await startRelay({ ...store(), handler });
    const { conversationId, say, next, leave } = await visit();
    await Promise.all([say({ id: 'a', text: 'first' }), next()]);
    leave();
    const conversation = await chat.conversation(conversationId);
    const resume = async (after: string | null) =>
      (await postFrame(url, { control: 'resume', conversationId, after, sent: [] })).frames;
    await conversation.send([...words.map((delta) => ({ id, delta })), { id, done: true }]);
    expect(await resume('a.1')).toEqual([
      { control: 'resumed' },
      { id, delta: words.join('') },
      { id, done: true },
    ]);

    await conversation.send(['x', 'y', 'z'].map((id) => ({ id, text: id.repeat(1_500_000) })));
    const gaps = await Promise.all(
      ['a.1', 'x', 'y'].map(async (after) => (await resume(after))[0].gap),
    );
    expect(gaps).toEqual([true, undefined, undefined]);
  });

  it('holds a poll until there is news', async () => {
    const replies = mailbox<string>();
    const { url } = await startRelay({
      ...store(),
      handler: () => replies.next(),
      metricsToken: 't',
    });
    const conversationId = randomUUID();
    await postFrame(url, { id: 'a', conversationId, text: 'Hi' });
    const poll = postFrame(url, {
      control: 'resume',
      conversationId,
      after: null,
      sent: ['a'],
      wait: true,
    });
    await expect.poll(() => metricsOf(url, 't')).toContain('tessera_connections 1');
    replies.put('At last');
    expect((await poll).frames).toMatchObject([{ control: 'resumed' }, { text: 'At last' }]);
  });
});

it("answers a poll at a stream's start and end, and every 700 ms between", async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const store = createMemoryStore({ expireMs: 1e6, historyMs: 1e6, log: console });
  onTestFinished(() => store.close());
  const resume = { caller: { conversationId: 'c' }, after: null };
  /** The milliseconds that a poll is held, when this entry comes at once. */
  async function heldFor(part: 'delta' | 'done') {
    const began = Date.now();
    const poll = waitForNews(store, resume, new AbortController().signal).then(() => Date.now());
    await store.append('c', { part, id: 's', time: began, frame: '{"delta":"a"}', text: 'a' });
    await vi.advanceTimersByTimeAsync(1000);
    return (await poll) - began;
  }
  expect([await heldFor('delta'), await heldFor('delta'), await heldFor('done')]).toEqual([
    0, 700, 0,
  ]);
});
