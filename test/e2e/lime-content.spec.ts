import type { Page } from '@playwright/test';
import { expect, test } from '../support/fixtures.js';
import { mime, text } from '../support/lime-server.js';
import { sample } from '../support/samples.js';

// What LIME's content leaves in storage. The rest is in test/components/blocks/lime.test.ts.

const lime = (...titles: string[]) => titles.flatMap((title) => sample('lime', title));

/** Everything that the page's origin has stored, as one text. */
const stored = async (page: Page) =>
  JSON.stringify([
    await page.context().storageState({ indexedDB: true }),
    await page.evaluate(() => ({ ...sessionStorage })),
  ]);

test('a secret is shown and sent, but never stored or told to the page, and a menu is kept', async ({
  page,
  load,
  chat,
  bot,
}) => {
  const told: string[] = [];
  page.on('console', (message) => told.push(message.text()));
  await load();
  await page.evaluate(() => {
    for (const name of ['message', 'send'])
      Tessera('on', name, (detail) => console.log(JSON.stringify(detail)));
  });
  const secret = { type: mime('sensitive'), content: { type: 'text/plain', value: 'my-own-pin' } };
  bot.answer('start', [
    { ...secret, content: { ...secret.content, value: 'locker-code' } },
    ...lime('Secret input'),
  ]);
  bot.answer(secret, text('Accepted'));
  await chat.open();
  await expect(chat.part('input')).toHaveAttribute('type', 'password');
  await chat.say('my-own-pin');
  await expect(chat).toHaveTranscript(['locker-code', /PIN/, '••••••', 'Accepted']);
  await expect.poll(() => stored(page)).toContain('Accepted');
  expect(told.join()).toContain('Accepted');
  expect([await stored(page), told].join()).not.toMatch(/locker-code|my-own-pin/);

  await bot.push(lime('Persistent menu'));
  await expect.poll(() => stored(page)).toContain('Track my order');
  await page.reload();
  await chat.open();
  await chat.part('composer').getByRole('button', { name: 'Menu' }).press('Enter');
  await expect(chat.button('Browse plants')).toBeFocused();
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await bot.heard(text('Track my order'));
});
