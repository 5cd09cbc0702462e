import type { Chat } from '../../../src/testing/chat.js';
import { below, box, call, control, expectAtEnd, frames } from '../../support/field.js';
import { numbered, phone, picture, scrollLog, stored } from '../../support/field.js';
import { expect, test } from '../../support/fixtures.js';

const body = '<div style="height:3000px"></div>';
const paragraphs = (count: number) =>
  Array.from({ length: count }, (_, at) => `Line ${at + 1}`).join('\n\n');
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

test('S2 a stream leaves a reader who scrolled up in peace', async ({ page, load, chat }) => {
  await load();
  await openWith(chat, numbered(20));
  await call(chat, 'receive', { id: 's', delta: paragraphs(3) });
  await expect(text(chat, 'Line 3')).toBeInViewport();
  await scrollLog(chat, -200);
  const reading = await top(chat, 'Message 15');
  await call(chat, 'receive', { id: 's', delta: `\n\n${'More\n\n'.repeat(20)}Last` });
  await expect(text(chat, 'Last')).toBeAttached();
  await frames(page);
  expect(await top(chat, 'Message 15')).toBe(reading);

  await control(chat, 'Newest messages').click();
  await expect(text(chat, 'Last')).toBeInViewport();
  await call(chat, 'receive', { id: 's', delta: `\n\n${'More\n\n'.repeat(20)}End` });
  await expect(text(chat, 'End')).toBeInViewport();
  await expect(control(chat, 'Newest messages')).toBeHidden();
});

test('S3 a tall reply arrives with its first line in view', async ({ page, load, bot, chat }) => {
  bot.answer('Tell me all', paragraphs(70));
  await load();
  await openWith(chat, numbered(20));
  await chat.say('Tell me all');
  await chat.reply('Line 70');
  await frames(page);
  await expect(text(chat, 'Line 1')).toBeInViewport({ ratio: 1 });
  await call(chat, 'receive', 'Anything else?');
  await chat.reply('Anything else?');
  await frames(page);
  await expect(text(chat, 'Line 1')).toBeInViewport({ ratio: 1 });
  await chat.say('Thanks');
  await expect(text(chat, 'Thanks')).toBeInViewport();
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

test('content that shrinks and regrows between frames is still followed', async ({
  page,
  load,
  chat,
}) => {
  await load();
  await openWith(chat, numbered(30));
  await chat
    .messages()
    .last()
    .evaluate((message: HTMLElement) => {
      message.style.display = 'none';
      message.getBoundingClientRect();
      message.style.cssText = 'height:200px';
    });
  await frames(page);
  await expectAtEnd(chat);
});

test('a reply that came while the panel was closed is in view on opening', async ({
  load,
  chat,
}) => {
  await load();
  await openWith(chat, numbered(30));
  await chat.close();
  await call(chat, 'receive', 'Still there?');
  await chat.open();
  await expect(text(chat, 'Still there?')).toBeInViewport();
});

test.describe('a long history', () => {
  const numbers = async (chat: Chat) =>
    (await chat.messages().allTextContents()).map((words) => Number(/\d+/.exec(words)));

  test('pages in both ways with no jump and a bounded DOM', async ({ load, chat }) => {
    await load();
    await openWith(chat, numbered(160));
    // Steps through the log, and notes how far what was in view strayed from the step.
    const walk = (step: number) =>
      chat.part('log').evaluate(async (log, step) => {
        const rows = () => [...log.querySelectorAll('[part=message]')];
        const placeOf = (row: Element) => row.getBoundingClientRect().top;
        let [strayed, most] = [0, 0];
        for (;;) {
          const row = rows().find((row) => placeOf(row) > placeOf(log))!;
          const [place, offset] = [placeOf(row), log.scrollTop];
          log.scrollTop += step;
          const moved = log.scrollTop - offset;
          if (!moved) return { strayed, most };
          for (let left = 3; left--;) await new Promise(requestAnimationFrame);
          strayed = Math.max(strayed, Math.abs(placeOf(row) + moved - place));
          most = Math.max(most, rows().length);
        }
      }, step);

    expect(await walk(-450)).toEqual({ strayed: 0, most: 100 });
    await expect(text(chat, 'Message 1')).toBeInViewport();
    expect(await numbers(chat)).toEqual(Array.from({ length: 100 }, (_, at) => at + 1));
    expect(await walk(450)).toEqual({ strayed: 0, most: 100 });
    await expect(text(chat, 'Message 160')).toBeInViewport();
  });

  test('is read by keyboard', async ({ page, load, chat }) => {
    await load();
    await openWith(chat, numbered(300));
    const log = chat.part('log');
    const [first] = await numbers(chat);
    await expect(async () => {
      await log.press('PageUp');
      expect((await numbers(chat))[0]).toBeLessThan(first - 20);
    }).toPass({ intervals: [50] });
    // Chromium's smooth scroll from the last key would carry on after the next.
    await log.evaluate(async (log) => {
      for (let still = 0; still < 15;) {
        const before = log.scrollTop;
        await new Promise(requestAnimationFrame);
        still = log.scrollTop === before ? still + 1 : 0;
      }
    });
    await page.keyboard.press('Home');
    await expect(text(chat, 'Message 1')).toBeInViewport();
    await expect(log).toBeFocused();
    expect(await chat.messages().count()).toBeLessThanOrEqual(100);
    await page.keyboard.press('End');
    await expect(text(chat, 'Message 300')).toBeInViewport();
    await expect(log).toBeFocused();
  });

  test('holds still for a new message, and goes to the end for a sent one', async ({
    page,
    load,
    chat,
  }) => {
    await load();
    await openWith(chat, numbered(300));
    await chat.part('log').press('Home');
    await expect(text(chat, 'Message 1')).toBeInViewport();
    await frames(page);
    const reading = await top(chat, 'Message 5');
    await call(chat, 'receive', 'News');
    await expect(chat.element.locator('[aria-live=polite]')).toContainText('News');
    await frames(page);
    expect(await top(chat, 'Message 5')).toBe(reading);
    expect(await below(chat)).toBeGreaterThan(0);
    await chat.say('Back');
    await expect(text(chat, 'Back')).toBeInViewport();
    await expect(text(chat, 'News')).toBeInViewport();
  });
});
