import { expect, test as base } from '../../support/fixtures.js';
import { exampleUnder } from '../../support/manual.js';

const test = base.extend({
  /** Keeps the panel's code from arriving until `release` is called. */
  held: async ({ page }, use) => {
    let open;
    let gate = new Promise((resolve) => (open = resolve));
    await page.route(/chunks\/runtime-/, async (route) => gate.then(() => route.fallback()));
    await use({
      release: () => open(),
      again: () => (gate = new Promise((resolve) => (open = resolve))),
    });
  },
  frame: ({ chat }, use) => use(chat.element.locator('#first-frame')),
});

/** Where the eye would see a jump: the boxes of the window and header, and where each text starts. */
const landmarks = (chat) =>
  chat.part('panel').evaluate((panel) => {
    const edges = (element) => {
      const { left, top, right, bottom } = element.getBoundingClientRect();
      return [left, top, right, bottom];
    };
    const words = (selector) => {
      const range = document.createRange();
      range.selectNodeContents(panel.querySelector(selector));
      return edges(range);
    };
    const field = panel.querySelector('textarea');
    const { paddingLeft, paddingTop, font } = getComputedStyle(field);
    const [left, top] = edges(field);
    return {
      panel: edges(panel),
      header: edges(panel.querySelector('[part=header]')),
      avatar: edges(panel.querySelector('[part=avatar]')),
      heading: words('h2'),
      subheading: words('h2 + p'),
      outline: edges(field.closest('.field') ?? field),
      text: [
        left + field.clientLeft + parseFloat(paddingLeft),
        top + field.clientTop + parseFloat(paddingTop),
        font,
      ],
    };
  });

test('a press gives a field at once, and typing carries on in the real one, under the documented policy', async ({
  page,
  load,
  bot,
  chat,
  held,
  frame,
}) => {
  const [, name, policy] = /^(.*?): (.*)/.exec(
    exampleUnder('security', 'Content-Security-Policy', 'http'),
  )!;
  await page.addInitScript(() => {
    window.heard = [];
    addEventListener('securitypolicyviolation', (event) => heard.push(event.violatedDirective));
    addEventListener('keydown', (event) => heard.push(event.key));
  });
  const settings = { heading: 'Fernhill', subheading: 'Ask a grower', greeting: '**Hello**' };
  await load(settings, { headers: { [name]: policy } });
  const adapter = page.waitForRequest(/chunks\/request-/);
  const focusedInPress = await chat.part('launcher').evaluate((launcher: HTMLElement) => {
    launcher.click();
    return (launcher.getRootNode() as ShadowRoot).activeElement?.localName;
  });
  expect(focusedInPress).toBe('textarea');
  await page.keyboard.type('One\n\nTwo\nferns');
  for (const key of ['ArrowLeft', 'Shift+ArrowLeft']) await page.keyboard.press(key);
  await expect(frame.getByRole('listitem')).toHaveText(['One', 'Two']);
  const before = await landmarks(chat);
  await adapter;

  held.release();
  await expect(chat.part('input')).toBeFocused();
  await expect(frame).toHaveCount(0);
  expect(await landmarks(chat)).toEqual(before);
  await page.keyboard.type('N');
  await expect(chat.part('input')).toHaveValue('ferNs');
  await expect(chat).toHaveTranscript(['Hello', 'One', 'Two']);
  await bot.heard('Two');
  expect(bot.received.map(({ text }) => text)).toEqual(['start', 'One', 'Two']);
  expect(await page.evaluate('heard')).toEqual([]);
});

test('an inline frame takes no focus, and stays until an input method has finished its word', async ({
  page,
  load,
  bot,
  chat,
  held,
  frame,
}) => {
  const head = '<style>tessera-chat::part(header){min-height:90px}</style>';
  await load({ mode: 'inline', heading: 'سرخس', subheading: 'اسأل' }, { head, lang: 'ar' });
  const field = frame.getByRole('textbox');
  await expect(field).not.toBeFocused();
  await expect(field).toHaveAttribute('placeholder', '');
  await field.click();
  const before = await landmarks(chat);
  const keyboard = await page.context().newCDPSession(page);
  await keyboard.send('Input.imeSetComposition', {
    text: 'さく',
    selectionStart: 2,
    selectionEnd: 2,
  });
  held.release();
  await bot.heard('start');
  await keyboard.send('Input.imeSetComposition', {
    text: 'さくら',
    selectionStart: 3,
    selectionEnd: 3,
  });
  await expect(field).toHaveValue('さくら');
  await keyboard.send('Input.insertText', { text: '桜' });
  await expect(chat.part('input')).toHaveValue('桜');
  await expect(chat.part('input')).toBeFocused();
  expect({ ...(await landmarks(chat)), text: undefined }).toEqual({ ...before, text: undefined });
  expect(bot.received).toHaveLength(1);
});

test.describe('on a phone', () => {
  test.use({ viewport: { width: 375, height: 667 }, hasTouch: true, isMobile: true });

  test('the frame is the whole screen, also over a page that overflows sideways', async ({
    page,
    load,
    chat,
    held,
    frame,
  }) => {
    const body = '<div style="width:1400px;height:5000px"></div>';
    await load({ subheading: 'Ask a grower' }, { body });
    const launcherOnScreen = () =>
      chat.part('launcher').evaluate((launcher) => {
        const { right, bottom } = launcher.getBoundingClientRect();
        const { offsetLeft, offsetTop, width, height } = visualViewport!;
        return [offsetLeft + width - right, offsetTop + height - bottom].map(Math.round);
      });
    await expect.poll(launcherOnScreen).toEqual([20, 20]);
    await page.evaluate(() => scrollTo(300, 900));
    await expect.poll(launcherOnScreen).toEqual([20, 20]);
    await page.evaluate(() => scrollTo(0, 0));
    await expect.poll(launcherOnScreen).toEqual([20, 20]);

    await page.touchscreen.tap(327, 619);
    await expect(frame.getByRole('textbox')).toBeFocused();
    const before = await landmarks(chat);
    expect(before.panel).toEqual([0, 0, 375, 667]);
    held.release();
    await expect(chat.part('input')).toBeFocused();
    expect(await landmarks(chat)).toEqual(before);
  });
});

test('when nothing loads the frame says so, keeps the text and tries again', async ({
  page,
  context,
  load,
  bot,
  chat,
  frame,
}) => {
  await page.clock.install();
  await load();
  await page.evaluate(() =>
    Tessera('on', 'error', ({ message }) => (window.told ??= []).push(message)),
  );
  await context.setOffline(true);
  await chat.part('launcher').click();
  await expect(frame.getByRole('status')).toHaveText('Couldn’t load the chat. Trying again…');
  await page.keyboard.type('Sent\nUnsent');
  await page.keyboard.press('Escape');
  await expect(frame).toBeHidden();
  await expect(chat.part('launcher')).toBeFocused();
  await page.keyboard.press('Enter');
  await expect(frame.getByRole('textbox')).toHaveValue('Unsent');

  await context.setOffline(false);
  await page.clock.fastForward(4000);
  await expect(chat.part('input')).toHaveValue('Unsent');
  await bot.heard('Sent');
  expect(await page.evaluate('told')).toEqual([
    expect.stringMatching(/^cannot load .*tessera\/chunks/),
  ]);
});

test('there is no field where a form comes first or a secret is awaited, and a sign-out empties it', async ({
  page,
  load,
  bot,
  chat,
  held,
  frame,
}) => {
  const field = frame.getByRole('textbox');
  await load({ mode: 'inline', 'pre-chat': '' });
  await expect(frame).toBeVisible();
  await expect(field).toHaveCount(0);
  await page.evaluate(() => Tessera('set', { preChat: 'off' }));
  await field.fill('My address is');
  await page.evaluate(() => Tessera('reset'));
  await expect(field).toHaveValue('');

  const secret = {
    label: { type: 'text/plain', value: 'PIN?' },
    validation: { rule: 'type', type: 'application/vnd.lime.sensitive+json' },
  };
  bot.answer('Pay', { type: 'application/vnd.lime.input+json', content: secret });
  await load({ mode: 'inline' });
  held.release();
  await chat.say('Hello');
  await expect(chat.messages('visitor')).toHaveAttribute('data-status', 'sent');
  held.again();
  await page.reload();
  await field.fill('Pay');
  await field.press('Enter');
  held.release();
  await expect(chat.part('input')).toHaveAttribute('type', 'password');

  held.again();
  await page.reload();
  await expect(frame).toBeVisible();
  await expect(field).toHaveCount(0);
  held.release();
  await expect(chat.part('input')).toHaveAttribute('type', 'password');
});
