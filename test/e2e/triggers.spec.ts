import { expect, test } from '../support/fixtures.js';

const triggers = JSON.stringify([
  { id: 'stuck', url: '/checkout*', after: 20, message: 'Stuck?\n* Yes' },
]);

test('a trigger waits without the panel’s code, and tells the bot when answered', async ({
  page,
  load,
  bot,
  chat,
}) => {
  const asked: string[] = [];
  page.on('request', (request) => asked.push(request.url()));
  const go = (path: string) => page.evaluate((to) => history.pushState(null, '', to), path);
  const preview = page.locator('[part=preview]');
  bot.answer('Yes', 'Let me help.');
  await page.clock.install();
  const watcher = page.waitForResponse(/triggers-/);
  await load({ triggers, greeting: 'Welcome' });
  await watcher;
  await page.clock.runFor(30_000);
  await go('/checkout');
  await page.clock.runFor(5000);
  expect(asked.filter((url) => url.includes('/chunks/'))).toHaveLength(1);

  await page.clock.runFor(20_000);
  await expect(preview).toContainText('Stuck?');
  await expect(page.locator('[part=teaser]')).toBeHidden();
  expect(asked.filter((url) => url.includes('/bot'))).toEqual([]);

  const sent = page.waitForRequest((request) => request.method() === 'POST');
  await preview.getByRole('button', { name: 'Yes' }).click();
  expect((await sent).postDataJSON()).toMatchObject({
    text: 'Yes',
    attributes: { payload: { trigger: 'stuck' } },
  });
  await expect(chat).toHaveTranscript([
    { text: /^Stuck\?$/, buttons: ['Yes'] },
    'Yes',
    'Let me help.',
  ]);
  await expect(preview).toHaveCount(0);
});

test('the first frame has the header’s colours', async ({ page, load }) => {
  await page.route('**/chunks/*', () => {});
  await load({}, { head: '<style>:root{--tessera-header-surface:#7a1230}</style>' });
  await page.locator('[part=launcher]').click();
  await expect(page.locator('#first-frame [part=header]')).toHaveCSS(
    'background-color',
    'rgb(122, 18, 48)',
  );
  await expect(page.locator('#first-frame h2')).toHaveCSS('color', 'lch(100 0 0)');
});
