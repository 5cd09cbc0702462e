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

test('a form’s secrets reach the bot, show as dots, and are never stored', async ({
  page,
  context,
  load,
  chat,
  bot,
}) => {
  const stored = async () => JSON.stringify(await context.storageState({ indexedDB: true }));
  const answers = { Street: 'Moss Row', PIN: 'my-own-pin', Note: '4111 1111 1111 1111' };
  const fields = Object.keys(answers).map((name) => ({ name }));
  bot.answer(() => 'Thank you');
  bot.answer('start', { type: 'form', text: 'Pay', attributes: { form: { fields } } });
  await load({ open: '', conversations: 'many' });
  await chat.reply('Pay');

  // An answer that never left is lost with its page, so the form must still be there.
  await bot.setOffline(true);
  await chat.fill(answers);
  await chat.submit();
  await expect(chat).toContainMessages([{ from: 'visitor', status: 'failed' }]);
  await page.reload();
  await bot.setOffline(false);
  await chat.fill(answers);
  await chat.submit();
  await bot.heard({ attributes: { form: answers } });
  await expect(chat).toContainMessages([/Moss Row\s+PIN: •+\s+Note: •+$/, 'Thank you']);
  await expect.poll(stored).toContain('Thank you');
  await page.reload();
  await expect(chat).toHaveTranscript([/Answered/, 'Thank you']);
  expect(await stored()).not.toMatch(/my-own-pin|4111 1111/);
});
