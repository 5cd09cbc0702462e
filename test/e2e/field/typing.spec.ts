import { box, call, control, expectAtEnd, frames, numbered, phone } from '../../support/field.js';
import { style } from '../../support/field.js';
import { expect, test } from '../../support/fixtures.js';

test('T4 pasted HTML stays plain, whole and unsent', async ({ page, context, load, chat }) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await load();
  await chat.open();
  await page.evaluate(() =>
    navigator.clipboard.write([
      new ClipboardItem({
        'text/html': new Blob(['<h1>Fern</h1><p style="color:red">Ivy</p>'], { type: 'text/html' }),
        'text/plain': new Blob(['Fern\nIvy'], { type: 'text/plain' }),
      }),
    ]),
  );
  await chat.part('input').press('ControlOrMeta+v');
  await expect(chat.part('input')).toHaveValue('Fern\nIvy');
  await expect(chat.messages()).toHaveCount(0);
});

test.describe('on a phone', () => {
  test.use(phone);

  test('T2 T3 every field is 16px or more, and the panel fits above the keyboard', async ({
    page,
    load,
    chat,
  }) => {
    const fields = ['text', 'textarea', 'email', 'tel', 'number', 'date', 'select'].map((type) => ({
      name: type,
      type,
      options: ['Fern'],
    }));
    await load();
    await chat.open();
    await call(chat, 'receive', { type: 'form', attributes: { form: { fields } } });
    const all = chat.element.locator('input, textarea, select');
    await expect(all).toHaveCount(fields.length + 1);
    for (const field of await all.all()) {
      expect(parseFloat(await style(field, 'font-size'))).toBeGreaterThanOrEqual(16);
    }

    await call(chat, 'receive', numbered(20));
    await chat.reply('Message 20');
    await page.evaluate(() => {
      Object.defineProperties(visualViewport, { height: { value: 350 }, offsetTop: { value: 90 } });
      visualViewport!.dispatchEvent(new Event('resize'));
    });
    await frames(page);
    for (const part of [chat.part('header'), chat.messages().last(), chat.part('input')]) {
      const { top, bottom } = await box(part);
      expect(top).toBeGreaterThanOrEqual(90);
      expect(bottom).toBeLessThanOrEqual(90 + 350);
    }
    await expectAtEnd(chat);
  });

  test('T6 a tapped reply raises no keyboard, and tapping Send keeps it up', async ({
    page,
    load,
    bot,
    chat,
  }) => {
    bot.answer('start', 'Which?\n* Ferns');
    bot.answer('Ferns', 'Good choice');
    await load();
    await chat.element.evaluate((element) =>
      element.shadowRoot!.addEventListener('focusin', ({ target }) => {
        if ((target as Element).matches('textarea')) document.title = 'Keyboard';
      }),
    );
    await chat.part('launcher').tap();
    await chat.button('Ferns').tap();
    await chat.reply('Good choice');
    await expect(page).toHaveTitle('Test page');

    await chat.part('input').tap();
    await chat.part('input').fill('Hello');
    await control(chat, 'Send').tap();
    await bot.heard('Hello');
    await expect(chat.part('input')).toBeFocused();
  });
});
