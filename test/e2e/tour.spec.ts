import { readdirSync } from 'node:fs';
import { startDemo } from '../../demo/server.js';
import { chatOn, expect, test as base } from '../support/fixtures.js';

const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from the pattern
  baseURL: async ({}, use) => {
    const demo = await startDemo();
    await use(demo.url);
    await demo.close();
  },
});

for (const script of readdirSync('test/tour').filter((file) => file.endsWith('.yaml'))) {
  test(script, ({ play }) => play(`../tour/${script}`));
}

test('playground', async ({ page }, testInfo) => {
  await page.goto('/playground/');
  const chat = chatOn(page.frameLocator('iframe').locator('tessera-chat'));
  await chat.reply('Welcome');
  await chat.press('Find a plant');
  await expect(chat).toContainMessages([{ text: 'Find a plant', status: 'sent' }]);
  await chat
    .messages('bot')
    .locator('img')
    .evaluate((image: HTMLImageElement) => image.decode());
  const path = testInfo.outputPath('Playground.png');
  await page.screenshot({ path, animations: 'disabled' });
  await testInfo.attach('Playground', { path });
});
