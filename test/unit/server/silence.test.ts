import { expect, it, onTestFinished, vi } from 'vitest';
import { mailbox, startBot, startRelay } from '../../support/relay.js';

const words = 'data: {"choices":[{"delta":{"content":"Hi"},"finish_reason":"stop"}]}\n\n';

/** A relay whose bot sends `piece` every 20 ms, until the test ends its body. */
async function dripping(bot: object, type: string, piece: string, botSeconds: number) {
  const drips = mailbox();
  const { url } = await startBot((_, response) => {
    response.writeHead(200, { 'content-type': type });
    const timer = setInterval(() => {
      if (!response.writableEnded) response.write(piece, () => drips.put(response));
    }, 20);
    response.on('close', () => clearInterval(timer));
  });
  const relay = await startRelay({ bot: { type: 'webhook', url, ...bot }, botSeconds });
  const visitor = await relay.visit();
  await visitor.say('hi');
  return { ...relay, visitor, drips };
}

it.each([
  ['plain text', {}, 'text/plain', '.', 'Hi', { text: expect.stringMatching(/^\.{30,}Hi$/) }],
  ['comments', {}, 'text/event-stream', ': wait\n\n', 'data: Hi\n\n', { text: 'Hi' }],
  [
    "a model's comments",
    { type: 'openai', model: 'small' },
    'text/event-stream',
    ': wait\n\n',
    words,
    { delta: 'Hi' },
  ],
])('waits past botSeconds for %s still arriving', async (_, bot, type, piece, last, reply) => {
  const { visitor, drips } = await dripping(bot, type, piece, 0.5);
  (await drips.take(30))[0].end(last);
  expect(await visitor.next()).toMatchObject(reply);
});

it('gives up on a body that brings nothing to show for ten times botSeconds', async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  const { visitor, drips, logs } = await dripping({}, 'text/event-stream', ':\n\n', 60);
  await drips.next();
  vi.setSystemTime(Date.now() + 600_000);
  expect(await visitor.next()).toMatchObject({ control: 'error', status: 504 });
  expect(logs[0].cause).toBe('The bot sent nothing to show for 600 s.');
});
