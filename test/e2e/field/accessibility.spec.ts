import type { Chat } from '../../../src/testing/chat.js';
import { box, call, control, frames, isOnTop, numbered } from '../../support/field.js';
import { stored, style, violations } from '../../support/field.js';
import { expect, test } from '../../support/fixtures.js';
import { panelStates } from '../../support/panel-states.js';

const focused = (chat: Chat) =>
  chat.element.evaluate(({ shadowRoot }) => {
    const element = shadowRoot!.activeElement;
    return element && (element.ariaLabel ?? element.textContent!.trim());
  });

/** Gives what a screen reader would hear from now on: text added, and not hidden, in a live region. */
async function listen(chat: Chat) {
  await expect(chat.element.locator('[aria-live=polite]')).toHaveText('');
  await chat.element.evaluate(({ shadowRoot }) => {
    const heard: string[] = (window['heard'] = []);
    const regions = [...shadowRoot!.querySelectorAll('[aria-live], [role]')].filter((region) =>
      /polite|assertive|log|status|alert/.test(region.ariaLive ?? region.role!),
    );
    const observer = new MutationObserver((records) => {
      const added = records.flatMap((record) =>
        record.type === 'childList' ? [...record.addedNodes] : record.target,
      );
      const exposed = (node: Node) =>
        getComputedStyle(node instanceof Element ? node : (node.parentElement ?? document.body))
          .visibility !== 'hidden';
      const said = added.filter((node) => !(node instanceof Comment) && exposed(node));
      heard.push(...said.map((node) => node.textContent!.trim()).filter(Boolean));
    });
    for (const region of regions) {
      observer.observe(region, { subtree: true, childList: true, characterData: true });
    }
  });
  return () => chat.element.evaluate(() => window['heard']);
}

test('A1 after a restored history only the new reply is announced', async ({
  page,
  load,
  bot,
  chat,
}) => {
  bot.answer('Hello', '**Welcome** back');
  await load();
  await chat.open();
  await call(chat, 'receive', numbered(3));
  await stored(page, 'Message 3');
  await page.reload();
  await expect(chat.messages()).toHaveCount(3);
  const heard = await listen(chat);
  await chat.say('Hello');
  await chat.reply('Welcome');
  expect(await heard()).toEqual(['Welcome back']);
});

test('A3 focus stays in the widget when its control goes', async ({ page, load, bot, chat }) => {
  const input = chat.part('input');
  bot.answer('Hello', 'Which?\n* Ferns');
  bot.answer('Ferns', { text: 'Sure?\n* Yes', attributes: { disableInputMessage: true } });
  bot.answer('Yes', 'Good');
  bot.answer('Bye', 'Goodbye\n\\close');
  await load();
  await chat.open();
  await input.fill('Hello');
  await chat.part('send').press('Enter');
  await expect(input).toBeFocused();

  await chat.button('Ferns').press('Enter');
  await expect(input).toBeDisabled();
  await expect(chat.messages('bot').last()).toBeFocused();
  await bot.setOffline(true);
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await control(chat, 'Retry').focus();
  await bot.setOffline(false);
  await page.keyboard.press('Enter');
  await bot.heard('Yes');
  await expect(input).toBeFocused();

  await chat.say('Bye');
  await expect(input).toBeHidden();
  await expect.poll(() => focused(chat)).not.toBeNull();
  await control(chat, 'Start over').press('Enter');
  await expect(input).toBeFocused();
});

test('A4 the whole chat works by keyboard', async ({ page, site, load, bot, chat }) => {
  bot.answer('start', `See the [guide](${site.url}/guide)\n* Ferns`);
  await load({ 'upload-url': '/bot' });
  await expect(chat.part('launcher')).toBeVisible();
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await expect(chat.part('input')).toBeFocused();
  await chat.reply('guide');
  await expect(control(chat, 'Attach a file')).toBeVisible();
  await page.keyboard.type('Hi');

  await chat.part('launcher').focus();
  const stops = ['Options', 'Close chat', 'Conversation', 'guide', 'Ferns', 'Message'];
  for (const name of [...stops, 'Attach a file', 'Send']) {
    await page.keyboard.press('Tab');
    expect(await focused(chat)).toBe(name);
  }

  await control(chat, 'Options').press('Enter');
  await expect(control(chat, 'Download transcript')).toBeFocused();
  await page.keyboard.press('ArrowDown');
  await expect(control(chat, 'Start over')).toBeFocused();
  await page.keyboard.press('Escape');
  await expect(control(chat, 'Options')).toBeFocused();
  await page.keyboard.press('Escape');
  await expect(chat.part('panel')).toBeHidden();
  await expect(chat.part('launcher')).toBeFocused();
});

test('A5 a yellow brand keeps 4.5:1 in both themes', async ({ page, site, load, bot, chat }) => {
  bot.answer(`See ${site.url}`, `Read the [guide](${site.url}/guide)\n* Ferns`);
  await load({ color: '#ffe600' });
  await chat.say(`See ${site.url}`);
  await chat.reply('guide');
  await expect(chat.part('launcher')).toHaveCSS('background-color', 'rgb(255, 230, 0)');
  await expect(chat.part('launcher')).toHaveCSS('color', /^(rgb|lch)\(0,? 0,? 0\)$/);
  for (const colorScheme of ['light', 'dark'] as const) {
    await page.emulateMedia({ colorScheme });
    expect(await violations(chat, 'color-contrast')).toEqual([]);
    const [own, bots] = await chat.messages().getByRole('link').all();
    await expect(own).toHaveCSS('color', /^(rgb|lch)\(0,? 0,? 0\)$/);
    await expect(bots).toHaveCSS('color', await style(chat.button('Ferns'), 'color'));
  }
});

test('a black brand keeps its shape in the dark theme', async ({ load, chat }) => {
  await load({ color: '#000', theme: 'dark' });
  await chat.say('Hello');
  await expect(chat.messages().locator('.bubble')).toHaveCSS('background-color', 'lch(34 0 0)');
  expect(await violations(chat, 'color-contrast')).toEqual([]);
});

test('A6 icons, borders and focus show in forced colours', async ({ page, load, bot, chat }) => {
  bot.answer('Hello', 'Which?\n* Ferns');
  await page.emulateMedia({ forcedColors: 'active', colorScheme: 'dark' });
  await load({ color: '#111' });
  await chat.say('Hello');
  await chat.reply('Which?');
  const canvas = await style(chat.part('panel'), 'background-color');
  const expectVisible = async (locator, property: string) =>
    expect([canvas, 'rgba(0, 0, 0, 0)', 'none']).not.toContain(await style(locator, property));

  await expectVisible(chat.part('launcher').locator('svg'), 'fill');
  for (const icon of await chat.part('panel').locator('svg').all())
    await expectVisible(icon, 'stroke');
  const bubbles = await chat.messages().locator('.bubble').all();
  expect(bubbles).toHaveLength(2);
  for (const edged of [...bubbles, ...['launcher', 'panel', 'button'].map(chat.part)]) {
    await expectVisible(edged, 'border-top-color');
    await expect(edged).toHaveCSS('border-top-width', '1px');
  }
  await page.keyboard.press('Shift+Tab');
  await expect(chat.button('Ferns')).toHaveCSS('outline-style', 'solid');
  await expectVisible(chat.button('Ferns'), 'outline-color');
});

test('A7 every control is in reach at 320 by 256', async ({ page, site, load, bot, chat }) => {
  await page.setViewportSize({ width: 320, height: 256 });
  for await (const state of panelStates({ page, site, load, bot, chat })) {
    const open = await chat.part('panel').isVisible();
    const over = chat.part('menu').or(chat.part('viewer'));
    const scope = (await over.count()) ? over : open ? chat.part('panel') : chat.element;
    await box(open ? scope : chat.part('launcher'));
    const hidden = await scope.evaluate((scope) =>
      [...(scope.shadowRoot ?? scope).querySelectorAll('a, button, input, textarea')]
        .filter((element) => element.checkVisibility())
        .filter((element) => {
          element.scrollIntoView({ block: 'nearest' });
          const { left, right, top, bottom } = element.getClientRects()[0];
          const root = element.getRootNode() as ShadowRoot;
          const hit = [left + 10, right - 10].some((x) =>
            [top + 10, bottom - 10].some((y) => element.contains(root.elementFromPoint(x, y))),
          );
          return left < 0 || right > 320 || !hit;
        })
        .map((element) => element.outerHTML),
    );
    expect(hidden, state).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), state).toBe(320);
    if (await chat.part('log').isVisible()) {
      expect((await box(chat.part('log'))).height, state).toBeGreaterThan(30);
    }
  }
});

test('axe finds nothing in any state, light or dark', async ({ page, site, load, bot, chat }) => {
  test.slow();
  for await (const state of panelStates({ page, site, load, bot, chat })) {
    expect.soft(await violations(chat), state).toEqual([]);
    // The themes differ in their colours alone.
    await page.emulateMedia({ colorScheme: 'dark' });
    expect
      .soft(await violations(chat, 'color-contrast', 'link-in-text-block'), `${state}, dark`)
      .toEqual([]);
    await page.emulateMedia({ colorScheme: 'light' });
  }
});

test('nothing moves under reduced motion', async ({ page, load, chat }) => {
  await load({ start: 'off' });
  await chat.open();
  await call(chat, 'receive', { control: 'typing', on: true });
  const moving = () =>
    chat.element.evaluate((element) => element.shadowRoot!.getAnimations().length);
  await expect.poll(moving).toBeGreaterThan(0);
  await page.emulateMedia({ reducedMotion: 'reduce' });
  await expect.poll(moving).toBe(0);
});

test('a panel that opens by itself takes no focus', async ({ page, load, bot, chat }) => {
  bot.answer('start', 'Welcome');
  await load({ open: '' }, { body: '<input id="search" autofocus>' });
  await chat.reply('Welcome');
  await frames(page);
  await expect(page.locator('#search')).toBeFocused();
  expect(await isOnTop(chat.part('input'))).toBe(true);
});
