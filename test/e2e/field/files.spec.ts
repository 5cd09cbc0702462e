import type { ServerResponse } from 'node:http';
import { resolve } from 'node:path';
import { call, control, file, pick, picture, storage, stored } from '../../support/field.js';
import { expect, test } from '../../support/fixtures.js';
import type { Site } from '../../support/site.js';

const uploads = { 'upload-url': '/bot' };
const names = (bot) => bot.received.flatMap(({ metadata }) => metadata?.name ?? []);

/** Resolves to the response of the next upload, for the test to give. */
const nextUpload = (site: Site) =>
  new Promise<ServerResponse>((resolve) =>
    site.route('/upload', (request, response) =>
      request.resume().on('end', () => resolve(response)),
    ),
  );

test('F1 a refused file says why, and the draft stays', async ({ site, load, chat }) => {
  site.route('/upload', (request, response) => (request.resume(), response.writeHead(413).end()));
  await load({ 'upload-url': '/upload', accept: '.pdf', 'max-file-size': '5KB' });
  await chat.open();
  await chat.part('input').fill('My order');
  await pick(chat, file('big.pdf', 'application/pdf', 6000));
  await expect(chat.part('status')).toContainText(/big\.pdf.*Too large\. The limit is 5 kB\./);
  await pick(chat, file('a.zip', 'application/zip'));
  await expect(chat.part('status')).toContainText(/a\.zip.*That type of file can’t be sent\./);
  await pick(chat, file('a.pdf'));
  await expect(chat.part('attachment')).toContainText('That is too large to send.');
  await expect(control(chat, 'Retry')).toHaveCount(0);
  await expect(chat.part('input')).toHaveValue('My order');
});

test('the panel is outlined while a file is held over it', async ({ page, load, chat }) => {
  await load(uploads);
  await chat.open();
  await expect(control(chat, 'Attach a file')).toBeVisible();
  const devtools = await page.context().newCDPSession(page);
  const data = { items: [], files: [resolve('demo/media/care-guide.pdf')], dragOperationsMask: 1 };
  const drag = (type) => devtools.send('Input.dispatchDragEvent', { type, x: 1000, y: 300, data });
  const outline = () =>
    chat.part('panel').evaluate((panel) => getComputedStyle(panel, '::after').borderStyle);
  await drag('dragEnter');
  await drag('dragOver');
  await expect.poll(outline).toBe('dashed');
  await drag('drop');
  await expect(chat.part('attachment')).toContainText('care-guide.pdf');
  expect(await outline()).toBe('none');
});

test('a file pasted before the attachment code has come goes with its caption', async ({
  page,
  load,
  bot,
  chat,
}) => {
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route('**/chunks/attachments-*', (route) => released.then(() => route.continue()));
  await load(uploads);
  await Promise.all([page.waitForRequest('**/chunks/attachments-*'), chat.open()]);
  await chat.part('input').evaluate((input) => {
    const clipboardData = new DataTransfer();
    clipboardData.items.add(new File(['%PDF'], 'a.pdf', { type: 'application/pdf' }));
    input.dispatchEvent(new ClipboardEvent('paste', { clipboardData }));
  });
  await chat.part('input').fill('My order');
  await chat.part('input').press('Enter');
  release();
  await bot.heard({ text: /My order/, metadata: { name: 'a.pdf' } });
});

test('a picture has a preview, and goes with its size and caption', async ({ load, bot, chat }) => {
  await load(uploads);
  await chat.open();
  await pick(chat, { ...file('fern.svg', 'image/svg+xml'), buffer: Buffer.from(picture(60, 40)) });
  await expect(chat.part('attachment').locator('img')).toHaveJSProperty('naturalWidth', 60);
  await chat.say('Is it sick?');
  await bot.heard({ text: /Is it sick\?/, metadata: { name: 'fern.svg', width: 60, height: 40 } });
  await expect(chat.part('attachment')).toHaveCount(0);
  await expect(chat.messages('visitor')).toContainText('Is it sick?');
});

test('an upload shows progress, and can be cancelled or retried', async ({
  site,
  load,
  bot,
  chat,
}) => {
  await load({ 'upload-url': '/upload' });
  await chat.open();
  await chat.part('input').fill('My order');
  const [cancelled] = await Promise.all([nextUpload(site), pick(chat, file('a.pdf'))]);
  await expect(chat.element.getByRole('progressbar')).toHaveJSProperty('position', 1);
  await expect(chat.part('send')).toBeDisabled();
  await control(chat, 'Remove a.pdf').click();
  await expect.poll(() => cancelled.destroyed).toBe(true);

  const [failed] = await Promise.all([nextUpload(site), pick(chat, file('b.pdf'))]);
  failed.writeHead(500).end();
  const [retried] = await Promise.all([nextUpload(site), control(chat, 'Retry').click()]);
  retried.end('{"url":"/b.pdf"}');
  await chat.part('send').click();
  await bot.heard({ text: /My order/, metadata: { src: `${site.url}/b.pdf` } });
  expect(names(bot)).toEqual(['b.pdf']);
});

test('a waiting file outlasts a reload, a send ends on the next page, and a reset drops the rest', async ({
  page,
  site,
  load,
  bot,
  chat,
}) => {
  const url = await load({ 'upload-url': '/upload' });
  await chat.open();
  await Promise.all([nextUpload(site), pick(chat, file('a.pdf'))]);
  await stored(page, 'a.pdf');
  await Promise.all([nextUpload(site), page.reload()]);
  await expect(chat.part('attachment')).toContainText('a.pdf');

  await chat.part('input').fill('My receipt');
  await chat.part('input').press('Enter');
  await chat.close();
  const [upload] = await Promise.all([nextUpload(site), page.goto(`${url}?next`)]);
  upload.end('{"url":"/a.pdf"}');
  await bot.heard({ text: /My receipt/, metadata: { name: 'a.pdf' } });
  await expect(chat.part('panel')).toBeHidden();

  await page.reload();
  await chat.open();
  await Promise.all([nextUpload(site), pick(chat, file('private.pdf'))]);
  await expect(chat.part('attachment')).toHaveText([/private\.pdf/]);
  await stored(page, 'private.pdf');
  await call(chat, 'reset');
  await expect(chat.part('attachment')).toHaveCount(0);
  await expect.poll(() => storage(page)).not.toContain('private.pdf');
  expect(names(bot)).toEqual(['a.pdf']);
});

test.describe('a voice note', () => {
  /** Lets the test see whether the microphone is on. */
  const head = `<script>
    const ask = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
    navigator.mediaDevices.getUserMedia = async (wanted) => (window.microphone = await ask(wanted));
  </script>`;
  const listening = (page) => expect.poll(() => page.evaluate(() => window['microphone']?.active));

  test('is recorded, heard and sent', async ({ page, context, load, bot, chat }) => {
    await context.grantPermissions(['microphone']);
    await load(uploads, { head });
    await chat.open();
    await control(chat, 'Record a voice note').click();
    await expect(chat.element.getByRole('timer')).toHaveText(/0:0[1-9]/);
    await control(chat, 'Finish recording').click();
    await expect(chat.part('attachment').locator('audio')).toHaveJSProperty('readyState', 4);
    await listening(page).toBe(false);
    await chat.part('send').click();
    await bot.heard({ type: 'file', metadata: { type: /^audio\// } });
    await expect(chat.messages('visitor').locator('audio')).toBeAttached();
  });

  test('frees the microphone on cancel, close and removal', async ({ page, load, chat }) => {
    await page.context().grantPermissions(['microphone']);
    await load(uploads, { head });
    const record = async () => {
      await chat.open();
      await control(chat, 'Record a voice note').click();
      await listening(page).toBe(true);
    };
    await record();
    await control(chat, 'Cancel').click();
    await listening(page).toBe(false);
    await expect(chat.part('attachment')).toHaveCount(0);
    await record();
    await control(chat, 'Close chat').click();
    await listening(page).toBe(false);
    await record();
    await chat.element.evaluate((element) => element.remove());
    await listening(page).toBe(false);
  });

  test('outlasts Back, but not a sign-out', async ({ page, load, chat }) => {
    await page.context().grantPermissions(['microphone']);
    await load({ ...uploads, home: '' }, { head });
    const recordUntil = async (leave: () => Promise<unknown>) => {
      await control(chat, 'Record a voice note').click();
      await expect(chat.element.getByRole('timer')).toHaveText(/0:0[1-9]/);
      await leave();
      await listening(page).toBe(false);
    };
    await chat.open();
    await chat.newConversation();
    await recordUntil(() => chat.back());
    await stored(page, 'voice-note');
    await chat.part('conversation').click();
    await expect(chat.part('attachment')).toContainText('voice-note');

    await recordUntil(() => call(chat, 'reset'));
    await chat.newConversation();
    await chat.say('Hello');
    await expect(chat.part('attachment')).toHaveCount(0);
    expect(await storage(page)).not.toContain('voice-note');
  });

  test('says so when the microphone is refused, and can be turned off', async ({ load, chat }) => {
    await load(uploads, { headers: { 'permissions-policy': 'microphone=()' } });
    await chat.open();
    await control(chat, 'Record a voice note').click();
    await expect(chat.part('status')).toHaveText('The microphone isn’t available.');
    await chat.element.evaluate((element) => element.setAttribute('voice', 'off'));
    await expect(control(chat, 'Record a voice note')).toHaveCount(0);
  });
});
