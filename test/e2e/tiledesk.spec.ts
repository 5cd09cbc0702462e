import { readFileSync } from 'node:fs';
import { expect, test as base } from '../support/fixtures.js';
import { examplesIn } from '../support/manual.js';
import { htmlPage } from '../support/site.js';
import {
  notices,
  PROJECT,
  siteToken,
  startTiledesk,
  type TiledeskServer,
} from '../support/tiledesk-server.js';
import { sendVoiceNote } from '../support/voice-note.js';

const [plainTag, vendorSnippet] = examplesIn('tiledesk', 'html') as [string, string];
const ana = siteToken({ _id: 'ana', firstname: 'Ana' });

type Visit = (
  markup: string,
  options?: { query?: string; headers?: Record<string, string> },
) => Promise<unknown>;

const test = base.extend<{ desk: TiledeskServer; visit: Visit; warnings: string[] }>({
  desk: async ({ context }, use) => {
    await context.route(
      ({ hostname }) => hostname !== '127.0.0.1',
      (route) => route.abort(),
    );
    const desk = await startTiledesk();
    await use(desk);
    await desk.close();
  },
  visit: ({ page, site, desk }, use) =>
    use((markup, { query = '', headers } = {}) => {
      const body = markup
        .replace('PROJECT_ID', PROJECT)
        .replace('https://desk.example', desk.endpoint);
      return page.goto(site.serve('/', htmlPage(body), headers) + query);
    }),
  warnings: ({ page }, use) => {
    const warnings: string[] = [];
    page.on('console', (line) => /warning|error/.test(line.type()) && warnings.push(line.text()));
    return use(warnings);
  },
});

/** The manual's snippet, with more settings and with calls that wait in the queue. */
const vendorPage = (settings: object, script = '') =>
  vendorSnippet.replace(
    '</script>',
    `Object.assign(tiledeskSettings, ${JSON.stringify(settings)}); ${script}</script>`,
  );

const logging = (...names: string[]) =>
  `window.log = []; for (const name of ${JSON.stringify(names)}) Tiledesk(name, ({ detail }) => log.push([name, detail]));`;

test('a visitor goes from the pre-chat form through bot and agent to the rating, under a strict CSP', async ({
  page,
  desk,
  visit,
  warnings,
  chat,
}) => {
  desk.departments.push({ _id: 'sales', name: 'Sales' }, { _id: 'care', name: 'Plant care' });
  desk.labels = {
    LABEL_SELECT_TOPIC: 'Topic',
    LABEL_WHO: 'Your name',
    CLOSE_CHAT: 'End this chat',
  };
  const form = [
    { name: 'userFullname', label: 'LABEL_WHO', mandatory: true },
    { name: 'firstMessage', type: 'textarea' },
  ];
  desk.widget = { preChatForm: true, preChatFormCustomFieldsEnabled: true, preChatFormJson: form };
  const policy = `default-src 'self' data: blob: ${desk.endpoint} ${desk.endpoint.replace('http', 'ws')}; script-src 'self'; require-trusted-types-for 'script'`;
  await visit(plainTag, { headers: { 'content-security-policy': policy } });
  await expect(chat.part('launcher')).toBeVisible();
  expect(desk.calls).toEqual([]);

  await chat.open();
  await chat.element.getByLabel('Topic').selectOption('Plant care');
  await chat.element.getByLabel('Your name').fill('Maya');
  await chat.part('log').getByLabel('Message').fill('Brown tips');
  await chat.part('log').getByRole('button', { name: 'Send' }).click();
  await chat.reply('echo: Brown tips');
  expect(desk.sent()).toMatchObject([
    {
      sender_fullname: 'Maya',
      attributes: { departmentId: 'care', preChatForm: { userFullname: 'Maya' } },
    },
  ]);

  desk.reply = () => undefined;
  desk.push(notices.joined('rosa', 'Rosa'));
  await expect(chat.part('header')).toContainText('Rosa');
  const buffer = readFileSync(new URL('../../demo/media/care-poster.jpg', import.meta.url));
  await chat.upload({ name: 'leaf.jpg', mimeType: 'image/jpeg', buffer }, 'Like so');
  await expect
    .poll(() => desk.sent().at(-1).metadata.downloadURL)
    .toContain('/api/files/download?path=uploads%2F');
  await expect(chat.messages('visitor').locator('.picture')).toHaveAttribute('data-state', 'ready');

  const url = page.url();
  await page.goto('about:blank');
  const gallery = [{ title: 'Mister', buttons: [{ type: 'text', value: 'That one' }] }];
  desk.push({
    sender: 'rosa',
    type: 'gallery',
    text: 'Try this',
    attributes: { attachment: { gallery } },
  });
  await page.goto(url);
  await chat.press('That one');
  await expect(chat).toHaveTranscript([
    ...[
      'Answered',
      'Maya',
      'Welcome to Fernhill',
      'echo: Brown tips',
      'Rosa joined',
      'Like so',
      'Try this',
    ],
    { text: 'That one', status: 'sent' },
  ]);

  await chat.part('composer').getByRole('button', { name: 'Menu' }).click();
  await chat.part('menu').getByText('End this chat').click();
  await chat.rate(4, 'Kind');
  await expect
    .poll(() => desk.called('/rating'))
    .toMatchObject([{ body: { rating: 4, rating_message: 'Kind' } }]);
  await expect(chat.part('input')).toBeHidden();

  desk.push(notices.reopened);
  await chat.say('Thanks');
  await expect.poll(() => desk.heard()).toEqual(['Brown tips', 'Like so', 'That one', 'Thanks']);
  expect(warnings).toEqual([]);
});

test('a page written for the vendor’s widget keeps its settings, calls and events', async ({
  page,
  desk,
  visit,
  warnings,
  chat,
}) => {
  desk.widget = { themeColor: '#256347', align: 'right', poweredBy: 'Tiledesk' };
  const settings = {
    ...{
      align: 'left',
      marginX: '40px',
      launcherWidth: 64,
      baloonImage: 'data:image/svg+xml,"(a)"',
    },
    ...{
      widgetTitle: 'Growers',
      welcomeMsg: 'Hello there',
      calloutTimer: 0,
      calloutTitle: 'Need a hand?',
    },
    ...{
      userFullname: 'Maya',
      customAttributes: { plan: 'gold' },
      buttonTextColor: '#010203',
      fontSize: '2em',
    },
  };
  const events = [
    ...[
      'onLoadParams',
      'onBeforeInit',
      'onInit',
      'onOpenEyeCatcher',
      'onClosedEyeCatcher',
      'onOpen',
    ],
    ...['onNewConversation', 'onAfterMessageSend', 'onConversationUpdated', 'onClose'],
  ];
  const script = `${logging(...events, 'onCloseMessagePreview')}
    Tiledesk('setAttributeParameter', { key: 'basket', value: 3 });
    Tiledesk('setPrivacyPolicy'); Tiledesk('setPrivacyPolicy');
    window.tileDeskAsyncInit = () => {
      tiledesk.on('onLoadParams', () => tiledesk.setParameter({ key: 'userEmail', value: 'maya@shop.test' }));
      tiledesk.on('onBeforeMessageSend', ({ detail }) => (detail.message.attributes.stamp = 1));
    };`;
  await visit(vendorPage(settings, script), {
    query: '?tiledesk_hiddenMessage=offer&tiledesk_projectid=theirs',
  });

  const launcher = chat.part('launcher');
  await expect(launcher).toHaveCSS('background-color', 'rgb(37, 99, 71)');
  await expect(launcher).toHaveCSS('background-image', /^url\("data:image/);
  expect(await launcher.boundingBox()).toMatchObject({ x: 40, width: 64 });
  await expect(chat.part('teaser')).toContainText('Need a hand?');
  await chat.part('teaser').getByLabel('Dismiss').click();
  expect(desk.users.size).toBe(0);

  await page.evaluate(`Tiledesk('open')`);
  await expect(chat).toHaveTranscript(['Hello there', 'intent: /offer']);
  await expect(chat.part('header')).toContainText('Growers');
  await page.evaluate(
    `Tiledesk('onMessageCreated', ({ detail }) => (window.last = detail.message.text))`,
  );
  desk.reply = () => ({
    text: 'Noted',
    attributes: { attachment: { buttons: [{ value: 'Good' }] } },
  });
  await page.evaluate(
    `tiledesk.sendSupportMessage({ message: 'From the page', attributes: { a: 1 } })`,
  );
  await expect(chat.button('Good')).toHaveCSS('color', 'rgb(1, 2, 3)');
  expect(await page.evaluate('last')).toBe('Noted');
  expect(desk.sent()).toMatchObject([
    {
      text: 'From the page',
      attributes: {
        a: 1,
        basket: 3,
        stamp: 1,
        userEmail: 'maya@shop.test',
        payload: { plan: 'gold' },
      },
    },
  ]);
  desk.publish('conversations/$/clientupdated', { is_new: true });
  await page.waitForFunction(`log.at(-1)[1].conversation`);

  await page.evaluate(`Tiledesk('hide')`);
  await expect(launcher).toBeHidden();
  await page.evaluate(`Tiledesk('show')`);
  await expect(launcher).toBeVisible();
  const log = new Map<string, object>(await page.evaluate('log'));
  expect([...log.keys()]).toEqual(events);
  expect(log.get('onNewConversation')).toMatchObject({
    newConvId: [...desk.requests.keys()][0],
    default_settings: { projectid: PROJECT },
  });
  const unsupported = ['tiledesk_projectid', 'setPrivacyPolicy'];
  expect(warnings).toEqual(unsupported.map((name) => expect.stringContaining(name)));

  await page.evaluate(`Tiledesk('dispose')`);
  await expect(chat.element).toHaveCount(0);
  await page.evaluate(
    `tiledeskSettings.fullscreenMode = tiledeskSettings.open = true; Tiledesk('reInit')`,
  );
  await expect(chat).toContainMessages(['From the page', 'Noted']);
  await expect
    .poll(() => chat.part('panel').boundingBox())
    .toEqual({ x: 0, y: 0, ...page.viewportSize() });
});

test('a page signs its visitor in and out, and moves between conversations', async ({
  page,
  desk,
  visit,
  chat,
}) => {
  const script = `Tiledesk('onAuthStateChanged', ({ detail }) => {
    window.user = detail.user_id;
    if (detail.isLogged) Tiledesk('show');
    else if (!window.left) Tiledesk('signInWithCustomToken', 'JWT ${ana}');
  });`;
  await visit(vendorPage({ startHidden: true }, script));
  await chat.say('Private');
  await chat.reply('echo: Private');
  expect(await page.evaluate('user')).toBe('ana');

  await page.evaluate(`Tiledesk('startConversation', 'returns')`);
  await expect(chat).toHaveTranscript(['intent: /returns']);
  const [first] = desk.requests.keys();
  await page.evaluate(`Tiledesk('openConversationById', '${first}')`);
  await expect(chat).toHaveTranscript(['Welcome to Fernhill', 'Private', 'echo: Private']);

  desk.end(first);
  await chat.element.getByRole('button', { name: 'Start over' }).click();
  await expect(chat).not.toContainMessages(['Private']);
  await chat.say('Afresh');
  await chat.reply('echo: Afresh');

  await page.evaluate(`left = true; Tiledesk('logout'); Tiledesk('setPreChatForm', true)`);
  await chat.open();
  await chat.element.getByLabel('Name').fill('Kit');
  await chat.element.getByLabel('Email').fill('kit@shop.test');
  await chat.element.getByLabel('Email').press('Enter');
  await expect(chat).toHaveTranscript(['Welcome to Fernhill']);
  expect([...desk.requests.values()].map(({ user }) => user)).toEqual([
    ...['ana', 'ana', 'ana'],
    expect.stringMatching(/^guest/),
  ]);
});

test('the drop-in keeps users apart, and gives each their open conversation', async ({
  page,
  desk,
  visit,
  chat,
}) => {
  const bob = siteToken({ _id: 'bob', firstname: 'Bob' });
  const says = async (text: string) => {
    await chat.say(text);
    await chat.reply(`echo: ${text}`);
    return desk.sent().at(-1).sender_fullname;
  };
  await visit(vendorPage({ jwt: ana, userFullname: 'Ana Fern', startHidden: true }));
  await page.evaluate(`Tiledesk('open')`);
  expect(await says('First')).toBe('Ana Fern');

  await page.evaluate(`Tiledesk('signInWithCustomToken', '${bob}')`);
  expect(await says('Second')).toBe('Bob');

  await page.evaluate(`Tiledesk('logout'); Tiledesk('signInWithCustomToken', '${bob}')`);
  await chat.open();
  await expect(chat).toContainMessages(['Second', 'echo: Second']);

  await page.evaluate(
    `tiledeskSettings = { ...tiledeskSettings, jwt: '${ana}', startHidden: false }; Tiledesk('reInit')`,
  );
  await chat.open();
  await expect(chat).toContainMessages(['First', 'echo: First']);
  expect([...desk.requests.values()].map(({ user }) => user)).toEqual(['ana', 'bob']);

  // As on a new device, nothing has connected yet.
  await page.evaluate(`Tiledesk('logout')`);
  await visit(vendorPage({ jwt: ana }, `Tiledesk('startConversation', 'returns')`));
  await expect(chat).toHaveTranscript(['intent: /returns']);

  await page.route(/\/widgets/, () => undefined);
  await visit(vendorPage({}));
  const kept = await page.evaluate(`new Promise(function look(done) {
    if (!Tiledesk.loaded) return setTimeout(look, 10, done);
    Tiledesk('logout');
    done(Object.values(localStorage).filter((value) => /idle|ana/.test(value)));
  })`);
  expect(kept).toEqual([]);
});

test('a starter waits for the project’s choice of department', async ({ desk, visit, chat }) => {
  desk.departments.push({ _id: 'sales', name: 'Sales' }, { _id: 'care', name: 'Plant care' });
  await visit(plainTag.replace('data-adapter', `data-home data-starters='["Repot"]' data-adapter`));
  await chat.open();
  await chat.part('starter').click();
  await chat.press('Plant care');
  await chat.reply('echo: Repot');
  expect(desk.sent()).toMatchObject([{ text: 'Repot', attributes: { departmentId: 'care' } }]);
  await expect(chat.part('input')).toHaveValue('');
});

test('the drop-in returns the vendor’s promises, keeps to its pages, and leaves at a ban', async ({
  page,
  desk,
  visit,
  warnings,
  chat,
}) => {
  const allowedOnSpecificUrlList = ['https://shop.test/*', 'http://127.0.0.1:*/?help*'];
  desk.widget = { allowedOnSpecificUrl: true, allowedOnSpecificUrlList };
  desk.widget.showAttachmentFooterButton = false;
  const early = `window.tileDeskAsyncInit = () => (window.signedIn = tiledesk.signInWithCustomToken('${ana}'));`;
  await visit(vendorPage({}, early), { query: '?help' });
  await page.waitForFunction('window.signedIn');
  expect(await page.evaluate('signedIn')).toEqual({
    uid: 'ana',
    firstname: 'Ana',
    fullname: 'Ana',
  });
  await page.evaluate(`Tiledesk('open'); Tiledesk('sendMessage', { message: 'At once' })`);
  await expect(chat).toContainMessages(['Welcome to Fernhill', 'echo: At once']);
  await expect(chat.element.getByRole('button', { name: 'Attach' })).toHaveCount(0);

  const forged = siteToken({ _id: 'kit' }, 'forged');
  const outcomes = await page.evaluate(`(async () => [
    await tiledesk.clearStorage().then(Boolean),
    await tiledesk.signInWithCustomToken('${forged}').catch((error) => error.code),
    await tiledesk.logout().then(Boolean),
    await tiledesk.signInAnonymous().then((user) => 'uid' in user),
  ])()`);
  expect(outcomes).toEqual([true, 'denied', true, true]);
  expect(warnings).toContainEqual(expect.stringContaining('signInWithCustomToken failed'));

  await chat.say('Rude');
  await chat.reply('echo: Rude');
  expect(await page.evaluate('tiledesk.signInAnonymous()')).toEqual({
    uid: [...desk.requests.values()].at(-1)!.user,
  });
  desk.ban();
  await expect(chat.element).toHaveCount(0);

  desk.unban();
  await visit(vendorPage({}, logging('onInit')), { query: '?checkout' });
  await page.waitForFunction('log.length');
  await expect(chat.element).toHaveCount(0);
  // Signing out counts on a page without the widget too.
  await page.evaluate('tiledesk.logout()');
  await visit(vendorPage({}), { query: '?help' });
  await chat.open();
  await expect(chat).toHaveTranscript(['Welcome to Fernhill']);
});

test('only files and voice notes that the project takes are offered, and a refusal says why', async ({
  page,
  desk,
  visit,
  chat,
}) => {
  const microphone = chat.element.getByRole('button', { name: 'Record' });
  const picker = chat.element.locator('input[type=file]');
  const pick = (name: string, mimeType: string, bytes = 4) =>
    picker.setInputFiles({ name, mimeType, buffer: Buffer.alloc(bytes) });
  await visit(plainTag);
  await chat.open();
  await expect(picker).toHaveAttribute('accept', '.jpg,.jpeg,.png,.gif,.pdf,.txt');
  await expect(microphone).toHaveCount(0);
  await pick('plan.zip', 'application/zip');
  await expect(chat.part('panel')).toContainText('That type of file can’t be sent.');
  expect(desk.called('/files/chat')).toEqual([]);
  await pick('leaf.jpg', 'image/png');
  await pick('long.txt', 'text/plain', 1_100_000);
  await expect(chat.part('attachment').getByRole('alert')).toHaveText([
    'That type of file can’t be sent.',
    'That is too large to send.',
  ]);
  const remove = chat.part('attachment').getByRole('button').first();
  await remove.click();
  await remove.click();

  desk.widget = { allowedUploadExtentions: '.m4a,.webm' };
  await page.reload();
  await sendVoiceNote(chat);
  await expect.poll(() => desk.sent()).toMatchObject([{ metadata: { type: 'audio/webm' } }]);
});

test('a message whose code fails to load shows once it can', async ({
  page,
  desk,
  visit,
  chat,
}) => {
  await visit(plainTag);
  await chat.open();
  await chat.reply('Welcome to Fernhill');
  await page.route('**/chunks/content-*', (route) => route.abort());
  const gallery = [{ title: 'Mister' }];
  desk.push({ type: 'gallery', text: 'Try this', attributes: { attachment: { gallery } } });
  await expect.poll(() => desk.called('/messages').length).toBeGreaterThan(0);
  await page.unrouteAll();
  await expect(chat).toHaveTranscript(['Welcome to Fernhill', 'Try this']);
});

test('launch.js takes the dashboard’s hours and rules, previews the reply, and applies the look', async ({
  page,
  desk,
  visit,
  warnings,
  chat,
}) => {
  const rule = (uid: string, urlMatches: string) => ({
    uid,
    when: { urlMatches, triggerEvery: 2 },
    do: [{ message: { text: `/${uid}`, participants: ['bot_7'] } }],
  });
  await page.route('**/widgets', async (route) => {
    const response = await route.fetch();
    const json = await response.json();
    const operatingHours = JSON.stringify({ 1: [{ start: '09:00', end: '09:01' }], tzname: 'UTC' });
    Object.assign(json.project, { activeOperatingHours: true, operatingHours });
    json.botsRules = [rule('broken', '('), rule('elsewhere', '/cart'), rule('offer', 'sale=\\d')];
    await route.fulfill({ response, json });
  });
  const look = {
    size: 'max',
    fontSize: '1.8em',
    bubbleSentBackground: '#102030',
    bubbleReceivedTextColor: '#405060',
    hideHeaderCloseButton: true,
  };
  const posted = page.waitForRequest(
    (request) => /requests.*messages$/.test(request.url()) && request.method() === 'POST',
  );
  await visit(vendorPage(look, logging('onCloseMessagePreview')), { query: '?sale=1' });
  expect((await posted).postDataJSON()).toMatchObject({ text: '/offer', participants: ['bot_7'] });
  await (await posted).response();
  desk.push({ text: 'Ferns are half price' });
  await page.locator('[part=preview]').getByRole('button', { name: 'Dismiss' }).click();
  expect(await page.evaluate('log.length')).toBe(1);

  await chat.open();
  await chat.say('Hello');
  await expect(chat.element).toHaveAttribute('hours', 'Mon 09:00-09:01');
  await expect(page.locator('[part=presence]')).toBeVisible();
  await expect(chat.part('panel')).toHaveCSS('width', '688px');
  await expect(chat.messages('visitor').locator('.bubble')).toHaveCSS(
    'background-color',
    'rgb(16, 32, 48)',
  );
  const reply = chat.messages('bot').locator('.bubble').first();
  await expect(reply).toHaveCSS('color', 'rgb(64, 80, 96)');
  await expect(reply).toHaveCSS('font-size', '18px');
  await expect(chat.part('header').getByRole('button')).toHaveAccessibleName('Options');
  expect(warnings).toEqual([]);
});
