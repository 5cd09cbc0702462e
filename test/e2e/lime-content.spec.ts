import type { Locator, Page } from '@playwright/test';
import { expect, test } from '../support/fixtures.js';
import { serveMedia } from '../support/gallery.js';
import { mime, text } from '../support/lime-server.js';
import { sample, samplesOf } from '../support/samples.js';

// LIME on the plain wire, on a phone's screen.
test.use({ viewport: { width: 375, height: 700 }, reducedMotion: 'reduce' });
test.beforeEach(({ site }) => serveMedia(site));

const lime = (...titles: string[]) => titles.flatMap((title) => sample('lime', title));

/** Reaches a control with Shift+Tab from the text field, as it lies above, and presses Enter. */
async function key(page: Page, control: Locator) {
  await expect(control).toBeEnabled();
  await page.locator('[part~=input]').focus();
  for (let presses = 0; !(await control.evaluate((it) => it.matches(':focus'))); presses++) {
    expect(presses, 'presses of Shift+Tab').toBeLessThan(12);
    await page.keyboard.press('Shift+Tab');
  }
  await page.keyboard.press('Enter');
}

/** Everything that the page's origin has stored, as one text. */
const stored = async (page: Page) =>
  JSON.stringify([
    await page.context().storageState({ indexedDB: true }),
    await page.evaluate(() => ({ ...sessionStorage })),
  ]);

test.describe('in Portuguese', () => {
  test.use({ timezoneId: 'America/Sao_Paulo' });

  test('every type is shown, with no problem and no third party', async ({
    page,
    site,
    load,
    chat,
    bot,
  }) => {
    const strays: string[] = [];
    page.on(
      'request',
      (request) => request.url().startsWith(site.url) || strays.push(request.url()),
    );
    page.on('console', (message) => strays.push(message.text()));
    await load({ lang: 'pt-BR' });
    await chat.element.evaluate((element) => {
      element.resource = async (key, { day }) => `${key}: ${day} from ten`;
    });
    bot.answer(
      'start',
      samplesOf('lime').flatMap(({ payload }) => payload),
    );
    await chat.open();
    await expect(chat).toContainMessages([
      'Welcome to Fernhill. We are open until six.',
      'It leaves at noon.',
      'This pothos came in today.',
      { text: 'Which size of pot?', buttons: ['Small', 'Medium', 'Large'] },
      /Monstera £34.*Boston fern.*Golden pothos/,
      /Easy plants for a first home.*Droops when thirsty/,
      /Our door chime/,
      /Care guide\.pdf PDF/,
      /Fernhill, 4 Kiln Lane/,
      /FERN10/,
      /£ 84,00.*1 de mar\. de 2027, 11:05.*15 de mar\. de 2027/,
      /Visa 4242/,
      /Is this one safe for cats\? Yes, ferns/,
      'The code for your locker is 4821.',
      'opening-hours: Sunday from ten',
      { from: 'system' },
      /Fernhill greenhouse/,
      /How was your delivery/,
      /#482.*Plant care/,
      'Sent from the till in our shop.',
      /LHR London AMS Amsterdam/,
    ]);
    const has = (selector: string) => expect(chat.element.locator(selector).first()).toBeAttached();
    await has('img[src$="sway.gif"]');
    await has('video[poster$="care-poster.jpg"]');
    await has('a[href="tel:+442079460123"]');
    await has('a[href*="mlat=51.47870"]');
    expect(strays).toEqual([]);
  });
});

test('each choice is made by keyboard and answered in its own dialect', async ({
  page,
  load,
  chat,
  bot,
}) => {
  await load();
  await chat.open();
  async function answer(payload: object, control: Locator, frame: Record<string, unknown>) {
    await bot.push(payload);
    await key(page, control);
    await bot.heard(frame);
  }
  const json = (content: object) => ({ type: 'application/json', content });

  await answer(lime('Select'), chat.button('Medium'), text('2'));
  await expect(chat.button('Small')).toBeDisabled();
  await answer(sample('tiledesk', 'Reply buttons'), chat.button('Some'), {
    type: 'text',
    text: 'Some',
  });
  await answer(lime('Quick replies'), chat.button('No'), text('No'));
  await answer(lime('Carousel'), chat.button('Add the fern'), json({ add: 'fern' }));
  await answer(lime('Survey'), chat.element.getByRole('button', { name: '4 of 5' }), text('4'));
  await answer(sample('whatsapp', 'List'), chat.button('Friday'), {
    ...text('Friday'),
    metadata: { '#wa.interactive.list.id': 'fri' },
  });
  const native = json(sample('messenger', 'Button template').message);
  await answer(native, chat.button('Track it'), text('TRACK'));
  await expect(chat.messages('visitor')).toHaveText([
    'Medium',
    'Some',
    'No',
    'Add the fern',
    '4/5',
    'Friday',
    'Track it',
  ]);

  await bot.push(lime('Web link in the panel'));
  await chat.reply(/without leaving the chat/);
  await key(page, chat.button('Care guide'));
  await expect(chat.part('viewer').locator('iframe')).toHaveAttribute('src', /care-guide/);
  await page.keyboard.press('Escape');

  await bot.push(lime('Persistent menu'));
  await expect.poll(() => stored(page)).toContain('Track my order');
  await page.reload();
  await chat.open();
  await key(page, chat.part('composer').getByRole('button', { name: 'Menu' }));
  await expect(chat.button('Browse plants')).toBeFocused();
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await bot.heard(text('Track my order'));
});

test('an input has the right keyboard, and shows its error in place', async ({
  page,
  context,
  load,
  chat,
  bot,
}) => {
  const input = chat.part('input');
  async function enter(typed: string) {
    await input.fill(typed);
    await input.press('Enter');
  }
  async function refused(typed: string, error: string) {
    await enter(typed);
    await expect(input).toHaveAccessibleDescription(error);
    await expect(input).toHaveValue(typed);
  }
  await load();
  await chat.open();

  await bot.push(lime('Number input'));
  await expect(input).toHaveAttribute('inputmode', 'decimal');
  await refused('three', 'Digits only, please.');
  await enter('3');
  await bot.heard(text('3'));

  await bot.push(lime('Pattern input'));
  await chat.reply(/order number/);
  await refused('20418', 'It looks like FH-20418.');
  await enter('FH-20418');
  await bot.heard(text('FH-20418'));

  await bot.push(lime('Date input'));
  await expect(input).toHaveAttribute('type', 'date');
  await enter('2027-03-15');
  await bot.heard(text('2027-03-15'));

  // Without permission the question stays open, and an address can be typed.
  await context.grantPermissions([]);
  await bot.push(lime('Location request'));
  await key(page, chat.button('Send location'));
  await expect(chat.part('status')).toContainText('Type your address instead');
  await chat.say('12 Moss Row');
  await bot.heard(text('12 Moss Row'));

  const content = { latitude: 51.5, longitude: -0.25 };
  await context.grantPermissions(['geolocation']);
  await context.setGeolocation(content);
  await bot.push(lime('Location request'));
  await key(page, chat.button('Send location'));
  await bot.heard({ type: mime('location'), content });
  expect(bot.received).toHaveLength(6);
});

test('a secret is shown and sent, but never stored or told to the page', async ({
  page,
  load,
  chat,
  bot,
}) => {
  const told: string[] = [];
  page.on('console', (message) => told.push(message.text()));
  await load();
  await page.evaluate(() => {
    for (const name of ['message', 'send'])
      Tessera('on', name, (detail) => console.log(JSON.stringify(detail)));
  });
  const secret = { type: mime('sensitive'), content: { type: 'text/plain', value: 'my-own-pin' } };
  bot.answer('start', [
    { ...secret, content: { ...secret.content, value: 'locker-code' } },
    ...lime('Secret input'),
  ]);
  bot.answer(secret, text('Accepted'));
  await chat.open();
  await expect(chat.part('input')).toHaveAttribute('type', 'password');
  await chat.say('my-own-pin');
  await expect(chat).toHaveTranscript(['locker-code', /PIN/, '••••••', 'Accepted']);
  await expect.poll(() => stored(page)).toContain('Accepted');
  expect(told.join()).toContain('Accepted');
  expect([await stored(page), told].join()).not.toMatch(/locker-code|my-own-pin/);
});

test('a reaction sits on its message, and a quote leads to its original', async ({
  page,
  load,
  chat,
  bot,
}) => {
  await load();
  await chat.say('Is this one safe for cats?');
  const { id } = await bot.heard(/cats/);
  const original = chat.messages('visitor');
  const reaction = (emoji?: object) => ({
    type: mime('reaction'),
    content: { emoji, inReactionTo: { id } },
  });
  await bot.push([
    reaction({ values: [55357, 56397] }),
    ...lime('Image', 'Invoice', 'Location'),
    { type: mime('reply'), content: { replied: 'It is.', inReplyTo: { id } } },
  ]);
  await expect(original).toContainText('👍');
  const quote = chat.element.getByRole('button', { name: 'You Is this one safe for cats?' });
  await quote.scrollIntoViewIfNeeded();
  await expect(original).not.toBeInViewport();
  await key(page, quote);
  await expect(original).toBeInViewport();
  await expect(original).toBeFocused();
  await bot.push(reaction());
  await expect(original).not.toContainText('👍');
});
