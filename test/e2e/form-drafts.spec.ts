import { expect, test } from '../support/fixtures.js';

test('a half-filled form survives a reload, all but its secrets', async ({
  page,
  load,
  chat,
  bot,
}) => {
  const field = (name: string) => chat.element.getByLabel(name);
  const stored = async () => JSON.stringify(await page.context().storageState({ indexedDB: true }));
  const fields = [{ name: 'Street' }, { name: 'PIN' }];
  bot.answer('start', { type: 'form', attributes: { form: { fields } } });
  await load({ 'pre-chat': '', mode: 'inline' });

  await field('Name').fill('Ann');
  await page.reload();
  await expect(field('Name')).toHaveValue('Ann');
  await field('Email').fill('ann@shop.test');
  await field('Email').press('Enter');

  const pin = chat.element.locator('[name=PIN]');
  await pin.fill('my-own-pin');
  await field('Street').fill('Moss Row');
  await page.reload();
  await expect(field('Street')).toHaveValue('Moss Row');
  await expect(pin).toHaveValue('');
  await expect.poll(stored).toContain('Moss Row');
  expect(await stored()).not.toContain('my-own-pin');

  await page.evaluate(() => Tessera('reset'));
  await expect(field('Name')).toHaveValue('');
  await expect.poll(stored).not.toContain('Moss Row');
});
