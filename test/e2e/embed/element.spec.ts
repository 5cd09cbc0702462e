import { chatOn, expect, test } from '../../support/fixtures.js';
import { htmlPage, tag } from '../../support/site.js';

const names = 'ready open close send message action handoff error'.split(' ');
/** Notes every event that reaches the document, with its detail. */
const head = `<script>heard = []; for (const name of ${JSON.stringify(names)})
  document.addEventListener('tessera-' + name, ({ detail, composed }) =>
    heard.push({ name, composed, ...detail }))</script>`;
const heard = (page) => page.evaluate('heard');
const errors = async (page) =>
  (await heard(page)).filter(({ name }) => name === 'error').map(({ message }) => message);

test('each event of a conversation bubbles, once and in order', async ({
  page,
  load,
  bot,
  chat,
}) => {
  const button = { type: 'action', value: 'Help', action: 'help', show_echo: true };
  bot.answer('start', { id: 'm1', text: 'Hi', attributes: { attachment: { buttons: [button] } } });
  bot.answer('Help', 'One moment.\n\\agent');
  await load({}, { head });
  await chat.press('Help');
  await chat.reply('One moment.');
  await chat.close();
  const events = await heard(page);
  expect(events.every(({ composed }) => composed)).toBe(true);
  expect(events.filter(({ name }) => name !== 'handoff')).toMatchObject([
    { name: 'ready' },
    { name: 'open' },
    { name: 'send', hidden: true, payload: { text: 'start' } },
    { name: 'message', id: 'm1', text: 'Hi', buttons: ['Help'] },
    { name: 'action', action: 'help', label: 'Help' },
    { name: 'send', text: 'Help', hidden: false },
    { name: 'message', text: 'One moment.' },
    { name: 'close' },
  ]);
  expect(events.filter(({ name }) => name === 'handoff')).toHaveLength(1);
});

test('properties set before the script loads are kept', async ({ page, site, bot, chat }) => {
  const endpoint = await bot.listen(`${site.url}/bot`);
  const early = JSON.stringify({ endpoint, open: true, strings: { placeholder: 'Ask away' } });
  const body = `<tessera-chat></tessera-chat>
    <script>Object.assign(document.querySelector('tessera-chat'), ${early})</script>${tag()}`;
  await page.goto(site.serve('/', htmlPage(body)));
  await expect(chat.part('input')).toHaveAttribute('placeholder', 'Ask away');
  await bot.heard('start');
  await page.evaluate(() => Tessera('set', { token: 'secret', heading: 'Late' }));
  await expect(chat.part('header')).toHaveText('Late');
  expect(await page.content()).not.toContain('secret');
});

test('methods send text and payloads, and name a wrong argument', async ({
  page,
  load,
  bot,
  chat,
}) => {
  await load({ start: 'OFF' }, { head });
  await chat.element.evaluate((element) => {
    const cycle = {};
    element.receive('From the page');
    element.send(42);
    element.send({ text: 'Shown', attributes: { plan: 'club' } });
    element.send({ text: 'Unseen', attributes: { subtype: 'info' } });
    element.send('  ');
    element.send(Object.assign(cycle, { cycle }));
    element.identify('Ada');
    element.show();
  });
  await bot.heard('Unseen');
  expect(bot.received).toMatchObject([
    { text: '42' },
    { text: 'Shown', attributes: { plan: 'club' } },
    { text: 'Unseen' },
  ]);
  expect((await chat.transcript()).map(({ text }) => text)).toEqual([
    'From the page',
    '42',
    'Shown',
  ]);
  expect(await errors(page)).toEqual([
    'send() takes text or a JSON object, but got this string',
    'send() takes text or a JSON object, but got this object',
    'identify() takes a JSON object, but got this string',
  ]);
});

test('a new endpoint is a new conversation, and the old one is kept', async ({
  page,
  site,
  load,
  bot,
  chat,
}) => {
  const other = await bot.listen(`${site.url}/other`);
  await load();
  await chat.say('to the first');
  await bot.heard('to the first');
  await page.evaluate((endpoint) => Tessera('set', { endpoint }), other);
  await chat.say('to the second');
  await expect(chat).toHaveTranscript(['to the second']);
  await page.evaluate((endpoint) => Tessera('set', { endpoint }), `${site.url}/bot`);
  await expect(chat).toHaveTranscript(['to the first']);
});

test('with no endpoint the page is the bot, where its inline tag stands', async ({
  page,
  site,
}) => {
  const body = `<main>${tag({ mode: 'inline' })}</main><script>
    addEventListener('tessera-send', ({ target, detail }) =>
      detail.hidden || target.receive('You said ' + detail.text))</script>`;
  await page.goto(site.serve('/', htmlPage(body)));
  const chat = chatOn(page.locator('main > tessera-chat'));
  await chat.say('ping');
  await expect(chat).toHaveTranscript([{ text: 'ping', status: 'sent' }, 'You said ping']);
  expect((await chat.part('panel').boundingBox())!.height).toBe(600);
});

test('a tag with only a misspelt endpoint makes a widget, which names the typo', async ({
  page,
  site,
  chat,
}) => {
  await page.goto(site.serve('/bare', htmlPage(tag({ nscript: 'lazyOnload' }))));
  await page.evaluate(() => customElements.whenDefined('tessera-chat').then(() => {}));
  await expect(chat.element).toHaveCount(0);

  await page.goto(site.serve('/', htmlPage(tag({ endpont: '/bot' }), { head })));
  await chat.open();
  await expect
    .poll(() => errors(page))
    .toEqual(['endpont is not an attribute; did you mean endpoint?']);
});

test("the polyfill hooks of a page's own Lit are left alone", async ({ page, load, chat }) => {
  await page.addInitScript(() => {
    window.hooked = [];
    for (const name of ['litHtml', 'litElement', 'reactiveElement']) {
      window[`${name}PolyfillSupport`] = () => window.hooked.push(name);
    }
    window.litElementHydrateSupport = () => window.hooked.push('hydration');
  });
  await load({ 'pre-chat': '' });
  await chat.open();
  await expect(chat.element.getByLabel('Name')).toBeVisible();
  expect(await page.evaluate(() => window.hooked)).toEqual([]);
});

test('a hundred mounts and removals leave nothing on the heap', async ({ page, site }) => {
  await page.goto(site.serve('/', htmlPage(tag())));
  await page.evaluate(async () => {
    await customElements.whenDefined('tessera-chat');
    window.gone = [];
    while (gone.length < 100) {
      const element = document.createElement('tessera-chat');
      Object.assign(element, { mode: 'inline', storage: gone.length % 10 ? 'none' : 'local' });
      document.body.append(element);
      element.receive(`**${gone.length}**`);
      await new Promise((shown) => element.addEventListener('tessera-message', shown));
      await new Promise((drawn) => setTimeout(drawn));
      gone.push(new WeakRef(element));
      element.remove();
    }
  });
  const alive = async () => {
    await page.requestGC();
    return page.evaluate(() => gone.filter((element) => element.deref()).length);
  };
  await expect.poll(alive).toBe(0);
});
