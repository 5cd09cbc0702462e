import type { Chat } from '../../../src/testing/chat.js';
import { box, call, inline, style } from '../../support/field.js';
import { expect, test } from '../../support/fixtures.js';

/** Has the bot say `text`, and gives its message. */
async function shown(chat: Chat, text: string) {
  await call(chat, 'receive', { text });
  await chat.reply();
  return chat.messages('bot').last();
}

test.beforeEach(({ load }) => load(inline, { head: '<style>tessera-chat{width:400px}</style>' }));

test('M1 a date is no list, and a list starts at its number', async ({ chat }) => {
  const date = await shown(chat, '26. 6. 2027');
  await expect(date).toHaveText('26. 6. 2027');
  await expect(date.locator('ol')).toHaveCount(0);
  const list = await shown(chat, '4. Water\n5. Wait');
  await expect(list.locator('ol')).toHaveJSProperty('start', 4);
});

test('M2 tildes in ranges strike nothing', async ({ chat }) => {
  await expect(await shown(chat, '5~7 days, 10~12 kg')).toHaveText('5~7 days, 10~12 kg');
});

test('M3 prices are no formulas', async ({ chat }) => {
  const message = await shown(chat, '**$5** now, $9 later');
  await expect(message).toHaveText('$5 now, $9 later');
  await expect(message.locator('strong')).toHaveText('$5');
});

test('M4 angle brackets show from either side', async ({ chat }) => {
  await shown(chat, 'Send <order number>');
  await chat.say('Send <order number>');
  await expect(chat.messages()).toHaveText(['Send <order number>', 'Send <order number>']);
});

test('M5 a link keeps its underscores', async ({ chat }) => {
  const url = 'https://shop.test/_a_/b_c';
  await shown(chat, url);
  await chat.say(url);
  await expect(chat.messages().locator(`a[href="${url}"]`)).toHaveText([url, url]);
});

test('M6 nothing is escaped or unescaped twice', async ({ chat }) => {
  await expect(await shown(chat, `Q&A isn't "3 < 4"`)).toHaveText(`Q&A isn't "3 < 4"`);
  const url = 'https://shop.test/?a=1&lt=2';
  const message = await shown(chat, `${url} or [here](${url})`);
  await expect(message.locator(`a[href="${url}"]`)).toHaveText([url, 'here']);
});

test('M7 a line break breaks the line', async ({ chat }) => {
  await shown(chat, 'Mon 9-5\nTue 9-1');
  await chat.say('Mon 9-5\nTue 9-1');
  await expect(chat.messages()).toHaveCount(2);
  expect(await chat.messages().allInnerTexts()).toEqual(['Mon 9-5\nTue 9-1', 'Mon 9-5\nTue 9-1']);
});

test('M8 a long URL wraps and a wide table scrolls', async ({ chat }) => {
  const log = await box(chat.part('log'));
  const link = await box((await shown(chat, `https://shop.test/${'a'.repeat(282)}`)).locator('a'));
  expect(link.right).toBeLessThan(log.right);
  expect(link.height).toBeGreaterThan(100);

  const row = (cell: string) => `${`| ${cell} `.repeat(12)}|\n`;
  const message = await shown(chat, row('Month') + row('-') + row('Water'));
  const last = message.getByRole('cell').last();
  await expect(last).not.toBeInViewport();
  await last.scrollIntoViewIfNeeded();
  expect((await box(last)).right).toBeLessThanOrEqual((await box(message)).right);
  await expect(chat.part('log')).toHaveJSProperty('scrollLeft', 0);
});

test('M9 each text runs in its own direction', async ({ chat }) => {
  await shown(chat, 'שלום Tom!');
  await shown(chat, 'Hello!');
  await chat.part('input').fill('שלום Tom!');
  await expect(chat.part('input')).toHaveCSS('direction', 'rtl');
  await chat.part('input').press('Enter');
  await expect(chat.part('input')).toHaveCSS('direction', 'ltr');
  await expect(chat.messages()).toHaveCount(3);
  const texts = await chat.messages().getByText('!').all();
  expect(await Promise.all(texts.map((text) => style(text, 'direction')))).toEqual([
    'rtl',
    'ltr',
    'rtl',
  ]);
});

test('M10 an emoji stays whole, and a URL gains none', async ({ chat }) => {
  const message = await shown(chat, '👩🏽‍🔧 https://shop.test/:b:/x');
  await expect(message).toHaveText('👩🏽‍🔧 https://shop.test/:b:/x');
  await expect(message.locator('a')).toHaveAttribute('href', 'https://shop.test/:b:/x');
});

test('M11 bold closes after full-width punctuation', async ({ chat }) => {
  const message = await shown(chat, '**送料：**無料');
  await expect(message).toHaveText('送料：無料');
  await expect(message.locator('strong')).toHaveText('送料：');
});

test('M12 a link ends before an ideographic full stop', async ({ chat }) => {
  await shown(chat, '见https://shop.test/a。谢谢');
  await chat.say('见https://shop.test/a。谢谢');
  await expect(chat.messages().locator('a[href="https://shop.test/a"]')).toHaveCount(2);
  await expect(chat.messages()).toHaveText([/a。谢谢/, /a。谢谢/]);
});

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

test('M14 a stream shows no half link and keeps the selection', async ({ page, chat }) => {
  const message = chat.messages('bot');
  const selection = () => page.evaluate(() => `${getSelection()}`);
  await call(chat, 'receive', { id: 's', delta: 'Ferns like shade. See [Help](https://sh' });
  await expect(message).toContainText('Ferns like shade.');
  await expect(message).not.toContainText(/[[\]]|https/);
  await expect(message.getByRole('link')).toHaveCount(0);
  await message.getByText('Ferns').dblclick({ position: { x: 20, y: 12 } });
  expect(await selection()).toBe('Ferns');

  await call(chat, 'receive', { id: 's', delta: 'op.test/help) for more.\n\nBye' });
  await expect(message.getByRole('link')).toHaveAttribute('href', 'https://shop.test/help');
  expect(await selection()).toBe('Ferns');
  await call(chat, 'receive', { id: 's', done: true });
  await chat.reply('Bye');
  expect(await selection()).toBe('Ferns');
});
