// The chat beside the real libraries that take a page's wheel or focus.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { below, call, expectAtEnd, frames, numbered } from '../../support/field.js';
import { expect, test } from '../../support/fixtures.js';
import type { Site } from '../../support/site.js';

const require = createRequire(import.meta.url);

function script(site: Site, path: string) {
  const url = site.serve('/library.js', readFileSync(path), { 'content-type': 'text/javascript' });
  return `<script src="${url}"></script>`;
}

test('the wheel scrolls the log under Lenis, and under any listener that cancels', async ({
  page,
  site,
  load,
  chat,
}) => {
  const lenis = script(site, join(dirname(require.resolve('lenis')), 'lenis.min.js'));
  const body = `<div style="height:4000px"></div>${lenis}<script>
    lenis = new Lenis({ autoRaf: true });
    const cancel = (event) => window.cancels && event.preventDefault();
    addEventListener('wheel', cancel, { capture: true, passive: false });
  </script>`;
  await load({}, { body });
  await chat.open();
  await call(chat, 'receive', numbered(30));
  await chat.reply('Message 30');
  await chat.part('log').hover();
  for (const cancels of [false, true]) {
    await page.evaluate((on) => (window['cancels'] = on), cancels);
    await page.mouse.wheel(0, -200);
    await expect.poll(() => below(chat)).toBeGreaterThan(190);
    await page.mouse.wheel(0, 400);
    await expectAtEnd(chat);
    await frames(page);
    expect(await page.evaluate(() => [scrollY, window['lenis'].targetScroll])).toEqual([0, 0]);
  }
  await page.mouse.move(100, 100);
  await page.mouse.wheel(0, 300);
  await expect.poll(() => page.evaluate(() => window['lenis'].targetScroll)).toBe(300);
});

test('typing reaches the chat beside a Bootstrap modal or offcanvas, or a capturing trap', async ({
  page,
  site,
  load,
  bot,
  chat,
}) => {
  const body = `
    <div class="modal" tabindex="-1"><div class="modal-dialog"><input></div></div>
    <div class="offcanvas" tabindex="-1"><input></div>
    <div class="own"><input></div>
    ${script(site, require.resolve('bootstrap/dist/js/bootstrap.bundle.min.js'))}
    <script>
      const own = document.querySelector('.own input');
      traps = {
        modal: new bootstrap.Modal('.modal'),
        offcanvas: new bootstrap.Offcanvas('.offcanvas'),
        own: { show: () => document.addEventListener('focusin', () => own.focus(), true) },
      };
    </script>`;
  await load({}, { body });
  for (const trap of ['modal', 'offcanvas', 'own']) {
    const pageField = page.locator(`.${trap} input`);
    await page.evaluate((name) => window['traps'][name].show(), trap);
    // The trap is set once it pulls focus back from the page's other fields.
    await expect(async () => {
      await page.locator(trap === 'own' ? '.offcanvas input' : '.own input').focus();
      await expect(pageField).toBeFocused({ timeout: 100 });
    }).toPass();
    await chat.part('launcher').click();
    await expect(chat.part('input')).toBeFocused();
    await pageField.click();
    await chat.part('input').click();
    await page.keyboard.type(`${trap}\n`);
    await bot.heard(trap);
    await expect(pageField).toHaveValue('');
    await chat.close();
    await page.evaluate((name) => window['traps'][name].hide?.(), trap);
  }
});
