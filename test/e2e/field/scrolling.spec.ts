import type { Chat } from '../../../src/testing/chat.js';
import { box, call, control, expectAtEnd, frames } from '../../support/field.js';
import { numbered, phone, picture, scrollLog, stored } from '../../support/field.js';
import { expect, test } from '../../support/fixtures.js';

const body = '<div style="height:3000px"></div>';
const text = (chat: Chat, words: string) => chat.messages().getByText(words, { exact: true });
const top = async (chat: Chat, words: string) => (await box(text(chat, words))).top;

async function openWith(chat: Chat, payloads: { text?: string }[]) {
  await chat.open();
  await call(chat, 'receive', payloads);
  await expect(text(chat, payloads.at(-1)!.text!)).toBeInViewport();
  await frames(chat.element.page());
}

test('S1 a late image moves neither the end nor the line being read', async ({
  page,
  site,
  load,
  chat,
}) => {
  const gates = [0, 1].map((at) => {
    let arrive!: () => void;
    const arrived = new Promise<void>((resolve) => (arrive = resolve));
    site.route(`/${at}.svg`, async (_, response) => {
      await arrived;
      response.writeHead(200, { 'content-type': 'image/svg+xml' }).end(picture(200, 300));
    });
    return async () => {
      const image = chat.messages().locator('img').nth(at);
      await image.evaluate((element: HTMLImageElement) => (element.loading = 'eager'));
      const before = await chat.part('log').evaluate((log) => log.scrollHeight);
      arrive();
      await expect(image).toHaveJSProperty('naturalWidth', 200);
      await frames(page);
      await expect(chat.part('log')).not.toHaveJSProperty('scrollHeight', before);
    };
  });
  await load();
  const images = [0, 1].map((at) => ({ text: `Photo ![Fern](${site.url}/${at}.svg)` }));
  await openWith(chat, [...images, ...numbered(25)]);
  await gates[0]();
  await expectAtEnd(chat);
  await scrollLog(chat, -200);
  const reading = await top(chat, 'Message 15');
  await gates[1]();
  expect(await top(chat, 'Message 15')).toBeCloseTo(reading, 0);
});

test('S4 the wheel never reaches the page', async ({ page, load, chat }) => {
  await load({}, { body });
  await page.evaluate(() => scrollTo(0, 900));
  for (const count of [1, 30]) {
    await openWith(chat, numbered(count));
    await chat.part('log').hover();
    for (const by of [-5000, -300]) await page.mouse.wheel(0, by);
    await expect(chat.part('log')).toHaveJSProperty('scrollTop', 0);
    for (const by of [5000, 300]) await page.mouse.wheel(0, by);
    await expectAtEnd(chat);
    await frames(page);
    expect(await page.evaluate(() => scrollY)).toBe(900);
  }
});

test.describe('on a phone', () => {
  test.use(phone);

  test('the panel fits a page that overflows, and gives way to a link into it', async ({
    page,
    load,
    chat,
  }) => {
    await load(
      { 'link-target': 'self' },
      { body: '<p id="faq" style="width:700px">Questions</p>' },
    );
    await call(chat, 'show');
    expect(await page.evaluate(() => innerWidth)).toBeGreaterThan(700);
    const { width, height } = await box(chat.part('panel'));
    expect([Math.round(width), Math.round(height)]).toEqual(Object.values(phone.viewport));
    await call(chat, 'receive', 'See the [questions](#faq)');
    await chat.element.getByRole('link').tap();
    await expect(chat.part('panel')).toBeHidden();
    await expect(page).toHaveURL(/#faq$/);
  });

  test('S5 the page keeps its offset', async ({ page, load, chat }) => {
    await load({}, { body });
    await page.evaluate(() => scrollTo(0, 900));
    await chat.part('launcher').tap();
    expect(await box(chat.part('panel'))).toMatchObject({ x: 0, y: 0, ...phone.viewport });
    await chat.say('Hello');
    await control(chat, 'Close chat').tap();
    await expect(chat.part('panel')).toBeHidden();
    expect(await page.evaluate(() => scrollY)).toBe(900);
  });
});

test('S6 a restored history is at its end from the first frame', async ({ page, load, chat }) => {
  await load();
  await openWith(chat, numbered(200));
  await stored(page, 'Message 200');
  await page.addInitScript(() => {
    const seen = (window['seen'] = new Set());
    const look = () => {
      const log = document.querySelector('tessera-chat')?.shadowRoot?.querySelector('[part=log]');
      if (!log?.querySelector('[part=message]') || !log.clientHeight) return;
      const moving = log.getAnimations({ subtree: true }).length > 0;
      seen.add(log.scrollHeight - log.scrollTop - log.clientHeight < 2 && !moving);
    };
    // The newest resize observer is a frame's last script, so it sees what is painted. A timer
    // can come after another task has added messages that no frame has laid out yet.
    const frame = () => {
      requestAnimationFrame(frame);
      const observer = new ResizeObserver(() => (observer.disconnect(), look()));
      if (document.documentElement) observer.observe(document.documentElement);
    };
    frame();
  });
  await page.reload();
  await expect(text(chat, 'Message 200')).toBeInViewport();
  await frames(page);
  expect(await page.evaluate(() => [...window['seen']])).toEqual([true]);
});
