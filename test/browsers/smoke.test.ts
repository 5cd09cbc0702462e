import { mkdirSync, writeFileSync } from 'node:fs';
import { json } from 'node:stream/consumers';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { WebSocketServer } from 'ws';
import { htmlPage, startSite, tag, type Site } from '../support/site.js';
import { firefox, webkit, type Driver } from './drivers.js';

/** WebDriver's codes for keys. */
const [TAB, ENTER, ESCAPE, END, HOME] = '\uE004\uE006\uE00C\uE010\uE011';

/** What the expressions below use. `$` and `$$` look in the widget. */
const head = `<script>
  errors = [];
  addEventListener('error', (event) => errors.push(event.message));
  addEventListener('unhandledrejection', (event) => errors.push(String(event.reason)));
  addEventListener('securitypolicyviolation', (event) => errors.push(event.violatedDirective));
  addEventListener('tessera-error', (event) => errors.push(event.detail.message));
  root = () => document.querySelector('tessera-chat').shadowRoot;
  $ = (selector) => root().querySelector(selector);
  $$ = (selector) => [...root().querySelectorAll(selector)];
  said = () => $$('[part=message]').map((message) => message.innerText.trim().split(/\\s+/).join(' '));
  below = (log = $('[part=log]')) => log.scrollHeight - log.scrollTop - log.clientHeight;
</script>`;

const replies = {
  start: 'Welcome to **Fernhill**\n* Ferns',
  Ferns: 'Good choice',
};
const replyTo = ({ text }) => replies[text] ?? `You said ${text}`;

describe.each(Object.entries({ firefox, webkit }))('%s', (name, launch) => {
  let site: Site;
  let browser: Driver;
  let pages = 0;

  beforeAll(async () => {
    site = await startSite();
    site.route('/bot', async (request, response) => response.end(replyTo(await json(request))));
    new WebSocketServer({ server: site.server, path: '/bot' }).on('connection', (socket) =>
      socket.on('message', (frame) => socket.send(replyTo(JSON.parse(`${frame}`)))),
    );
    browser = await launch(site.port);
  });
  afterEach(async ({ task }) => {
    // Past the entrance animation, so that the picture is worth a look.
    await browser.evaluate(`(async () => {
      for (let left = 15; left--; ) await new Promise(requestAnimationFrame);
    })()`);
    mkdirSync('test-results', { recursive: true });
    const file = `test-results/${name}-${task.name.replace(/\W+/g, '-')}.png`;
    writeFileSync(file, await browser.screenshot(), 'base64');
    expect(await browser.evaluate('errors')).toEqual([]);
  });
  afterAll(async () => {
    await browser?.close();
    await site.close();
  });

  const see = (expression: string) => expect.poll(() => browser.evaluate(expression));
  const receive = (payload: unknown) =>
    browser.evaluate(`Tessera('receive', ${JSON.stringify(payload)})`);

  /** Each page gets a conversation of its own. */
  async function load(
    attributes = {},
    { headers = {}, src = undefined as string | undefined } = {},
  ) {
    const script = tag({ endpoint: '/bot', id: `chat${++pages}`, ...attributes }, src);
    const url = site.serve(`/${pages}`, htmlPage(script, { head }), headers);
    await browser.visit(url);
    await see('!!root()').toBe(true);
    return url;
  }

  async function click(selector: string) {
    const middle = `((box) => box.width && [box.x + box.width / 2, box.y + box.height / 2])(
      $('${selector}').getBoundingClientRect())`;
    await see(middle).toBeTruthy();
    const [x, y] = ((await browser.evaluate(middle)) as number[]).map(Math.round);
    const press = ['pointerDown', 'pointerUp'].map((type) => ({ type, button: 0 }));
    const actions = [{ type: 'pointerMove', x, y }, ...press];
    await browser.perform({ type: 'pointer', id: 'mouse', actions });
  }

  function type(keys: string) {
    const actions = [...keys].flatMap((value) => [
      { type: 'keyDown', value },
      { type: 'keyUp', value },
    ]);
    return browser.perform({ type: 'key', id: 'keyboard', actions });
  }

  async function open() {
    await click('[part=launcher]');
    await see('said()').toEqual(['Welcome to Fernhill Ferns']);
    await see("root().activeElement?.getAttribute('part')").toBe('input');
  }

  it('chats under a strict policy, and restores after a reload', async () => {
    const policy =
      "default-src 'self'; script-src 'self' 'unsafe-inline'; img-src data:; " +
      "require-trusted-types-for 'script'";
    const url = await load(
      { color: '#ffe600' },
      { headers: { 'content-security-policy': policy } },
    );
    await open();
    await click('[part=button]');
    await see('said().at(-1)').toBe('Good choice');
    await click('[part=input]');
    await type(`ivy${ENTER}`);
    const all = ['Welcome to Fernhill Ferns', 'Ferns', 'Good choice', 'ivy', 'You said ivy'];
    await see('said()').toEqual(all);
    await see("$('[aria-live=polite]').lastChild.textContent").toBe('You said ivy');
    const ink = "getComputedStyle($('[data-from=visitor] .bubble')).color";
    await see(ink).toMatch(/\(0,? 0,? 0\)/);
    await browser.visit(url);
    await see('said()').toEqual(all);
  });

  it('chats over a WebSocket by keyboard, from the single script', async () => {
    const endpoint = `ws://127.0.0.1:${site.port}/bot`;
    await load({ endpoint, theme: 'dark', lang: 'he' }, { src: '/tessera/tessera.full.js' });
    await open();
    await type(`ivy${ENTER}`);
    await see('said().at(-1)').toBe('You said ivy');
    await see("getComputedStyle($('[part=panel]')).direction").toBe('rtl');
    await type(ESCAPE);
    await see("root().activeElement?.getAttribute('part')").toBe('launcher');
    await type(ENTER);
    await see("root().activeElement?.getAttribute('part')").toBe('input');
  });

  it('keeps focus when a button is disabled under it', async () => {
    await load();
    await open();
    await browser.evaluate("$('[part=log]').focus()");
    await type(TAB + ENTER);
    await see('said().at(-1)').toBe('Good choice');
    await see("root().activeElement?.getAttribute('part')").toBe('input');
  });

  it('follows a stream, grows the composer and pages a long history', async () => {
    await load();
    await open();
    await receive(Array.from({ length: 300 }, (_, at) => `Message ${at}`));
    await receive({ id: 's', delta: '| a | b |\n|-|-|\n| 1 | 2 |\n\n' });
    await see('said().at(-1)').toBe('a b 1 2');
    await receive({ id: 's', delta: `${'Line\n\n'.repeat(30)}Last` });
    await receive({ id: 's', done: true });
    await see('said().at(-1)').toMatch(/^a b 1 2 Line.*Last$/);
    await see('below()').toBeLessThan(2);
    await type('fern '.repeat(12));
    await see("$('[part=input]').offsetHeight").toBeGreaterThan(50);
    await see('below()').toBeLessThan(2);

    await browser.evaluate("$('[part=log]').focus()");
    await type(HOME);
    await see('said()[0]').toMatch(/^Welcome/);
    await see('said().length').toBeLessThanOrEqual(100);
    await type(END);
    await see('said().at(-1)').toMatch(/Last$/);
    await see('below()').toBeLessThan(2);
  });

  it('draws cards, a form and safe HTML', async () => {
    await load();
    await open();
    const gallery = ['Fern', 'Ivy'].map((title) => ({ title, description: 'Likes shade' }));
    await receive([
      { type: 'gallery', attributes: { attachment: { gallery } } },
      { type: 'html', text: '<p onclick="errors.push(1)">Care</p><script>errors.push(2)</script>' },
      { type: 'form', attributes: { form: { fields: [{ name: 'town', label: 'Town' }] } } },
    ]);
    await see('said()[1]').toMatch(/Fern.*Ivy/);
    const html = "$$('[part=message] *').find((inner) => inner.shadowRoot).shadowRoot";
    await see(`${html}.querySelector('p').outerHTML`).toBe('<p>Care</p>');
    await browser.evaluate("$('[name=town]').focus()");
    await type(`york${ENTER}`);
    await see('said().at(-1)').toBe('You said Town: york');
  });

  // Sending a file also imports one chunk twice at once, which WebKit gets wrong unaided.
  it('uploads a dropped file', async () => {
    site.route('/upload', (request, response) =>
      request.resume().on('end', () => response.end('{"url":"/order.pdf"}')),
    );
    await load({ 'upload-url': '/upload' });
    await open();
    await browser.evaluate(`((dataTransfer) => {
      dataTransfer.items.add(new File(['%PDF'], 'order.pdf', { type: 'application/pdf' }));
      $('[part=log]').dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
    })(new DataTransfer())`);
    await see("$('[part=send]').disabled").toBe(false);
    await type(ENTER);
    await see("$('[data-from=visitor] a').href").toBe(`${site.url}/order.pdf`);
  });
});
