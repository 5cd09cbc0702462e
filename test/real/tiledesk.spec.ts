import { readFileSync } from 'node:fs';
import { PROJECT, startTiledesk } from '../support/tiledesk-server.js';
import { sendVoiceNote } from '../support/voice-note.js';
import { chatOn, expect } from './fixtures.js';
import { test } from './tiledesk-fixtures.js';

const photo = readFileSync(new URL('../../demo/media/care-poster.jpg', import.meta.url));
const ana = { _id: 'auth0|5f7c', firstname: 'Ana', lastname: 'Reed', email: 'ana@shop.test' };

test('a guest is greeted, presses every kind of button, and finds it all after a reload', async ({
  page,
  pages,
  agent,
  warnings,
  chat,
}) => {
  await page.goto(pages.withTag());
  await chat.press('menu');
  await chat.reply('What would you like?');
  await expect(chat.button('Care guide')).toHaveAttribute('href', 'https://fernhill.test/care');
  const answers = {
    'Opening hours': 'We open at nine',
    Prices: 'Ferns cost 12',
    'Not linked': 'echo: Not linked',
  };
  for (const [label, answer] of Object.entries(answers)) {
    await chat.press(label);
    await chat.reply(answer);
    await chat.say('menu');
    await chat.reply('What would you like?');
  }
  const texts = async () => (await chat.transcript()).map(({ text }) => text);
  const before = await texts();
  expect(before.slice(0, 2)).toEqual(['Welcome to Fernhill', 'menu']);
  expect(before).not.toContain('Prices');
  await expect(chat.part('header')).toContainText('Fernhill');

  await page.reload();
  await chat.say('ž茶🙂');
  await chat.reply('echo: ž茶🙂');
  expect(await texts()).toEqual([...before, 'ž茶🙂', 'echo: ž茶🙂']);
  expect((await (await agent()).read()).attributes.ipAddress).toContain('127.0.0.1');
  expect(warnings).toEqual([]);
});

test('an agent takes over, writes while the visitor is away, closes, is rated and reopens', async ({
  page,
  pages,
  agent,
  warnings,
  chat,
}) => {
  const url = pages.withTag();
  await page.goto(url);
  await chat.press('Talk to a person');
  await expect(chat.part('header')).toContainText('Rosa');
  const rosa = await agent();
  await page.goto('about:blank');
  await rosa.say('How can I help?');
  await page.goto(url);
  await chat.open();
  await expect(chat).toHaveTranscript([
    ...['Welcome to Fernhill', 'Talk to a person', 'One moment'],
    ...[/Rosa.* joined/, 'How can I help?'],
  ]);

  await rosa.close();
  await chat.element.getByRole('button', { name: '4 of 5' }).click();
  await chat.element.getByLabel('Comment').fill('Kind');
  await chat.part('log').getByRole('button', { name: 'Send' }).click();
  await expect.poll(rosa.read).toMatchObject({ status: 1000, rating: 4, rating_message: 'Kind' });
  await expect(chat.part('input')).toBeHidden();

  await rosa.reopen();
  await chat.say('Thanks');
  await expect
    .poll(async () => (await rosa.messages()).map(({ text }) => text))
    .toContain('Thanks');
  expect(warnings).toEqual([]);
});

test('a message sent as the conversation opens is answered, however it opens', async ({
  browser,
  pages,
}) => {
  const send = (text: string) => `Tiledesk('sendMessage', { message: '${text}' });`;
  const atOnce = `Tiledesk('open'); ${send('one')}`;
  for (const [url, replies] of [
    ...Array(4).fill([pages.withLaunch({}, atOnce), ['Welcome to Fernhill', 'echo: one']]),
    [pages.withLaunch({ hiddenMessage: 'hours' }, atOnce), ['We open at nine', 'echo: one']],
    [pages.withTag({ start: 'off', open: '' }), ['echo: one', 'echo: two']],
  ]) {
    const page = await browser.newPage();
    const chat = chatOn(page);
    await page.goto(url);
    if (replies.includes('echo: two')) {
      await page.evaluate(`Tessera('send', 'one'); Tessera('send', 'two')`);
    }
    for (const reply of replies) await expect(chat).toContainMessages([reply]);
    await page.close();
  }
});

test('with no bot, a message typed at once reaches an agent', async ({
  page,
  project,
  pages,
  agent,
  chat,
}) => {
  await project.removeBot();
  await page.goto(pages.withTag());
  await chat.say('Anyone?');
  await expect(chat.part('header')).toContainText('Rosa');
  expect(await (await agent()).read()).toMatchObject({ first_text: 'Anyone?' });
});

test('the dashboard’s pre-chat form picks a department and sends its first message', async ({
  page,
  project,
  pages,
  agent,
  chat,
}) => {
  await project.addDepartment('Sales');
  await project.addDepartment('Plant care');
  const preChatFormJson = [
    { name: 'userFullname', label: 'Your name', mandatory: true },
    { name: 'firstMessage', label: 'Your question', type: 'textarea' },
  ];
  await project.setWidget({
    preChatForm: true,
    preChatFormCustomFieldsEnabled: true,
    preChatFormJson,
  });
  await page.goto(pages.withTag());
  await chat.open();
  await chat.part('log').getByRole('combobox').selectOption('Plant care');
  await chat.element.getByLabel('Your name').fill('Maya');
  await chat.element.getByLabel('Your question').fill('Brown tips');
  await chat.part('log').getByRole('button', { name: 'Send' }).click();
  await expect(chat).toContainMessages(['Welcome to Fernhill', 'echo: Brown tips']);
  expect(await (await agent()).read()).toMatchObject({
    department: { name: 'Plant care' },
    lead: { fullname: 'Maya' },
  });
});

test('uploads and voice notes are offered as far as the server takes them', async ({
  page,
  project,
  pages,
  chat,
}) => {
  const microphone = chat.element.getByRole('button', { name: 'Record' });
  const picker = chat.element.locator('input[type=file]');
  await page.goto(pages.withTag());
  await chat.upload({ name: 'leaf.jpg', mimeType: 'image/jpeg', buffer: photo }, 'Like so');
  await expect(chat.messages('visitor').locator('img')).toHaveJSProperty('complete', true);
  await expect(chat.messages('visitor').locator('img')).not.toHaveJSProperty('naturalWidth', 0);
  await expect(microphone).toHaveCount(0);
  for (const [file, sentence] of [
    [{ name: 'leaf.png', mimeType: 'image/png', buffer: photo }, 'That type of file'],
    [{ name: 'long.txt', mimeType: 'text/plain', buffer: Buffer.alloc(5e6, 'a') }, 'too large'],
  ] as const) {
    await picker.setInputFiles(file);
    await expect(chat.part('attachment')).toContainText(sentence);
    await chat.part('attachment').getByRole('button').click();
  }

  for (const [at, allowedUploadExtentions] of ['*/*', '.m4a,.webm'].entries()) {
    await project.setWidget({ allowedUploadExtentions });
    await page.reload();
    await sendVoiceNote(chat);
    const player = chat.messages('visitor').locator('audio').nth(at);
    await player.evaluate((audio: HTMLAudioElement) => audio.play());
  }
});

test('a signed-in visitor has one conversation on two devices, and a renewed token is used', async ({
  page,
  browser,
  project,
  pages,
  agent,
  warnings,
  chat,
}) => {
  const token = project.tokenFor(ana);
  await page.goto(pages.withTag({}, token));
  await chat.say('From my desk');
  await chat.reply('echo: From my desk');
  const phone = await browser.newPage();
  const onPhone = chatOn(phone);
  await phone.goto(pages.withTag({}, token));
  await onPhone.open();
  await onPhone.reply('echo: From my desk');
  await onPhone.say('From my phone');
  const all = ['From my desk', 'echo: From my desk', 'From my phone', 'echo: From my phone'];
  for (const device of [chat, onPhone]) await expect(device).toContainMessages(all);
  await phone.close();

  // The connection outlasts a token that the page then renews.
  const exp = Math.ceil(Date.now() / 1000) + 8;
  await page.goto(pages.withTag({}, project.tokenFor({ ...ana, exp })));
  await chat.say('Still me');
  await chat.reply('echo: Still me');
  await expect.poll(Date.now).toBeGreaterThan(exp * 1000);
  await page.evaluate(`token = '${token}'`);
  await chat.upload({ name: 'leaf.jpg', mimeType: 'image/jpeg', buffer: photo });
  await chat.part('composer').getByRole('button', { name: 'Menu' }).click();
  await chat
    .part('menu')
    .getByText(/(End|Close) chat/i)
    .click();
  await chat.element.getByRole('button', { name: '5 of 5' }).click();
  await chat.part('log').getByRole('button', { name: 'Send' }).click();
  await expect
    .poll((await agent()).read)
    .toMatchObject({ status: 1000, rating: 5, lead: { fullname: 'Ana Reed' } });
  expect(warnings).toEqual([]);
});

test('user ids work as far as the server’s do, and the owner is told of the rest', async ({
  browser,
  project,
  pages,
}) => {
  for (const [_id, warning] of [['-Nx1abc'], [12345, 'is a number'], ['ana.reed', 'with "."']]) {
    const page = await browser.newPage();
    const chat = chatOn(page);
    const warnings: string[] = [];
    page.on('console', (line) => warnings.push(line.text()));
    await page.goto(pages.withTag({}, project.tokenFor({ _id })));
    await chat.say('Hi');
    if (_id !== 'ana.reed') await chat.reply('echo: Hi');
    await page.reload();
    await chat.open();
    if (warning) await expect.poll(() => warnings.join()).toContain(warning);
    await page.close();
  }
});

test('a ban ends the chat, also for the next device', async ({
  page,
  browser,
  project,
  pages,
  chat,
}) => {
  const url = pages.withTag({}, project.tokenFor(ana));
  await page.goto(url);
  await chat.open();
  await chat.reply('Welcome to Fernhill');
  await project.ban(ana._id);
  await expect(chat.part('input')).toBeHidden();
  const phone = await browser.newPage();
  await phone.goto(url);
  await chatOn(phone).open();
  await expect(chatOn(phone).part('panel')).toContainText('This chat has ended');
  await phone.close();
});

test('launch.js takes the dashboard’s settings, and signs a visitor in and out', async ({
  page,
  project,
  pages,
  agent,
  chat,
}) => {
  await project.setWidget({ themeColor: '#256347', showAttachmentFooterButton: false });
  await page.goto(pages.withLaunch({ customAttributes: { plan: 'gold' } }));
  await expect(chat.part('launcher')).toHaveCSS('background-color', 'rgb(37, 99, 71)');
  const user = await page.evaluate(`tiledesk.signInWithCustomToken('${project.tokenFor(ana)}')`);
  expect(user).toMatchObject({ uid: ana._id, fullname: 'Ana Reed' });
  await chat.say('Private');
  await chat.reply('echo: Private');
  await expect(chat.element.getByRole('button', { name: 'Attach' })).toHaveCount(0);
  expect((await (await agent()).read()).attributes.payload).toEqual({ plan: 'gold' });

  expect(await page.evaluate(`tiledesk.logout()`)).toBe(true);
  await chat.say('goodbye');
  await expect(chat).toContainMessages(['Welcome to Fernhill', 'Bye for now']);
  await expect(chat.element.getByRole('button', { name: '4 of 5' })).toBeVisible();
  await expect(chat).not.toContainMessages(['Private']);
  expect((await (await agent()).read()).lead.lead_id).not.toBe(ana._id);
});

test('the stand-in of npm test opens and closes a conversation with the same messages', async ({
  page,
  pages,
  chat,
}) => {
  /** Who sends each message, and what marks it. The server sends some of them in any order. */
  async function outline(settings: object, endpoint?: string) {
    const script = `window.log = [];
      Tiledesk('onAuthStateChanged', ({ detail }) => (window.user = detail.user_id));
      Tiledesk('onMessageCreated', ({ detail }) => log.push(detail.message));`;
    await page.goto(pages.withLaunch(settings, script, endpoint));
    await chat.say('Hi');
    await chat.reply('echo: Hi');
    await chat.part('composer').getByRole('button', { name: 'Menu' }).click();
    await chat
      .part('menu')
      .getByText(/(End|Close) chat/i)
      .click();
    await page.waitForFunction(`JSON.stringify(log).includes('CHAT_CLOSED')`);
    const { log, user } = await page.evaluate<ReturnType<typeof JSON.parse>>('({ log, user })');
    const role = (id?: string) =>
      id?.replace(user, 'visitor').replace(/^(bot_)?[\da-f]+$/, '$1BOT_ID');
    return log
      .map(({ sender, text, attributes: { subtype, messagelabel } = {} as never }) => {
        const { member_id, fullname, firstname } = messagelabel?.parameters ?? {};
        const member = [role(member_id), role(fullname), firstname];
        return JSON.stringify([role(sender), subtype, messagelabel?.key ?? text, ...member]);
      })
      .sort();
  }
  const standIn = await startTiledesk();
  try {
    expect(await outline({ projectid: PROJECT }, standIn.endpoint)).toEqual(await outline({}));
  } finally {
    await standIn.close();
  }
});

test('a guest has a list, with a conversation that an agent starts', async ({
  page,
  pages,
  project,
  warnings,
  chat,
}) => {
  const script = `Tiledesk('onAuthStateChanged', ({ detail }) => (window.user = detail.user_id));
    Tiledesk('onNewConversation', () => (window.users = [...(window.users ?? []), window.user]));`;
  await page.goto(pages.withLaunch({ startFromHome: true }, script));
  for (const text of ['Ferns', 'Palms']) {
    await chat.newConversation();
    await chat.reply('Welcome to Fernhill');
    await chat.say(text);
    await chat.reply(`echo: ${text}`);
  }
  const [sender, again] = await page.evaluate<string[]>('users');
  expect(again).toBe(sender);
  await chat.close();

  const { _id: rosa } = await project.api('GET', 'users');
  const request = { sender, first_text: 'Your order', participants: [rosa] };
  const { request_id } = await project.api('POST', `${project.id}/requests`, request);
  const begun = project.conversation(request_id);
  // The server drops what is written before it has made the conversation's group.
  await expect
    .poll(async () => JSON.stringify(await begun.messages()))
    .toContain(`"member_id":"${sender}"`);
  await begun.say('It has shipped');
  await expect(chat.part('badge')).toHaveText('1');
  await page.reload();
  await expect.poll(chat.conversations).toMatchObject([
    { title: 'Rosa Vale', preview: 'It has shipped', unread: 1 },
    { title: 'Palms', preview: 'echo: Palms', unread: 0 },
    { title: 'Ferns', preview: 'echo: Ferns', unread: 0 },
  ]);
  await chat.openConversation('It has shipped');
  await chat.say('Thanks');
  await expect.poll(begun.messages).toContainEqual(expect.objectContaining({ text: 'Thanks' }));
  await expect(chat.part('badge')).toBeHidden();
  expect(warnings).toEqual([]);
});

test('a signed-in visitor has a list of open and closed conversations on another device', async ({
  context,
  page,
  pages,
  project,
  agent,
  chat,
}) => {
  const token = project.tokenFor(ana);
  const many = { home: '', conversations: 'many' };
  await page.goto(pages.withTag(many, token));
  for (const text of ['Ferns', 'Palms']) {
    await chat.newConversation();
    await chat.reply('Welcome to Fernhill');
    await chat.say(text);
    await chat.reply(`echo: ${text}`);
  }
  await (await agent()).close();
  await expect(chat.part('new-conversation')).toBeVisible();

  // With nothing stored, as on another device.
  const laptop = await context.newPage();
  await laptop.goto(pages.withTag({ ...many, storage: 'none' }, token));
  const other = chatOn(laptop);
  await expect
    .poll(other.conversations)
    .toMatchObject([{ ended: true }, { ended: false, preview: 'echo: Ferns' }]);
  await other.openConversation('echo: Ferns');
  await expect(other).toHaveTranscript(['Welcome to Fernhill', 'Ferns', 'echo: Ferns']);
});

test('with allow-reopen, the visitor can write in a closed conversation', async ({
  page,
  pages,
  agent,
  chat,
}) => {
  await page.goto(pages.withTag({ 'allow-reopen': 'on', rating: 'off' }));
  await chat.press('Talk to a person');
  await expect(chat.part('header')).toContainText('Rosa');
  const rosa = await agent();
  await rosa.close();
  await expect(chat).toContainMessages(['This chat has ended']);
  await expect.poll(rosa.read).toMatchObject({ status: 1000 });
  await chat.say('One more thing');
  await expect
    .poll(rosa.messages)
    .toContainEqual(expect.objectContaining({ text: 'One more thing' }));
  // Only an agent, or one of the project's triggers, can reopen the request itself.
  expect(await rosa.read()).toMatchObject({ status: 1000 });
  await rosa.say('Of course');
  await chat.reply('Of course');
});
