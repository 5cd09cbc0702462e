import { expect, test as base } from '../../support/fixtures.js';
import { exampleUnder } from '../../support/manual.js';
import { htmlPage, tag } from '../../support/site.js';

/** Opens a page that holds the example under a heading of docs/embedding.md. */
const test = base.extend<{ follow: (heading: string) => Promise<unknown> }>({
  follow: async ({ page, site, bot }, use) => {
    await bot.listen(`${site.url}/chat`);
    bot.answer('start', 'Hello');
    await use((heading) =>
      page.goto(site.serve('/', htmlPage(exampleUnder('embedding', heading, 'html')))),
    );
  },
});

test('the tag makes a bubble', async ({ follow, chat }) => {
  await follow('Embedding');
  await chat.open();
  await chat.reply('Hello');
  await expect(chat.part('header')).toHaveText('Fernhill');
  expect(await chat.part('launcher').boundingBox()).toMatchObject({ width: 56, height: 56 });
  await expect.poll(async () => (await chat.part('panel').boundingBox())!.width).toBe(400);
});

test('the element is inline, at the height given', async ({ follow, chat }) => {
  await follow('Inline');
  await chat.reply('Hello');
  await expect(chat.part('launcher')).toBeHidden();
  expect(await chat.part('panel').boundingBox()).toEqual(await chat.element.boundingBox());
  expect((await chat.part('panel').boundingBox())!.height).toBe(480);
});

test('a button of the page is the launcher', async ({ page, follow, chat }) => {
  await follow('Your own launcher');
  await expect(chat.element).toBeAttached();
  await expect(chat.part('launcher')).toBeHidden();
  await page.click('#ask');
  await chat.reply('Hello');
  await page.click('#ask');
  await expect(chat.part('panel')).toBeHidden();
});

test('queued calls identify, set a token, listen and open', async ({ page, follow, bot }) => {
  const request = page.waitForRequest('**/chat');
  await follow('The page API');
  await expect(page).toHaveTitle('Hello');
  expect((await request).headers().authorization).toBe('Bearer guest');
  expect(JSON.stringify(await bot.heard('start'))).toMatch(/(?=.*u-1042)(?=.*Ada)(?=.*club)/);
});

test('a renderer draws its own type', async ({ page, follow, chat, bot }) => {
  bot.answer('parcel', { type: 'parcel', number: '<i>7</i>' });
  await follow('A block of your own');
  await chat.say('parcel');
  await page.getByRole('button', { name: 'Track <i>7</i>' }).click();
  expect((await bot.heard(/^Where/)).text).toBe('Where is <i>7</i>?');
});

test('the documented policy is enough for text, HTML and files', async ({
  page,
  site,
  bot,
  chat,
}) => {
  const header = exampleUnder('security', 'Content-Security-Policy', 'http');
  const [, name, policy] = /^(.*?): (.*)/.exec(header)!;
  const violations: string[] = [];
  await page.exposeFunction('violated', (what: string) => violations.push(what));
  await page.addInitScript(
    `addEventListener('securitypolicyviolation', (e) => violated(e.violatedDirective + ' ' + e.sample))`,
  );
  await bot.listen(`${site.url}/chat`);
  bot.answer('start', [
    { text: '**Bold**' },
    { type: 'html', text: '<style>p{color:red}</style><p style="font-size:20px">Styled</p>' },
  ]);
  const markup = tag({ endpoint: '/chat', 'upload-url': '/chat', avatar: '/a.png', color: 'teal' });
  await page.goto(site.serve('/', htmlPage(markup).replace('data:,', '/icon'), { [name]: policy }));
  await chat.open();
  await expect(chat.element.locator('strong')).toHaveText('Bold');
  await expect(chat.part('log').getByText('Styled')).toHaveCSS('color', 'rgb(255, 0, 0)');
  await expect(chat.part('log').getByText('Styled')).toHaveCSS('font-size', '20px');
  const buffer = Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>');
  await chat.upload({ name: 'leaf.svg', mimeType: 'image/svg+xml', buffer });
  await expect(chat.messages('visitor')).toHaveAttribute('data-status', 'sent');
  expect(violations).toEqual([]);
});
