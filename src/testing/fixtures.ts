import { dirname, resolve } from 'node:path';
import { test as base } from '@playwright/test';
import { createBot, type Bot } from './bot.js';
import { chatOn, type Chat } from './chat.js';
import { playScript, readScript } from './play.js';
import { formatProblems } from './problems.js';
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
    const attach = (name: string, body: string): Promise<void> =>
      testInfo.attach(name, { body, contentType: 'text/plain' });
    const transcript = await chat.transcript().catch(() => undefined);
    if (transcript) await attach('transcript', formatTranscript(transcript));
    const problems = await chat.problems();
    if (problems.length) await attach('problems', formatProblems(problems));
  },
  bot: ({ context }, use) => use(createBot(context)),
  play: ({ page, chat, bot }, use, testInfo) =>
    use(async (path) => {
      const file = resolve(dirname(testInfo.file), path);
      await playScript(await readScript(file), {
        page,
        chat,
        bot,
        async screenshot(name, fileName) {
          const path = testInfo.outputPath(fileName);
          await page.screenshot({ path, animations: 'disabled' });
          await testInfo.attach(name, { path, contentType: 'image/png' });
        },
        runStep: (title, line, body) =>
          base.step(title, body, { location: { file, line, column: 1 } }),
      });
    }),
});
