import { test as base } from '@playwright/test';
import { createBot, type Bot } from './bot.js';
import { chatOn, type Chat } from './chat.js';
import { playScript } from './play.js';
import { formatTranscript } from './transcript.js';

interface Fixtures {
  /** The widget on the test's page. */
  chat: Chat;
  /** A stand-in for the widget's backend. */
  bot: Bot;
  /** Plays a YAML script. The path is relative to the test's file. */
  play: (path: string) => Promise<void>;
}

/** Playwright's `test`, with the kit's fixtures. */
export const test: ReturnType<typeof base.extend<Fixtures>> = base.extend<Fixtures>({
  chat: async ({ page }, use, testInfo) => {
    const chat = chatOn(page);
    await use(chat);
    if (testInfo.status === testInfo.expectedStatus) return;
    const body = await chat.transcript().then(formatTranscript, () => undefined);
    if (body) await testInfo.attach('transcript', { body, contentType: 'text/plain' });
  },
  bot: ({ context }, use) => use(createBot(context)),
  play: ({ page, chat, bot }, use) => use((path) => playScript(path, { page, chat, bot })),
});
