import { box, call, control, expectAtEnd, frames, numbered, phone } from '../../support/field.js';
import { style } from '../../support/field.js';
import { expect, test } from '../../support/fixtures.js';

test('T1 Enter that confirms a composition sends nothing', async ({ page, load, bot, chat }) => {
  await load({ start: 'off' });
  await chat.open();
  const input = chat.part('input');
  await input.focus();
  const devtools = await page.context().newCDPSession(page);
  for (const text of ['さ', 'さく', 'さくら']) {
    const caret = { selectionStart: text.length, selectionEnd: text.length };
    await devtools.send('Input.imeSetComposition', { text, ...caret });
  }
  await devtools.send('Input.dispatchKeyEvent', { type: 'rawKeyDown', key: 'Enter' });
  await devtools.send('Input.insertText', { text: 'さくら' });
  // Safari's order: the composition has ended before its Enter arrives.
  await input.dispatchEvent('keydown', { key: 'Enter', keyCode: 229 });
  await expect(input).toHaveValue('さくら');
  await input.pressSequentially('!');
  await input.press('Enter');
  await bot.heard();
  expect(bot.received.map(({ text }) => text)).toEqual(['さくら!']);
});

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

test('T5 a huge paste is kept, and the limit stated', async ({ page, load, chat }) => {
  const text = 'fern '.repeat(4000);
  await load();
  await chat.open();
  await chat.part('input').focus();
  await page.keyboard.insertText(text);
  await page.keyboard.press('Enter');
  await expect(chat.part('composer').getByRole('alert')).toHaveText(
    'Too long: 20,000 of 5,000 characters.',
  );
  await expect(chat.part('send')).toBeInViewport({ ratio: 1 });
  await expect(chat.part('send')).toBeDisabled();
  await expect(chat.part('input')).toHaveValue(text);
  await expect(chat.messages()).toHaveCount(0);
});

test('T7 a double click on a reply sends one message', async ({ load, bot, chat }) => {
  bot.answer(({ text }) => (text === 'Done' ? 'Bye' : 'More?\n* Yes'));
  await load();
  await chat.open();
  await chat.button('Yes').dblclick({ delay: 20 });
  await chat.say('Done');
  await chat.reply('Bye');
  expect(bot.received.map(({ text }) => text)).toEqual(['start', 'Yes', 'Done']);
});

for (const [how, fieldSizing] of [
  ['by CSS', true],
  ['by script, where field-sizing is missing', false],
] as const) {
  test(`the composer grows to a limit and shrinks ${how}`, async ({ page, load, bot, chat }) => {
    const head = `<style>tessera-chat::part(input){field-sizing:fixed}</style><script>
      const supports = CSS.supports;
      CSS.supports = (...query) => !/field-sizing/.test(query) && supports(...query);
    </script>`;
    await load({}, fieldSizing ? {} : { head });
    await chat.open();
    await call(chat, 'receive', numbered(20));
    const input = chat.part('input');
    const height = async () => (await box(input)).height;
    const oneLine = await height();
    await input.fill('Fern');
    await input.press('Shift+Enter');
    await input.pressSequentially('Ivy');
    await expect.poll(height).toBe(oneLine + 22);
    await input.press('Enter');
    await bot.heard('Fern\nIvy');
    await expect.poll(height).toBe(oneLine);
    await input.fill('Moss\n'.repeat(30));
    await expect.poll(height).toBe(144);
    await expectAtEnd(chat);
    await input.press('x');
    await frames(page);
    await expectAtEnd(chat);
  });
}

test.describe('on a phone', () => {
  test.use(phone);

  test('T2 every field is 16px or more', async ({ load, chat }) => {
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
  });

  test('T3 the panel fits above the keyboard', async ({ page, load, chat }) => {
    await load();
    await chat.open();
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

  test('T6 a tapped reply raises no keyboard', async ({ page, load, bot, chat }) => {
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
  });

  test('tapping Send keeps the keyboard up', async ({ load, bot, chat }) => {
    await load();
    await chat.part('launcher').tap();
    await chat.part('input').tap();
    await chat.part('input').fill('Hello');
    await control(chat, 'Send').tap();
    await bot.heard('Hello');
    await expect(chat.part('input')).toBeFocused();
  });
});
