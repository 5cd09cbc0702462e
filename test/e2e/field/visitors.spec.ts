import { readFile } from 'node:fs/promises';
import { box, call, control, frames, storage, stored } from '../../support/field.js';
import { expect, test } from '../../support/fixtures.js';
import { examplesIn } from '../../support/manual.js';
import { htmlPage } from '../../support/site.js';

test('the badge counts unread replies, across a reload', async ({ page, load, chat }) => {
  await load();
  await chat.say('Hello');
  await chat.close();
  await call(chat, 'receive', ['One', 'Two']);
  await expect(chat.part('badge')).toHaveText('2');
  await expect(chat.part('launcher')).toHaveAccessibleDescription('Unread: 2');
  await stored(page, 'Two');
  await page.reload();
  await expect(chat.part('badge')).toHaveText('2');
  await chat.open();
  await expect(chat.part('badge')).toBeHidden();
});

test('a sound plays only when asked for, for a reply out of sight', async ({
  page,
  load,
  chat,
}) => {
  const head = `<script>
    notes = 0;
    const { start } = OscillatorNode.prototype;
    OscillatorNode.prototype.start = function () { notes++; start.call(this) };
  </script>`;
  const notes = () => page.evaluate(() => window['notes']);
  await load({}, { head });
  await chat.open();
  await chat.close();
  await call(chat, 'receive', 'Silent');
  await expect(chat.part('badge')).toHaveText('1');
  await chat.open();
  await chat.element.evaluate((element) => element.setAttribute('sound', ''));
  await call(chat, 'receive', 'Seen');
  await chat.reply('Seen');
  await chat.close();
  expect(await notes()).toBe(0);
  await call(chat, 'receive', ['Unseen', 'And more']);
  await expect.poll(notes).toBe(1);
});

test('the teaser opens the chat, and stays away once dismissed', async ({ page, load, chat }) => {
  await load({ greeting: 'Need a hand?', storage: 'none' });
  await control(chat, 'Need a hand?').click();
  await expect(chat).toHaveTranscript(['Need a hand?']);
  await chat.close();
  await expect(chat.part('teaser')).toBeHidden();

  await load({ teaser: 'Need a hand?' });
  await control(chat, 'Dismiss').click();
  await expect(chat.part('launcher')).toBeFocused();
  await page.reload();
  await expect(chat.part('launcher')).toBeVisible();
  await expect(chat.part('teaser')).toBeHidden();
});

test('the pre-chat form comes once, before anything is sent', async ({ page, load, bot, chat }) => {
  bot.answer('start', 'Welcome');
  await load({ 'pre-chat': '' });
  await chat.open();
  await expect(chat.element.getByLabel('Name')).toBeVisible();
  await expect(chat.part('panel').locator(':focus')).toHaveCount(1);
  await chat.element.getByLabel('Name').fill('Ada');
  await chat.element.getByLabel('Email').fill('ada');
  await page.keyboard.press('Enter');
  await expect(chat.element.getByLabel('Email')).toHaveAttribute('aria-invalid', 'true');
  expect(bot.received).toEqual([]);

  await chat.element.getByLabel('Email').fill('ada@shop.test');
  await page.keyboard.press('Enter');
  const preChatForm = { name: 'Ada', email: 'ada@shop.test' };
  await bot.heard({ text: 'start', attributes: { preChatForm, userEmail: 'ada@shop.test' } });
  await expect(chat.part('input')).toBeFocused();
  await stored(page, 'Welcome');
  await page.reload();
  await chat.say('Hello');
  await bot.heard({ text: 'Hello', senderFullname: 'Ada' });
});

test("the owner's pre-chat form can ask the first question", async ({ load, bot, chat }) => {
  const fields = [
    { name: 'topic', type: 'select', label: 'Topic', options: ['Orders', 'Care'] },
    { name: 'firstMessage', type: 'textarea', label: 'Question' },
  ];
  await load({ 'pre-chat': JSON.stringify(fields) });
  await chat.open();
  await chat.element.getByLabel('Topic').selectOption('Care');
  await chat.element.getByLabel('Question').fill('Why brown tips?');
  await control(chat, 'Start chat').click();
  await bot.heard('Why brown tips?');
  expect(bot.received[0]).toMatchObject({ attributes: { preChatForm: { topic: 'Care' } } });
});

test('starting over asks first, then leaves nothing', async ({ page, load, bot, chat }) => {
  await load({ greeting: 'Welcome' });
  await chat.say('My secret');
  const first = await bot.heard('start');
  await stored(page, 'My secret');
  for (const answer of ['Cancel', 'Start over']) {
    await expect(chat).toHaveTranscript(['Welcome', 'My secret']);
    await control(chat, 'Options').click();
    await control(chat, 'Start over').click();
    await expect(chat.part('menu')).toContainText('Delete this conversation?');
    await control(chat, answer).click();
  }
  await expect(chat).toHaveTranscript(['Welcome']);
  expect((await bot.heard('start')).conversationId).not.toBe(first.conversationId);
  await expect.poll(() => storage(page)).not.toContain('My secret');
});

test('the transcript downloads as text', async ({ page, site, load, bot, chat }) => {
  const image = { type: 'image', metadata: { src: `${site.url}/fern.png`, name: 'Fern' } };
  bot.answer('Größe?', [{ text: 'Two sizes\nin stock\n* Small\n* Large' }, image]);
  await page.clock.setFixedTime('2027-03-04T09:05Z');
  await load({ heading: 'Fernhill', lang: 'en-GB' });
  await chat.say('Größe?');
  await expect(chat.messages()).toHaveCount(3);
  await control(chat, 'Options').click();
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    control(chat, 'Download transcript').click(),
  ]);
  expect(download.suggestedFilename()).toBe('chat-2027-03-04.txt');
  expect((await readFile(await download.path(), 'utf8')).split('\n')).toEqual([
    '\uFEFF4 Mar 2027, 09:05 You',
    '  Größe?',
    '',
    '4 Mar 2027, 09:05 Fernhill',
    '  Two sizes',
    '  in stock',
    '  [Small] [Large]',
    '',
    '4 Mar 2027, 09:05 Fernhill',
    `  Fern (${site.url}/fern.png)`,
    '',
  ]);
});

test("the language is the page's, and only its file is fetched", async ({ page, load, chat }) => {
  const fetched: string[] = [];
  page.on('request', (request) =>
    fetched.push(...(/(?<=chunks\/)\w\w(?=-)/.exec(request.url()) ?? [])),
  );
  await page.clock.setFixedTime('2027-03-04T15:05Z');
  await load({ greeting: 'Hallo' }, { lang: 'de-AT' });
  await chat.open();
  await expect(chat.part('log')).toContainText(/heute.*15:05/s);
  await expect(control(chat, 'Senden')).toBeVisible();
  await chat.element.evaluate((element: HTMLElement) => (element.lang = 'JA_jp'));
  await expect(control(chat, '送信')).toBeVisible();
  await expect(chat.part('launcher')).toHaveAccessibleName('チャット');
  expect(fetched.filter((name) => name !== 'en')).toEqual(['de', 'ja']);
});

test('a right-to-left page gets a mirrored widget', async ({ page, load, bot, chat }) => {
  bot.answer('مرحبا', 'أهلا');
  await load({}, { lang: 'ar', head: '<script>document.dir = "rtl"</script>' });
  await chat.say('مرحبا');
  await chat.reply('أهلا');
  await frames(page);
  expect((await box(chat.part('launcher'))).left).toBe(20);
  const left = async (text: string) => (await box(chat.messages().getByText(text))).left;
  expect(await left('مرحبا')).toBeLessThan((await left('أهلا')) - 150);
  expect((await box(control(chat, 'إرسال'))).left).toBeLessThan(
    (await box(chat.part('input'))).left,
  );
});

test('strings are overridden as the manual shows', async ({ page, site, bot, chat }) => {
  const [example] = examplesIn('languages', 'html');
  await bot.listen(`${site.url}/bot`);
  await page.goto(site.serve('/', htmlPage(example)));
  await chat.open();
  await expect(chat.part('input')).toHaveAttribute('placeholder', 'Chiedi al vivaio…');
  await control(chat, 'Chiudi la chat').click();
  await call(chat, 'receive', 'Ciao');
  await expect(chat.part('launcher')).toHaveAccessibleDescription('1 da leggere');

  const warning = page.waitForEvent('console', (line) => line.text().includes('strings.sned'));
  await chat.element.evaluate((element) => (element['strings'] = { sned: 'x', send: '<b>Vai' }));
  await chat.open();
  await expect(control(chat, '<b>Vai')).toBeVisible();
  await warning;
});
