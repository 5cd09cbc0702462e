import { expect, test as base } from '../support/fixtures.js';
import { exampleUnder } from '../support/manual.js';
import { htmlPage } from '../support/site.js';

const payloadsOf = (recipe: string) => JSON.parse(exampleUnder('recipes', recipe, 'json'));

/** Opens a page that holds the markup of a recipe in docs/recipes.md. */
const test = base.extend<{ follow: (recipe: string, path?: string) => Promise<unknown> }>({
  follow: async ({ page, site, bot }, use) => {
    await bot.listen(`${site.url}/chat`);
    await use((recipe, path = '/') =>
      page.goto(site.serve(path, htmlPage(exampleUnder('recipes', recipe, 'html')))),
    );
  },
});

test('brand it, with buttons in the greeting', async ({ follow, chat, bot }) => {
  await follow('Brand it');
  await chat.open();
  await chat.reply({ text: 'What are you looking for?', buttons: ['Ferns', 'Pots'] });
  await expect(chat.part('launcher')).toHaveCSS('background-color', 'rgb(255, 230, 0)');
  await expect(chat.part('panel')).toHaveCSS('border-radius', '4px');
  await expect(chat.part('input')).toHaveCSS('font-family', 'Georgia, serif');
  await expect(chat.part('header')).toHaveCSS('background-color', 'rgb(20, 56, 43)');
  await expect(chat.button('Pots')).toHaveCSS('text-transform', 'uppercase');
  await chat.press('Pots');
  await bot.heard('Pots');
});

test('ask for consent', async ({ follow, chat, bot }) => {
  await follow('Ask for consent');
  await chat.fill({ Email: 'ada@fern.test' });
  await expect(chat.element.getByRole('link', { name: 'terms' })).toBeVisible();
  await expect(chat.submit()).rejects.toThrow('This is required.');
  expect(bot.received).toEqual([]);

  await chat.fill({ consent: true });
  await chat.submit();
  expect(await bot.heard('start')).toMatchObject({
    attributes: { preChatForm: { email: 'ada@fern.test', consent: true } },
  });
});

test('hand over, ask for a rating, and track both', async ({ page, follow, chat, bot }) => {
  bot.answer('A person, please', payloadsOf('Hand over to a person'));
  bot.answer('Thanks', payloadsOf('Ask for a rating'));
  await follow('Track events');
  await chat.say('A person, please');
  await expect(chat).toContainMessages([/^I will find someone\.$/, 'Rosa joined', 'I am Rosa']);
  await expect(chat.part('header')).toContainText('Rosa');

  await chat.say('Thanks');
  await chat.rate(4, 'Quick');
  await bot.heard({ attributes: { action: 'rating', form: { score: 4, comment: 'Quick' } } });
  await expect
    .poll(() => page.evaluate('dataLayer'))
    .toMatchObject([
      { event: 'chat_open' },
      { event: 'chat_handoff' },
      { event: 'chat_end' },
      { event: 'chat_rating', score: 4, scale: 5, comment: 'Quick' },
    ]);
  await expect(chat).toHaveNoProblems();
});

test('send a proactive message', async ({ page, follow, bot }) => {
  await page.clock.install();
  await follow('Send a proactive message', '/checkout');
  const reply = page.locator('[part=preview]').getByRole('button', { name: 'Yes' });
  await expect.poll(() => page.clock.runFor(20_000).then(() => reply.isVisible())).toBe(true);
  expect(bot.received).toEqual([]);
  await reply.click();
  await bot.heard('Yes');
});

test('sign a user in and out', async ({ page, site, follow, chat, bot }) => {
  site.serve('/chat-token', 'signed-by-the-site');
  await follow('Sign users in and out');
  const say = async (text: string) => {
    const request = page.waitForRequest((request) => !!request.postData()?.includes(text));
    await chat.say(text);
    const { authorization } = (await request).headers();
    return [authorization, (await bot.heard(text)).attributes.requester_id];
  };
  expect(await say('My order')).toEqual(['Bearer signed-by-the-site', 'u-1042']);

  await page.getByRole('button', { name: 'Sign out' }).click();
  await expect(chat).toHaveTranscript([]);
  expect(await say('Opening hours')).toEqual([undefined, undefined]);
});
