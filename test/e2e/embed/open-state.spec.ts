import { chatOn, expect, test } from '../../support/fixtures.js';

test('each tab keeps its own panel open or closed, and the first release’s key still opens one', async ({
  page,
  context,
  site,
  load,
  bot,
  chat,
}) => {
  /** The panel is attached once the stored conversation has been read. */
  const isOpenOn = async (tab) => {
    await expect(chatOn(tab).element.locator('dialog[part=panel]')).toBeAttached();
    return chatOn(tab).part('panel').isVisible();
  };
  const url = await load();
  await chat.say('Hello');
  await bot.heard('Hello');
  const other = await context.newPage();
  await other.goto(url);
  expect(await isOpenOn(other)).toBe(false);
  await chatOn(other).open();
  await chatOn(other).close();

  for (const tab of [page, other]) await tab.reload();
  expect([await isOpenOn(page), await isOpenOn(other)]).toEqual([true, false]);
  await expect(chat.part('input')).not.toBeFocused();

  await other.evaluate((key) => {
    sessionStorage.clear();
    localStorage.setItem(key, 'open');
  }, `tessera:1::${site.url}/bot`);
  await other.reload();
  expect(await isOpenOn(other)).toBe(true);
});
