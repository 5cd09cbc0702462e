import { WebSocketServer } from 'ws';
import { box, call, control, file, numbered, pick, picture } from '../../support/field.js';
import { expect, test } from '../../support/fixtures.js';
import { htmlPage, tag } from '../../support/site.js';

const rich = [{ type: 'html', text: '<style>p{color:red}</style><p>Ferns</p>' }, ...numbered(2)];

test('the widget adds one global and no style to the page', async ({ page, site, chat }) => {
  const head = '<script>known = Object.getOwnPropertyNames(window).concat("known")</script>';
  for (const script of ['tessera.js', 'tessera.full.js']) {
    const body = tag({ mode: 'inline', storage: 'none' }, `/tessera/${script}`);
    await page.goto(site.serve('/', htmlPage(body, { head })));
    await call(chat, 'receive', rich);
    await chat.reply('Ferns');
    const added = await page.evaluate(() => ({
      globals: Object.getOwnPropertyNames(window).filter(
        (name) => !window['known'].includes(name) && !name.startsWith('__playwright'),
      ),
      sheets: document.styleSheets.length + document.adoptedStyleSheets.length,
      styled: document.querySelectorAll('[style], [class]').length,
    }));
    expect(added).toEqual({ globals: ['Tessera'], sheets: 0, styled: 0 });
  }
});

test('removal leaves no listener, timer, socket or lock', async ({ page, site, chat }) => {
  const head = `<script>
    timers = new Set();
    for (const kind of ['Timeout', 'Interval']) {
      const [set, clear] = [window['set' + kind], window['clear' + kind]];
      window['set' + kind] = (run, ms) => {
        const id = set(() => (kind === 'Timeout' && timers.delete(id), run()), ms);
        return timers.add(id), id;
      };
      window['clear' + kind] = (id) => (timers.delete(id), clear(id));
    }
  </script>`;
  const endpoint = `ws://127.0.0.1:${site.port}/bot`;
  const server = new WebSocketServer({ server: site.server });
  server.on('connection', (socket) => socket.send(JSON.stringify(rich)));
  site.route('/upload', (request) => request.resume());
  await page.goto(site.serve('/', htmlPage(tag(), { head })));
  const devtools = await page.context().newCDPSession(page);
  async function listeners() {
    const types: string[] = [];
    for (const expression of ['window', 'document', 'visualViewport']) {
      const { objectId } = (await devtools.send('Runtime.evaluate', { expression })).result;
      const found = await devtools.send('DOMDebugger.getEventListeners', { objectId: objectId! });
      types.push(...found.listeners.map(({ type }) => type));
    }
    return types.sort();
  }
  // Playwright adds listeners of its own on first use.
  await page.locator('html').evaluate(() => {});
  const before = await listeners();

  await page.evaluate((endpoint) => {
    const element = document.createElement('tessera-chat');
    document.body.append(Object.assign(element, { endpoint, uploadUrl: '/upload' }));
  }, endpoint);
  await chat.say('Hello');
  await pick(chat, file('a.pdf'));
  await control(chat, 'Options').click();
  await expect(chat.part('menu')).toBeVisible();
  await chat.element.evaluate((element) => element.remove());

  await expect.poll(listeners).toEqual(before);
  await expect.poll(() => server.clients.size).toBe(0);
  await expect.poll(() => page.evaluate(() => window['timers'].size)).toBe(0);
  const locks = () => page.evaluate(() => navigator.locks.query());
  await expect.poll(locks).toEqual({ held: [], pending: [] });
});

test('headers and a fresh token go with messages and uploads', async ({
  page,
  load,
  bot,
  chat,
}) => {
  const sent: string[][] = [];
  page.on('request', (request) => {
    const { authorization, 'x-shop': shop } = request.headers();
    if (request.method() === 'POST') sent.push([shop, authorization]);
  });
  await load({ headers: '{"X-Shop":"fernhill"}', 'upload-url': '/bot', start: 'off' });
  await chat.element.evaluate((element) => {
    let issued = 0;
    element['token'] = async () => `t${++issued}`;
  });
  await chat.upload(file('a.pdf'));
  await bot.heard();
  expect(sent).toEqual([
    ['fernhill', 'Bearer t1'],
    ['fernhill', 'Bearer t2'],
  ]);
});

test('messages carry the visitor and the page, without its query', async ({
  page,
  site,
  load,
  bot,
  chat,
}) => {
  await load();
  await call(chat, 'identify', { id: 7, name: 'Ada', email: 'ada@shop.test', plan: 'gold' });
  await page.evaluate(() => history.pushState(null, '', '/ferns?token=secret#top'));
  await chat.say('Hello');
  expect((await bot.heard('Hello')).attributes).toEqual({
    requester_id: '7',
    userFullname: 'Ada',
    userEmail: 'ada@shop.test',
    payload: { plan: 'gold' },
    sourcePage: `${site.url}/ferns`,
    sourceTitle: 'Test page',
    lang: 'en',
  });
  await chat.element.evaluate((element) => element.setAttribute('page-context', 'off'));
  await chat.say('Again');
  expect((await bot.heard('Again')).attributes).not.toHaveProperty('sourcePage');
});

test('position and offsets place the launcher and the panel', async ({ load, chat }) => {
  await load({ position: 'Left', 'offset-x': '40', 'offset-y': '10vh' });
  await chat.open();
  const launcher = await box(chat.part('launcher'));
  const panel = await box(chat.part('panel'));
  expect(launcher).toMatchObject({ left: 40, bottom: 720 - 72 });
  expect(panel).toMatchObject({ left: 40, top: 12, bottom: launcher.top - 12 });
  await expect(chat.part('input')).toHaveCSS('direction', 'ltr');
});

test('the avatar shows in the header and beside replies', async ({ page, site, load, chat }) => {
  const avatar = site.serve('/a(1).svg', picture(9, 9), { 'content-type': 'image/svg+xml' });
  await load({ avatar, greeting: 'Hello' });
  await Promise.all([page.waitForResponse(avatar), chat.open()]);
  for (const place of ['header', 'log']) {
    const image = chat.part(place).locator('[part=avatar] i');
    await expect(image).toHaveCSS('background-image', `url("${avatar}")`);
  }
});

test("the page's own launcher opens the chat and gets focus back", async ({ page, load, chat }) => {
  await load({ launcher: '#help' }, { body: '<button id="help"><b>Help</b></button>' });
  await expect(chat.part('launcher')).toBeAttached();
  await expect(chat.part('launcher')).toBeHidden();
  await page.getByText('Help').click();
  await expect(chat.part('input')).toBeFocused();
  await page.keyboard.press('Escape');
  await expect(chat.part('panel')).toBeHidden();
  await expect(page.locator('#help')).toBeFocused();
});

test("the owner's renderer draws its own type, and can answer", async ({ load, bot, chat }) => {
  bot.answer('start', { type: 'stock', plant: 'Fern', left: 3 });
  await load();
  await chat.element.evaluate((element) => {
    element['renderers'] = {
      stock: ({ plant, left }, { send }) =>
        Object.assign(document.createElement('button'), {
          textContent: `${plant}: ${left} left`,
          onclick: () => send(`Reserve ${plant}`),
        }),
    };
  });
  await chat.open();
  await control(chat, 'Fern: 3 left').click();
  await bot.heard('Reserve Fern');
});
