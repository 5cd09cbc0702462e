import AxeBuilder from '@axe-core/playwright';
import { expect, test } from '../../support/fixtures.js';
import { htmlPage, tag } from '../../support/site.js';

test('a sidebar starts where its first frame was, is dragged wider, and keeps the reader’s place', async ({
  page,
  site,
  bot,
  chat,
}) => {
  await bot.listen(`${site.url}/chat`);
  bot.answer('start', 'Hello');
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route(/chunks\/runtime-/, (route) => released.then(() => route.fallback()));
  await page.setViewportSize({ width: 1200, height: 600 });
  const text = `<p>${'Ferns like shade. '.repeat(60)}</p>`.repeat(20);
  const body = `<div class="fixed-bar" style="position:fixed;inset:0 var(--tessera-sidebar-width,0) auto 0">Bar</div>${text}<p id="here">Here</p>${text}`;
  await page.goto(site.serve('/', htmlPage(body + tag({ endpoint: '/chat', mode: 'sidebar' }))));
  const here = page.locator('#here');
  await here.evaluate((line) => scrollBy(0, line.getBoundingClientRect().top - 195));
  const before = await here.boundingBox();

  await chat.part('launcher').click();
  const place = { x: 800, y: 0, width: 400, height: 600 };
  expect(await chat.element.locator('#first-frame').boundingBox()).toEqual(place);
  release();
  await chat.reply('Hello');
  expect(await chat.part('panel').boundingBox()).toEqual(place);

  await page.mouse.move(800, 300);
  await page.mouse.down();
  await page.mouse.move(700, 300, { steps: 2 });
  await page.mouse.up();
  await page.mouse.move(600, 300);
  expect(await chat.part('panel').boundingBox()).toEqual({ ...place, x: 700, width: 500 });
  expect((await page.locator('.fixed-bar').boundingBox())!.width).toBe(700);
  expect((await here.boundingBox())!.y).toBeCloseTo(before!.y, -0.5);
  const { violations } = await new AxeBuilder({ page })
    .include('tessera-chat')
    .withTags(['wcag2a', 'wcag2aa'])
    .analyze();
  expect(violations).toEqual([]);

  await page.getByRole('button', { name: 'Close chat' }).click();
  expect(await here.boundingBox()).toEqual(before);
});
