import type { Chat } from '../../../src/testing/chat.js';
import { call, inline } from '../../support/field.js';
import { expect, test } from '../../support/fixtures.js';

/** Has the bot say `text`, and gives its message. */
async function shown(chat: Chat, text: string) {
  await call(chat, 'receive', { text });
  await chat.reply();
  return chat.messages('bot').last();
}

test.beforeEach(({ load }) => load(inline, { head: '<style>tessera-chat{width:400px}</style>' }));

test('M13 a link opens a tab with no opener, or the same tab', async ({ page, site, chat }) => {
  const url = site.serve('/care', '<title>Care</title>');
  const link = (await shown(chat, `[Care](${url})`)).getByRole('link');
  const [tab] = await Promise.all([page.context().waitForEvent('page'), link.click()]);
  await expect(tab).toHaveTitle('Care');
  expect(await tab.evaluate(() => window.opener)).toBeNull();
  await tab.close();

  await chat.element.evaluate((element) => element.setAttribute('link-target', 'self'));
  await expect(link).not.toHaveAttribute('target', '_blank');
  await link.click();
  await expect(page).toHaveURL(url);
});
