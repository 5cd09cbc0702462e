import { writeFileSync } from 'node:fs';
import { call, stored } from '../support/field.js';
import { expect, test } from '../support/fixtures.js';
import { examplesIn } from '../support/manual.js';

const menu = 'What size?\n* Small\n* Small pot';
const soon = { timeout: 100 };

for (const endpoint of ['https://bot.test/chat', 'wss://bot.test/chat?shop=1']) {
  test(`the kit stands in for a bot at ${endpoint}`, async ({ load, chat, bot }) => {
    bot.answer(({ text }) => `You said ${text}`);
    bot.answer('start', menu);
    bot.answer(/^order/i, [{ text: 'One **moment**' }, { text: 'It is on its way' }]);
    await load({ endpoint: await bot.listen(endpoint) });

    await chat.open();
    expect(await chat.reply()).toEqual({
      from: 'bot',
      text: 'What size?',
      buttons: ['Small', 'Small pot'],
      streaming: false,
    });
    await chat.press('Small');
    await chat.reply('You said Small');
    await chat.say('Order 7');
    expect((await chat.reply()).text).toBe('One moment');
    expect((await chat.reply()).text).toBe('It is on its way');

    await bot.push({ id: 's', delta: 'Half' });
    await expect(chat).toContainMessages(['Half']);
    await expect(chat.reply('Half', soon)).rejects.toThrow('Half (streaming)');
    await bot.push([
      { id: 's', delta: ' and whole' },
      { id: 's', done: true },
    ]);
    expect((await chat.reply()).text).toBe('Half and whole');

    await bot.heard({ text: 'start', attributes: { subtype: 'info' } });
    expect(bot.received.map(({ text }) => text)).toEqual(['start', 'Small', 'Order 7']);

    await bot.setOffline(true);
    await chat.say('Hello?');
    await expect(chat).not.toContainMessages([{ text: 'Hello?', status: 'sent' }]);
    expect(bot.received).toHaveLength(3);
    await chat.close();
  });
}

test('each failure shows what was said', async ({ load, chat, bot }) => {
  bot.answer('start', menu);
  await load();
  await chat.open();
  await chat.reply();
  await chat.say('Huge');
  await expect(chat).toHaveTranscript(['What size?', { from: 'visitor', status: 'sent' }]);
  await bot.heard('Huge');

  const transcript = 'Transcript:\n  bot:     What size? [Small] [Small pot]\n  visitor: Huge';
  await expect(chat.reply('What size?', soon)).rejects.toThrow(transcript);
  await expect(expect(chat).toHaveTranscript(['Huge'], soon)).rejects.toThrow(transcript);
  await expect(expect(chat).toContainMessages(['Huge', 'size'], soon)).rejects.toThrow(transcript);
  await expect(expect(chat).not.toContainMessages(['Huge'], soon)).rejects.toThrow(transcript);
  await expect(bot.heard('Huge', soon)).rejects.toThrow(/nothing new like 'Huge'[^]*"text":"Huge"/);
});

test('a wait looks at the page once, however short its timeout', async ({ load, chat, bot }) => {
  bot.answer('start', 'Hello');
  await load({ open: '' });
  await expect(chat).toHaveTranscript(['Hello']);
  const now = { timeout: 1 };
  await expect(chat).toHaveTranscript(['Hello'], now);
  await chat.reply('Hello', now);
  await expect(chat.reply('Hello', now)).rejects.toThrow('no new message');
});

test('a reply is whole only once its blocks are drawn', async ({ page, load, chat, bot }) => {
  bot.answer('start', 'Hello');
  await load();
  await chat.open();
  await chat.reply();
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route('**/chunks/media-*.js', (route) => released.then(() => route.continue()));
  await bot.push({ type: 'image', text: 'A fern', metadata: { src: '/fern.gif' } });
  await expect(chat).toContainMessages(['A fern']);
  await expect(chat.reply({}, soon)).rejects.toThrow('A fern (streaming)');

  release();
  await chat.reply('A fern');
});

test('opening ends when the panel opens by itself while the launcher is out of reach', async ({
  page,
  load,
  chat,
}) => {
  await load({}, { body: '<div style="position:fixed;inset:0;z-index:2000000000"></div>' });
  await expect(chat.part('launcher')).toBeVisible();
  await page.evaluate('setTimeout(() => Tessera("show"), 500)');
  await chat.open();
  await expect(chat.part('panel')).toBeVisible();
});

test('the kit uploads a file, and the bot can be told of it', async ({ load, chat, bot }) => {
  await load({ 'upload-url': await bot.listen('https://files.test/upload') });
  await chat.upload('demo/media/sway.gif', 'Is it thirsty?');
  await bot.heard({ metadata: { name: 'sway.gif', src: 'https://files.test/uploads/1/sway.gif' } });
  await expect(chat).toContainMessages([{ text: 'Is it thirsty?', status: 'sent' }]);
  const picture = chat.messages('visitor').locator('img');
  await expect(picture).toHaveJSProperty('complete', true);
  expect((await chat.transcript())[0].text).toBe('Is it thirsty?');
  await expect(picture).not.toHaveJSProperty('naturalWidth', 0);

  await bot.setOffline(true);
  const notes = { name: 'notes.txt', mimeType: 'text/plain', buffer: Buffer.from('Dry') };
  await expect(chat.upload(notes, 'And this')).rejects.toThrow('The upload failed');
});

test('the script in the manual plays, as Windows saves it', async ({ load, play }, testInfo) => {
  const script = examplesIn('testing', 'yaml')[0];
  const file = testInfo.outputPath('order.yaml');
  const url = await load({ endpoint: 'https://bot.test/chat' });
  writeFileSync(
    file,
    `\uFEFF${script.replace('visit: /', `visit: ${url}`).replaceAll('\n', '\r\n')}`,
    'utf16le',
  );
  await play(file);
  expect(testInfo.attachments.map(({ name }) => name)).toEqual(['Order found']);
});

test('a step that fails names its line', async ({ load, play }, testInfo) => {
  const file = testInfo.outputPath('lost.yaml');
  writeFileSync(file, '- say: Hi\n\n- upload: missing.png\n');
  await load({ 'upload-url': 'https://files.test/upload' });
  await expect(play(file)).rejects.toThrow(/lost\.yaml:3: .*missing\.png[^]*visitor: Hi/);
});

test("the kit uses a site's launcher and the widget's buttons, and keeps its place over a reload", async ({
  page,
  load,
  chat,
  bot,
}) => {
  bot.answer('start', 'Welcome');
  await load({ launcher: '#ask', 'pre-chat': '' }, { body: '<button id="ask">Ask</button>' });
  await chat.open();
  await chat.element.getByLabel('Name').fill('Ada');
  await chat.element.getByLabel('Email').fill('ada@fern.test');
  await chat.press('Start chat');
  await chat.reply('Welcome');
  await stored(page, 'Welcome');

  await page.reload();
  await expect(chat).toHaveTranscript(['Welcome']);
  await expect(chat.reply('Welcome', soon)).rejects.toThrow('no new message');
  await call(chat, 'receive', 'News');
  expect((await chat.reply()).text).toBe('News');
});
