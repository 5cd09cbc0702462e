import { WebSocketServer } from 'ws';
import { box, call, frames, inline, isOnTop, pick, style } from '../../support/field.js';
import { control, file, storage, stored } from '../../support/field.js';
import { expect, test } from '../../support/fixtures.js';
import { htmlPage, tag } from '../../support/site.js';

const tall = '<div style="height:3000px"></div>';
const blocking = (markup: string) => markup.replace(' async', '');

/** Collects the page's CSP violations. */
async function watchPolicy(page) {
  const broken: string[] = [];
  await page.exposeFunction('broke', (directive: string) => broken.push(directive));
  await page.addInitScript(() =>
    addEventListener('securitypolicyviolation', (event) =>
      window['broke'](`${event.violatedDirective} ${event.sample}`),
    ),
  );
  return broken;
}

test('H1 styles cross neither into the widget nor out of it', async ({
  page,
  site,
  load,
  chat,
}) => {
  const head =
    '<style>*{color:red;letter-spacing:4px;text-transform:uppercase;font-style:italic}</style>';
  const body = '<p>Ferns</p><button class="launcher">Buy</button><textarea></textarea>';
  const hostStyles = () =>
    page.evaluate(() =>
      [...document.querySelectorAll('html, body, body > :not(script)')].map((element) => {
        const computed = getComputedStyle(element);
        return [...computed].map((name) => `${name}:${computed.getPropertyValue(name)}`);
      }),
    );
  await page.goto(site.serve('/bare', htmlPage(body, { head })));
  const without = await hostStyles();
  await load({ greeting: 'Hello' }, { head, body });
  await chat.open();
  for (const text of [chat.messages().getByText('Hello'), chat.part('input')]) {
    await expect(text).not.toHaveCSS('color', 'rgb(255, 0, 0)');
    await expect(text).toHaveCSS('letter-spacing', 'normal');
    await expect(text).toHaveCSS('text-transform', 'none');
    await expect(text).toHaveCSS('font-style', 'normal');
  }
  expect(await hostStyles()).toEqual(without);
});

test('H2 the root font size changes no measure', async ({ page, load, chat }) => {
  await load({ greeting: '## Hello\nfrom `Fernhill`\n* Shop' });
  await chat.open();
  await chat.reply('Hello');
  const measures = () =>
    Promise.all(['launcher', 'panel', 'message', 'button', 'input'].map((n) => box(chat.part(n))));
  const usual = await measures();
  await page.addStyleTag({ content: 'html{font-size:10px}' });
  expect(await measures()).toEqual(usual);
});

test('H3 the panel covers a sticky bar, unless lowered', async ({ page, load, chat }) => {
  await load({}, { body: '<nav style="position:sticky;top:0;height:200px;z-index:9999"></nav>' });
  await chat.open();
  const close = control(chat, 'Close chat');
  expect((await box(close)).bottom).toBeLessThan(200);
  expect(await isOnTop(close)).toBe(true);
  await page.addStyleTag({ content: 'tessera-chat{--tessera-z-index:10}' });
  expect(await isOnTop(close)).toBe(false);
});

test('H4 a closed panel and a hidden teaser take no click', async ({ page, load, chat }) => {
  const body = '<button id="buy" style="position:fixed;inset:0;width:100%;height:100%"></button>';
  await load({ teaser: 'Need a hand?' }, { body });
  await page.evaluate(() => {
    const buy = document.querySelector('button')!;
    buy.onclick = () => buy.append('x');
  });
  const teaser = await box(chat.part('teaser'));
  await control(chat, 'Dismiss').click();
  await page.mouse.click(teaser.x + 20, teaser.y + 20);
  await chat.open();
  const panel = await box(chat.part('panel'));
  await chat.close();
  await page.mouse.click(panel.x + 200, panel.y + 200);
  await expect(page.locator('#buy')).toHaveText('xx');
});

test('H5 the launcher keeps its corner under a transform', async ({ page, site, chat }) => {
  const widget = '<tessera-chat endpoint="/bot" start="off"></tessera-chat>';
  const body = `<div style="transform:translateZ(0)">${tall}${widget}</div>${tag()}`;
  await page.goto(site.serve('/', htmlPage(body)));
  const corner = async () => {
    const { right, bottom } = await box(chat.part('launcher'));
    return [1280 - right, 720 - bottom];
  };
  await expect.poll(corner).toEqual([20, 20]);
  await page.evaluate(() => scrollTo(0, 900));
  await expect.poll(corner).toEqual([20, 20]);
  await chat.open();
  await expect(chat.part('panel')).toBeInViewport({ ratio: 1 });
});

test("H6 fully styled under style-src 'self'", async ({ page, site, load, chat }) => {
  const broken = await watchPolicy(page);
  const headers = { 'content-security-policy': "style-src 'self'" };
  const avatar = `${site.url}/logo.svg`;
  const greeting = '| Plant | Price |\n|-|-:|\n| Fern | 9 |';
  await load({ greeting, avatar, color: '#0a7d44', 'upload-url': '/bot' }, { headers });
  await chat.say('Hello');
  await pick(chat, file('a.pdf'));
  await control(chat, 'Options').click();
  await expect(chat.part('menu')).toHaveCSS('position', 'absolute');
  await expect(chat.part('attachment')).toHaveCSS('display', 'flex');
  await expect(chat.part('launcher')).toHaveCSS('background-color', 'rgb(10, 125, 68)');
  await expect(chat.part('panel')).toHaveCSS('width', '400px');
  await expect(chat.part('avatar').first().locator('i')).toHaveCSS('background-image', /logo/);
  await expect(chat.messages().getByRole('cell', { name: '9' })).toHaveCSS('text-align', 'end');
  expect(broken).toEqual([]);
});

test('H7 works under Trusted Types, with or without a list', async ({ page, load, chat }) => {
  const broken = await watchPolicy(page);
  for (const list of ['', '; trusted-types tessera lit-html dompurify']) {
    const headers = { 'content-security-policy': `require-trusted-types-for 'script'${list}` };
    await load({ greeting: '**hi** &copy;', storage: 'none' }, { headers });
    await chat.open();
    await expect(chat.messages().locator('strong')).toHaveText('hi');
    await call(chat, 'receive', { type: 'html', text: '<p><em>Ferns</em></p>' });
    await expect(chat.messages().locator('em')).toHaveText('Ferns');
  }
  expect(broken).toEqual([]);
});

test('H8 a doubled tag gives one launcher and one socket', async ({ page, site, chat }) => {
  const endpoint = `ws://127.0.0.1:${site.port}/bot`;
  let sockets = 0;
  new WebSocketServer({ server: site.server }).on('connection', (socket) => {
    sockets++;
    socket.on('message', (frame) => socket.send(`Heard ${JSON.parse(`${frame}`).text}`));
  });
  await page.goto(site.serve('/', htmlPage(tag({ endpoint }).repeat(2))));
  await expect(chat.part('launcher')).toHaveCount(1);
  await chat.open();
  await chat.reply('Heard start');
  await chat.say('Hello');
  await expect(chat).toHaveTranscript(['Heard start', 'Hello', 'Heard Hello']);
  expect(sockets).toBe(1);
});

test('H9 a blocking script in the head mounts', async ({ page, site, bot, chat }) => {
  const head = blocking(tag({ endpoint: await bot.listen(`${site.url}/bot`) }));
  await page.goto(site.serve('/', htmlPage('<p>Ferns</p>', { head })));
  await chat.say('Hello');
  await bot.heard('Hello');
});

test('H10 a call made before the script loads takes effect', async ({ load, bot, chat }) => {
  const head = `<script>
    window.Tessera ||= (...call) => (Tessera.q ||= []).push(call);
    Tessera('show');
    Tessera('send', 'Early');
  </script>`;
  await load({}, { head });
  await expect(chat.part('panel')).toBeVisible();
  await bot.heard('Early');
  expect(bot.received.map(({ text }) => text)).toEqual(['start', 'Early']);
});

test('H11 one widget outlives a replaced or morphed body', async ({ page, load, bot, chat }) => {
  bot.answer('Hello', 'Welcome');
  await load();
  await chat.say('Hello');
  await chat.reply('Welcome');
  // As Turbo does: a new body, whose scripts run again.
  await page.evaluate(async () => {
    const body = document.createElement('body');
    body.append(document.createRange().createContextualFragment(document.body.innerHTML));
    const loaded = new Promise((resolve) => (body.querySelector('script')!.onload = resolve));
    document.body.replaceWith(body);
    await loaded;
    document.body.replaceChildren('Morphed');
  });
  await expect(chat.element).toHaveCount(1);
  await chat.say('Still here');
  await expect(chat).toHaveTranscript(['Hello', 'Welcome', 'Still here']);
});

test("H12 the page's hotkeys leave typing alone", async ({ page, load, chat }) => {
  const head = `<script>addEventListener('keydown', (event) => {
    if ('s/ '.includes(event.key)) event.preventDefault(), (document.title = 'Hotkey');
  })</script>`;
  await load({}, { head });
  await chat.open();
  await chat.part('input').pressSequentially('s / s');
  await expect(chat.part('input')).toHaveValue('s / s');
  await expect(page).toHaveTitle('Test page');
});

test('H13 an AMD loader is never called', async ({ page, site, chat }) => {
  const head = `<script>define = () => (document.title = 'Called'); define.amd = {}</script>`;
  for (const script of ['tessera.js', 'tessera.full.js']) {
    const body = tag({ ...inline, greeting: '**Hello**', storage: 'none' }, `/tessera/${script}`);
    await page.goto(site.serve('/', htmlPage(body, { head })));
    await chat.reply('Hello');
    await call(chat, 'receive', { type: 'html', text: '<p>Ferns</p>' });
    await chat.reply('Ferns');
    await expect(page).toHaveTitle('Test page');
  }
});

test('H15 a photo is sent with storage full', async ({ page, site, load, bot, chat }) => {
  const head = `<script>
    for (let size = 1 << 22, key = 0; size; ) {
      try { localStorage.setItem('full' + key++, 'x'.repeat(size)) } catch { size >>= 1 }
    }
  </script>`;
  site.route('/upload', (request, response) =>
    request.resume().on('end', () => response.end('{"url":"/photo.jpg"}')),
  );
  await load({ 'upload-url': '/upload' }, { head });
  await chat.upload(file('photo.jpg', 'image/jpeg', 4_000_000), 'My fern');
  await bot.heard({ type: 'image', text: 'My fern', metadata: { size: 4_000_000 } });
  await expect(chat.messages('visitor')).toHaveAttribute('data-status', 'sent');
  await stored(page, 'My fern');
  expect((await storage(page)).length).toBeLessThan(10_000);
  const keys = await page.evaluate(() => Object.keys(localStorage));
  expect(keys.filter((key) => !key.startsWith('full'))).toEqual([]);
});

test('H16 text is intact on a windows-1252 page', async ({ page, site, bot, chat }) => {
  const endpoint = await bot.listen(`${site.url}/bot`);
  bot.answer(({ text }) => (text === 'start' ? undefined : `${text}?`));
  for (const script of ['tessera.js', 'tessera.full.js']) {
    const attributes = { endpoint, teaser: 'Grüß dich', lang: 'de', storage: 'none' };
    const markup = Buffer.from(`<!doctype html>${tag(attributes, `/tessera/${script}`)}`, 'latin1');
    await page.goto(site.serve('/', markup, { 'content-type': 'text/html;charset=windows-1252' }));
    await expect(chat.part('teaser')).toHaveText(/^Grüß dich×?$/);
    await chat.say('Größe…');
    await expect(chat).toHaveTranscript([/^Größe…$/, /^Größe…\?$/]);
    await expect(chat.part('input')).toHaveAttribute('placeholder', 'Nachricht schreiben…');
    await expect(control(chat, 'Chat schließen')).toBeVisible();
  }
});

test('H17 the module imports in Node and mounts in a browser', async ({ page, site, chat }) => {
  await import(new URL('../../../dist/module/index.js', import.meta.url).href);
  const body = `<script type="module">import '/tessera/module/index.js'</script>
    <tessera-chat mode="inline" greeting="Hello"></tessera-chat>`;
  await page.goto(site.serve('/', htmlPage(body)));
  await chat.reply('Hello');
});

test('H19 an inline chat below the fold moves neither scroll nor focus', async ({
  page,
  load,
  bot,
  chat,
}) => {
  bot.answer('start', 'Welcome\n* Shop');
  await load(inline, { body: `<input id="search" autofocus>${tall}` });
  await chat.reply('Welcome');
  await frames(page);
  expect(await page.evaluate(() => scrollY)).toBe(0);
  await expect(page.locator('#search')).toBeFocused();
});

test('H20 a chat that is never opened costs one request and no shift', async ({
  page,
  load,
  chat,
}) => {
  const requests: string[] = [];
  page.on('request', (request) => requests.push(new URL(request.url()).pathname));
  const third = { endpoint: 'http://bot.test/chat', avatar: 'http://cdn.test/logo.png' };
  await load({ ...third, greeting: 'Hello' }, { body: '<p>Ferns</p>' });
  expect(await style(chat.part('launcher'), 'width')).toBe('56px');
  await page.evaluate(() => new Promise((resolve) => requestIdleCallback(resolve)));
  await frames(page);
  const shifts = await page.evaluate(() => {
    const observer = new PerformanceObserver(() => {});
    observer.observe({ type: 'layout-shift', buffered: true });
    return observer.takeRecords().length;
  });
  expect(shifts).toBe(0);
  expect(requests).toEqual(['/', '/tessera/tessera.js']);
});
