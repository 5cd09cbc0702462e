import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createHttpAdapter } from '../../../src/adapters/http.js';
import { createWsAdapter } from '../../../src/adapters/ws.js';
import type { ChatRequest } from '../../../src/conversation/chat.js';
import { textOf } from '../../../src/model/message.js';
import { installWebSocket } from '../../support/adapter-contract.js';
import { settingsFor } from '../../support/recording-host.js';
import { mailbox, startBot, startRelay } from '../../support/relay.js';
import { createStage } from './stage.js';

describe.each([
  ['WebSocket', createWsAdapter],
  ['HTTP', createHttpAdapter],
])('a message that the bot fails on, through the relay over %s', (_, create) => {
  /** The conversation, its adapter, the relay, and a webhook that the test answers by hand. */
  async function start(request: ChatRequest = { type: 'start', silent: true }) {
    installWebSocket();
    const responses = mailbox();
    const bot = await startBot((_, response) => responses.put(response));
    const { url } = await startRelay({ bot: { type: 'webhook', url: bot.url } });
    const stage = createStage({
      async connect(host) {
        const conversationId = 'a-conversation-of-the-test';
        const adapter = create({ ...host, conversationId }, settingsFor(`${url}/chat`));
        onTestFinished(() => adapter.close());
        const send = (outgoing) => adapter.send({ ...outgoing, conversationId });
        return { ...adapter, send };
      },
    });
    onTestFinished(() => void vi.unstubAllGlobals());
    const settled = (read: () => unknown) =>
      expect.poll(() => stage.world.run().then(read), { interval: 5 });
    let answered = 0;
    return {
      page: await stage.open(request),
      settled,
      heard: () => bot.calls.map(({ json }) => json),
      shows: (page, ...lines: string[]) =>
        settled(() =>
          page.chat().messages.map((m) => [textOf(m), m.status, m.fault].join(' ').trim()),
        ).toEqual(lines),
      async answer(status: number, body = '') {
        await settled(() => responses.all.length).toBeGreaterThan(answered++);
        (await responses.next()).writeHead(status).end(body);
      },
    };
  }

  it('is the one that is marked, and the one that Retry sends', async () => {
    const { page, shows, answer, heard } = await start();
    await page.say('question');
    await page.say('buy');
    await shows(page, 'question sent', 'buy sent');
    await answer(429);
    await answer(200, 'Bought');
    await shows(page, 'question failed busy', 'buy sent', 'Bought');

    const { id } = page.chat().messages[0];
    const back = await page.reload();
    await back.ask({ type: 'retry', id }, { type: 'retry', id });
    await answer(200, 'Answered');
    const lines = ['buy sent', 'Bought', 'question sent', 'Answered'];
    await shows(back, ...lines);
    await shows(await back.reload(), ...lines);
    expect(heard().map(({ text }) => text)).toEqual(['question', 'buy', 'question']);
    expect(heard()[2].attributes).toEqual({ repeats: id });
  });

  it('can fail again, and no failure is reported anew after a reload', async () => {
    const { page, shows, answer, heard } = await start();
    await page.say('order');
    await answer(500);
    await shows(page, 'order failed server');
    await page.ask({ type: 'retry', id: page.last().id });
    await answer(504);
    await shows(page, 'order failed timeout');
    const back = await page.reload();
    await back.ask({ type: 'retry', id: back.last().id });
    await answer(200, 'Ordered');
    await shows(back, 'order sent', 'Ordered');
    expect([heard().length, back.fired('fault')]).toEqual([3, []]);
  });

  it('is retried from the notice when it is hidden', async () => {
    const { page, shows, answer, heard, settled } = await start({ type: 'start' });
    await page.say('buy');
    await answer(500);
    await settled(() => page.chat().fault).toBe('server');
    await page.ask({ type: 'retry' });
    await answer(200);
    await answer(200, 'Welcome');
    await shows(page, 'buy sent', 'Welcome');
    expect(heard().map(({ text }) => text)).toEqual(['start', 'buy', 'start']);
  });

  it('is the one that Retry on its broken reply sends', async () => {
    const { page, shows, answer, heard } = await start();
    await page.say('question');
    await page.say('buy');
    await shows(page, 'question sent', 'buy sent');
    await answer(200, '{"delta":"Half","done":true,"error":true}');
    await shows(page, 'question sent', 'buy sent', 'Half  cut');
    await page.ask({ type: 'retry', id: page.last().id });
    await answer(200);
    await answer(200, 'Whole');
    expect(heard().map(({ text }) => text)).toEqual(['question', 'buy', 'question']);
  });
});
