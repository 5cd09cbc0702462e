import { expect } from '../support/fixtures.js';
import { test, violations } from '../support/playground.js';
import { htmlPage } from '../support/site.js';

test('the designer’s tag makes the widget that it shows, on another origin', async ({
  page,
  tool,
  site,
  bot,
  chat,
}) => {
  const heading = `Tom's "</script>" &amp; {{ co }}`;
  const { designed } = tool;
  await page.emulateMedia({ colorScheme: 'dark' });
  await tool.choose('Design');
  for (const [screen, keys, greeting] of [
    ['Desktop', 'Hi', 'Hi'],
    ['Phone', '\nyou', 'Hi you'],
  ]) {
    await tool.choose(screen);
    await page.getByLabel('Greeting').pressSequentially(keys);
    await expect(designed).toHaveTranscript([greeting, 'Welcome']);
    await expect(page.getByLabel('Greeting')).toBeFocused();
  }
  await page.getByLabel('Heading', { exact: true }).fill(heading);
  await page.getByLabel('Language').selectOption('German');
  await page.getByLabel('Placeholder').fill('Ask "us"');
  await page.getByLabel('Avatar URL').fill('media/logo.svg');
  const address = page.getByLabel('Bot', { exact: true });
  await address.fill('localhost:3001');
  await expect(address).toHaveAccessibleDescription(/begins with https:/);
  await tool.press('Copy');
  await expect(page.locator('.toast')).toContainText('address is missing');
  await expect(page.locator('.tag')).not.toContainText('localhost');
  await address.fill(await bot.listen('https://bot.test/?a=1&lt=2'));
  await tool.press('Rose');
  await tool.choose('Right');
  await expect(designed.part('header')).toContainText(heading);
  await expect(designed.part('send')).toHaveAccessibleName('Senden');
  await page.getByLabel('Teaser').fill('Need a hand?');
  await expect(designed.part('teaser')).toContainText('Need a hand?');
  await expect(page.getByRole('radio', { name: 'Closed' })).toBeChecked();
  await page.setViewportSize({ width: 320, height: 700 });
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(320);
  expect(await violations(page)).toEqual([]);

  const tag = await page.locator('.tag').innerText();
  expect(tag).not.toContain('{{');
  await expect.poll(() => page.evaluate('history.state.design.teaser')).toBe('Need a hand?');
  await page.reload();
  await tool.choose('Design');
  await expect(page.locator('.tag')).toHaveText(tag);

  // The owner's site has no file of the widget's, and its lines run from right to left.
  const shop = `http://localhost:${site.port}`;
  site.serve('/', htmlPage(tag).replace('<html', '<html dir="rtl"'));
  await page.route(`${shop}/*/**`, (route) => route.abort());
  await page.goto(shop);
  await expect(chat.part('launcher')).toHaveCSS('background-color', 'rgb(225, 29, 72)');
  expect((await chat.part('launcher').boundingBox())!.x).toBeGreaterThan(200);
  await expect(chat.element).toHaveAttribute('greeting', 'Hi\nyou');
  await chat.open();
  await expect(chat.part('header')).toContainText(heading);
  await expect(chat.element).toHaveAttribute(
    'avatar',
    `${site.url}/tessera/playground/media/logo.svg`,
  );
  await expect(chat.part('input')).toHaveAttribute('placeholder', 'Ask "us"');
  await bot.heard({ text: 'start', attributes: { lang: 'de' } });
  await expect(chat).toHaveNoProblems();
});

test('the designer names a wrong value, and shows each mode and pre-chat form', async ({
  page,
  tool,
}) => {
  const tag = page.locator('.tag');
  await tool.choose('Design');
  await page.getByLabel('Colour', { exact: true }).fill('bluish');
  await page.getByLabel('From the side').fill('-10');
  await page.getByLabel('Logo URL').fill('media/wordmark.svg');
  await page.getByLabel('From the bottom').fill('90');
  await expect(page.getByRole('list', { name: 'Still to do' }).getByRole('listitem')).toHaveText([
    /address is missing/,
    /Colour is left out/,
    /From the side is left out/,
    /The script is on this computer/,
    /The logo is on this computer/,
  ]);
  await expect(tag).toContainText('data-offset-y="90"');
  await expect(tag).not.toContainText(/bluish|offset-x/);

  await page.getByLabel('People answer').fill('Frday 9-17');
  await expect(page.locator('#design-hours-error')).toContainText('"frday" is not a day');
  await page.getByLabel('People answer').fill('24/7');
  await page.getByLabel('Header').fill('7a1230');
  await page.getByLabel('Trigger').fill('Stuck?\n* Yes');
  await tool.designed.part('preview').getByRole('button', { name: 'Yes' }).press('Enter');
  await expect(tool.designed.part('presence')).toHaveText('Online');
  await expect(tool.designed.part('header')).toHaveCSS('background-color', 'rgb(122, 18, 48)');

  await tool.choose('Sidebar');
  await expect(tag).toContainText('data-mode="sidebar"');
  await expect(
    tool.designed.element.getByRole('separator', { name: 'Resize the chat' }),
  ).toBeVisible();

  await tool.choose('Inline');
  await expect(tag).toContainText('data-mode="inline"');
  await expect(tag).not.toContainText('offset');
  await expect(tool.designed.part('launcher')).toBeHidden();
  const forms = { 'Name and email': ['Name', 'Email'], Email: ['Email'], Consent: [/I agree/] };
  for (const [choice, labels] of Object.entries(forms)) {
    await page.getByLabel('Ask first').selectOption(choice);
    await expect(tool.designed.part('panel').locator('fieldset label')).toHaveText(labels);
  }

  await tool.choose('Home');
  await page.getByLabel('Starters').fill('Track my order\n\n"Returns"');
  await page.getByLabel('Logo URL').fill('media/wordmark.svg');
  await expect(tool.designed.part('starter')).toHaveText(['Track my order', '"Returns"']);
  await expect(tool.designed.part('home').locator('[part~=logo]')).toHaveJSProperty(
    'naturalWidth',
    220,
  );
  await expect(tag).toContainText('data-home');
  await expect(tool.designed).toHaveNoProblems();
});
