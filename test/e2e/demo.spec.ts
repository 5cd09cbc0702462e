import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { features } from '../../demo/bot/features.js';
import { runCommand, runNode } from '../support/command.js';
import { expect, test as base } from '../support/fixtures.js';
import { htmlPage, startSite } from '../support/site.js';

const test = base.extend<{ trouble: string[] }, { demo: string }>({
  demo: [
    // eslint-disable-next-line no-empty-pattern
    async ({}, use) => {
      const command = runCommand(['demo'], { env: { PORT: '0' } });
      await use(await command.url());
      await command.stop();
    },
    { scope: 'worker' },
  ],
  /** Warnings, errors, missing files and requests that would not work offline. */
  trouble: async ({ context, demo }, use) => {
    const trouble: string[] = [];
    context.on('weberror', (error) => trouble.push(error.error().message));
    context.on('console', (line) => /warning|error/.test(line.type()) && trouble.push(line.text()));
    await context.route(
      ({ origin }) => origin !== demo,
      (route) => (trouble.push(route.request().url()), route.abort()),
    );
    await use(trouble);
  },
});

for (const transport of ['HTTP', 'WebSocket']) {
  test(`the shop talks to its bot over ${transport}`, async ({ page, demo, trouble, chat }) => {
    const sockets: string[] = [];
    page.on('websocket', (socket) => sockets.push(socket.url()));
    await page.goto(demo);
    await page.getByRole('link', { name: transport }).click();
    await expect(page.getByRole('link', { name: transport })).toHaveAttribute(
      'aria-current',
      'true',
    );
    await expect(page.locator('script')).toHaveCount(1);

    await chat.newConversation();
    await chat.press('Care tips');
    await chat.reply({
      text: /^Most house plants.*too little\.$/,
      buttons: ['Browse plants', 'Menu'],
    });
    await chat.say('lime');
    await chat.press('Persistent menu');
    await chat.press('Menu');
    await chat.press('Talk to a person');
    await expect(chat).toContainMessages([{ from: 'system', text: 'Rosa joined' }, 'Rosa here']);
    await chat.say('My leaves are yellow');
    await chat.reply('Let me look into that');
    await expect(chat.part('header')).toContainText('Rosa');
    await chat.close();
    await page.getByRole('button', { name: 'Ask about the fern' }).click();
    await chat.press('Add to basket');
    await chat.reply('Boston fern is in your basket');
    await chat.say('That is all');
    await chat.rate(5);
    await chat.reply('Thank you for telling us');
    await expect(chat.part('status')).toHaveText('This chat has ended');

    expect(sockets).toHaveLength(transport === 'HTTP' ? 0 : 1);
    expect(trouble).toEqual([]);
  });
}

test('the demo shows every feature of its menu, offline', async ({ page, demo, trouble, chat }) => {
  await page.goto(`${demo}/?transport=ws`);
  await chat.newConversation();
  await chat.press('All features');
  expect((await chat.reply()).buttons).toEqual([...Object.keys(features), 'LIME tour', 'Menu']);
  for (const label of Object.keys(features)) {
    await page.evaluate((text) => Tessera('send', text), label);
    await expect(chat.messages('visitor').last()).toContainText(label);
    expect((await chat.reply()).text).not.toContain('You said');
    if (label === 'Redirect')
      await chat.part('viewer').getByRole('button', { name: 'Back' }).click();
  }
  await expect.poll(() => trouble).toEqual([expect.stringContaining('buttons[0].link: missing')]);
});

test("the README's tag, on another origin, talks to its bot of five lines", async ({
  page,
  site,
  demo,
  chat,
}) => {
  const file = fileURLToPath(new URL('../../demo/five-line-bot.js', import.meta.url));
  expect(readFileSync(file, 'utf8').trim().split('\n')).toHaveLength(5);
  const readme = readFileSync('README.md', 'utf8');
  expect(readme).toContain(readFileSync(file, 'utf8'));
  const spare = await startSite();
  await spare.close();
  const bot = runNode([file], { env: { PORT: `${spare.port}` } });
  try {
    await expect(() => fetch(spare.url)).toPass({ intervals: [50] });
    const pasted = /^<script .*/m
      .exec(readme)![0]
      .replace('http://127.0.0.1:8080', demo)
      .replace('http://127.0.0.1:3001', spare.url);
    await page.goto(site.serve('/', htmlPage(pasted)));
    await chat.say('Größe 茶?');
    await chat.reply('You said: Größe 茶?');
    await chat.press('Again');
    await chat.reply({ text: 'You said: Again', buttons: ['Again'] });
  } finally {
    await bot.stop();
  }
});

test('the documentation site’s assistant shows code, maths and citations, and uses the page', async ({
  page,
  chat,
  demo,
  trouble,
}) => {
  await page.goto(`${demo}/docs`);
  await page.getByRole('button', { name: 'Ask the assistant' }).click();
  await page.getByRole('button', { name: 'How do I water a pot from code?' }).click();
  await chat.reply(/give the pot a schedule/);
  await expect(chat.part('log').locator('pre')).toContainText('new Drip');
  await expect(chat.part('log').locator('a[href$="/docs/#schedule"]')).toHaveCount(2);
  await chat.say('What is the formula?');
  await chat.reply(/is in millilitres/);
  await expect(chat.part('log').locator('mfrac')).toBeVisible();

  await chat.say('How much water for a 20 cm pot?');
  await expect(page.locator('.dose')).toHaveText('503 ml for a pot 20 cm wide');
  await expect(page.locator('#calculator output')).toHaveText('503 ml');
  await chat.reply(/Give it 503 ml/);

  const days = page.locator('[data-pot=fern]');
  for (const [press, reply, shown] of [
    ['Decline', /nothing has changed/, '7 days'],
    ['Allow', /Saved/, '5 days'],
  ] as const) {
    await chat.say('Water the fern every 5 days');
    await page.getByRole('button', { name: press }).click();
    await chat.reply(reply);
    await expect(days).toHaveText(shown);
  }
  expect(trouble).toEqual([]);
});
