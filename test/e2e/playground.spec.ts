import { readdirSync, readFileSync } from 'node:fs';
import AxeBuilder from '@axe-core/playwright';
import type { Page } from '@playwright/test';
import { startDemo } from '../../demo/server.js';
import { chatOn, expect, test as base } from '../support/fixtures.js';
import { examplesIn } from '../support/manual.js';
import { htmlPage } from '../support/site.js';

function playgroundOn(page: Page) {
  const editor = page.getByRole('textbox', { name: 'Payload' });
  return {
    editor,
    chat: chatOn(page.frameLocator('iframe[title=Preview]').locator('tessera-chat')),
    verdict: page.locator('.verdict'),
    wire: page.getByRole('list', { name: 'Frames' }).getByRole('listitem'),
    press: (name: string) => page.getByRole('button', { name, exact: true }).click(),
    choose: (name: string) => page.getByRole('radio', { name, exact: true }).check(),
    async paste(text: string) {
      await editor.press('ControlOrMeta+a');
      await page.keyboard.insertText(text);
    },
  };
}

/** The built folder on a plain file host, under a path of its own. */
const test = base.extend<{ tool: ReturnType<typeof playgroundOn> }>({
  viewport: { width: 1400, height: 900 },
  tool: async ({ page, site }, use) => {
    await page.goto(`${site.url}/tessera/playground/index.html`);
    const tool = playgroundOn(page);
    await tool.chat.reply('Welcome to Fernhill');
    await use(tool);
  },
});

/** The widget in the frame has accessibility tests of its own. */
async function violations(page: Page) {
  const { violations, passes } = await new AxeBuilder({ page }).exclude('iframe').analyze();
  expect(passes.map(({ id }) => id)).toContain('color-contrast');
  return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}

test('a pasted literal is drawn, named and marked, and its answer is logged', async ({
  page,
  tool,
}) => {
  await tool.paste(examplesIn('playground', 'js')[0]);
  await expect(tool.chat).toHaveTranscript([{ text: 'Pick a pot', buttons: ['Clay'] }]);
  await expect(tool.verdict).toHaveText('Tiledesk 1 problem');
  await expect(page.locator('.cm-lintRange-error').first()).toBeVisible();
  await tool.press(examplesIn('playground', 'text')[0].trim());
  await expect(tool.editor).toBeFocused();
  expect(
    await page.evaluate(`getSelection().focusNode.parentElement.closest('.cm-line').innerText`),
  ).toContain('Care guide');
  expect(await violations(page)).toEqual([]);

  await tool.chat.press('Clay');
  await expect(tool.wire.last()).toContainText(/Widget.*"text":"Clay"/);

  await tool.paste('{ text: ');
  await expect(tool.verdict).toHaveText('1 problem');
  await expect(tool.chat).toContainMessages(['Pick a pot']);

  await tool.paste('Which size?\n* Small\n* Large');
  await expect(tool.chat).toHaveTranscript([{ buttons: ['Small', 'Large'] }]);

  await tool.paste(`{ type: 'redirect', metadata: { src: '/basket', target: 'parent' } }`);
  await expect(tool.wire.last()).toContainText(/would go to .*\/basket/);
});

test('the gallery has every sample of every dialect', async ({ page, tool }) => {
  const gallery = page.getByRole('navigation', { name: 'Examples' });
  const titles = readdirSync('demo/samples').flatMap((file) =>
    JSON.parse(readFileSync(`demo/samples/${file}`, 'utf8')).map(({ title }) => title),
  );
  const listed: string[] = [];
  for (const dialect of await gallery.getByRole('radio').all()) {
    await dialect.check();
    listed.push(...(await gallery.getByRole('button').allInnerTexts()));
  }
  expect(listed.sort()).toEqual(titles.sort());

  await gallery.getByRole('searchbox').fill('telegram inline_keyboard');
  await gallery.getByRole('button').last().click();
  await expect(tool.verdict).toHaveText('Telegram No problems');
  await expect(tool.chat).not.toContainMessages(['Welcome to Fernhill. Edit']);
  await expect(tool.chat.part('button').first()).toBeVisible();
});

test('the demo serves it, and it talks to the demo’s bot both ways', async ({ page }) => {
  const demo = await startDemo();
  try {
    await page.goto(`${demo.url}/playground/`);
    const { chat, wire, press } = playgroundOn(page);
    for (const endpoint of ['/chat', `${demo.url.replace('http', 'ws')}/chat`]) {
      await page.getByLabel('Your bot’s address').fill(endpoint);
      await press('Connect');
      await expect(chat).toContainMessages(['What can I do']);
      await chat.say('Thanks');
      await chat.reply('You are welcome');
      await expect(wire.filter({ hasText: /^\s*Widget.*"Thanks"/ })).toHaveCount(1);
      await expect(wire.filter({ hasText: /^\s*Bot.*You are welcome/ }).first()).toBeVisible();
      await press('Disconnect');
      await expect(chat).toHaveTranscript(['Welcome to Fernhill']);
    }
    await page.getByLabel('Your bot’s address').fill('/nobody');
    await press('Connect');
    await expect(wire.filter({ hasText: 'HTTP 404' }).first()).toBeVisible();
  } finally {
    await demo.close();
  }
});

test('a shared link restores the example, and loads nothing foreign unasked', async ({
  page,
  tool,
  site,
}) => {
  let fetched = 0;
  site.route('/leaf.gif', (_, response) => response.end(String(++fetched)));
  const src = `http://other.test:${site.port}/leaf.gif`;
  await tool.paste(JSON.stringify({ type: 'image', text: 'Größe 🌿', metadata: { src } }));
  await expect.poll(() => fetched).toBe(1);
  await tool.press('Share');
  await page.waitForURL(/#v1=/);

  const link = page.url();
  await page.goto('about:blank');
  await page.goto(link);
  await expect(tool.chat).toHaveTranscript(['Größe 🌿']);
  await expect(page.getByRole('alert')).toContainText('another site');
  expect(fetched).toBe(1);
  await tool.press('Load it');
  await expect.poll(() => fetched).toBe(2);

  await tool.paste('Edited');
  await expect.poll(() => page.evaluate('history.state.source')).toBe('Edited');
  await page.reload();
  await expect(tool.chat).toHaveTranscript(['Edited']);
});

test('the designer’s tag makes the widget that it shows', async ({
  page,
  tool,
  site,
  bot,
  chat,
}) => {
  const heading = `Tom's "</script>" &amp; {{ co }}`;
  await page.emulateMedia({ colorScheme: 'dark' });
  await tool.choose('Design');
  for (const [screen, keys, greeting] of [
    ['Desktop', 'Hi', 'Hi'],
    ['Phone', '\nyou', 'Hi you'],
  ]) {
    await tool.choose(screen);
    await page.getByLabel('Greeting').pressSequentially(keys);
    await expect(tool.chat).toHaveTranscript([greeting, 'Welcome']);
    await expect(page.getByLabel('Greeting')).toBeFocused();
  }
  await page.getByLabel('Heading', { exact: true }).fill(heading);
  await page.getByLabel('Language').selectOption('German');
  await page.getByLabel('Placeholder').fill('Ask "us"');
  const address = page.getByLabel('Address', { exact: true });
  await address.fill('localhost:3001');
  await tool.press('Copy');
  await expect(page.locator('.toast')).toContainText('begins with https://');
  await expect(page.locator('.tag')).not.toContainText('localhost');
  await address.fill(await bot.listen('https://bot.test/?a=1&lt=2'));
  await tool.press('Rose');
  await tool.choose('Left');
  await expect(tool.chat.part('header')).toContainText(heading);
  await expect(tool.chat.part('send')).toHaveAccessibleName('Senden');
  await page.getByLabel('Teaser').fill('Need a hand?');
  await expect(tool.chat.element.getByText('Need a hand?')).toBeVisible();
  await page.setViewportSize({ width: 320, height: 700 });
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(320);
  expect(await violations(page)).toEqual([]);

  const tag = await page.locator('.tag').innerText();
  expect(tag).not.toContain('{{');
  await page.goto(site.serve('/', htmlPage(tag)));
  await expect(chat.part('launcher')).toHaveCSS('background-color', 'rgb(225, 29, 72)');
  await expect(chat.element).toHaveAttribute('position', 'left');
  await expect(chat.element).toHaveAttribute('greeting', 'Hi\nyou');
  await chat.open();
  await expect(chat.part('header')).toContainText(heading);
  await expect(chat.part('input')).toHaveAttribute('placeholder', 'Ask "us"');
  await bot.heard({ text: 'start', attributes: { lang: 'de' } });
});
