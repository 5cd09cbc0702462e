import { test as base } from '@playwright/test';
import { createBot, type Bot } from './bot.js';
import { chatOn, type Chat } from './chat.js';
import { formatTranscript } from './transcript.js';

/** Playwright's `test`, with the widget as `chat` and a stand-in for its backend as `bot`. */
export const test = base.extend<{ chat: Chat; bot: Bot }>({
  chat: async ({ page }, use, testInfo) => {
    const chat = chatOn(page);
    await use(chat);
    if (testInfo.status === testInfo.expectedStatus) return;
    const body = await chat.transcript().then(formatTranscript, () => undefined);
    if (body) await testInfo.attach('transcript', { body, contentType: 'text/plain' });
  },
  bot: ({ context }, use) => use(createBot(context)),
});
