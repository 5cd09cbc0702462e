import AxeBuilder from '@axe-core/playwright';
import type { Locator } from '@playwright/test';
import { encode } from 'uqr';
import { everyBlock } from '../support/every-block.js';
import { expect, test } from '../support/fixtures.js';
import { serveMedia, showBlocks } from '../support/gallery.js';
import { htmlPage, tag } from '../support/site.js';

const policy = [
  "default-src 'self'",
  "require-trusted-types-for 'script'",
  'trusted-types lit-html dompurify tessera',
].join('; ');
const wcag = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'];
const attributes = { storage: 'session', start: 'off', open: '' };

// Tall enough for every block at once: axe skips what is scrolled away, and lazy media never load.
test.use({ viewport: { width: 320, height: 9000 }, reducedMotion: 'reduce' });

test.beforeEach(async ({ page, site }) => {
  serveMedia(site);
  await page.addInitScript(() => {
    window.violations = [];
    addEventListener('securitypolicyviolation', (event) =>
      window.violations.push(`${event.violatedDirective} ${event.blockedURI} ${event.sample}`),
    );
  });
});

/** Whatever is drawn past the sides of its message, or makes a box scroll sideways. */
function overflowing(log: Element) {
  return [log, ...log.querySelectorAll('[part~=message] *')]
    .filter((element) => !element.closest('.visually-hidden, .carousel'))
    .filter((element) => {
      const { left, right, width } = element.getBoundingClientRect();
      const bounds = (element.closest('[part~=message]') ?? log).getBoundingClientRect();
      const scrolls = element === log && log.scrollWidth > log.clientWidth;
      return scrolls || (width && (left < bounds.left - 1 || right > bounds.right + 1));
    })
    .map((element) => `${element.localName}.${element.getAttribute('class')}`);
}

/** Prices, and the codes of airports, that are broken over two lines. */
function brokenValues(log: Element) {
  return [...log.querySelectorAll('.receipt-price, .receipt-sums dd, .pass-airport')]
    .filter((value) => value.clientHeight > 1.5 * parseFloat(getComputedStyle(value).lineHeight))
    .map((value) => value.textContent);
}

/** Whether each module of a QR code is dark, as it is painted. */
async function modulesOf(code: Locator, size: number) {
  const bytes = [...(await code.screenshot())];
  return code.evaluate(
    async (_, { bytes, size }) => {
      const picture = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
      const canvas = new OffscreenCanvas(picture.width, picture.height).getContext('2d')!;
      canvas.drawImage(picture, 0, 0);
      const centres = Array.from({ length: size }, (_, at) => ((at + 0.5) * picture.width) / size);
      return centres.map((y) => centres.map((x) => canvas.getImageData(x, y, 1, 1).data[0] < 128));
    },
    { bytes, size },
  );
}

async function faults(builder: AxeBuilder) {
  const { violations, passes } = await builder.setLegacyMode().analyze();
  expect(passes.find(({ id }) => id === 'color-contrast')?.nodes.length).toBeGreaterThan(100);
  return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}

// A policy needs a page of its own, so all that is asked of every block shares this one visit.
test('every block is drawn under a strict policy', async ({ page, site, chat }) => {
  const log = chat.part('log');
  const code = chat.element.locator('.pass-code svg');
  const pass = { ...everyBlock.pass[0], code: { text: 'FH 204' } };
  // The usual test page has a `data:` icon, which this policy refuses.
  const markup = htmlPage(tag({ ...attributes, endpoint: '/bot' }));
  const headers = { 'content-security-policy': policy };
  await page.goto(site.serve('/', markup.replace('data:,', '/media/logo.svg'), headers));
  await showBlocks(page, Object.values({ ...everyBlock, pass }).flat());
  await expect(code).toBeVisible();

  await test.step('and fits a narrow phone, also at 200%, either way round', async () => {
    for (const [lang, direction] of Object.entries({ ar: 'rtl', en: 'ltr' })) {
      await chat.element.evaluate((element, tag) => (element.lang = tag), lang);
      await expect(log).toHaveCSS('direction', direction);
      for (const width of [188, 320]) {
        await page.setViewportSize({ width, height: 9000 });
        // A block's styles share a root with the panel's, and must leave it alone.
        await expect.poll(() => chat.part('header').boundingBox()).toMatchObject({ width });
        expect(await log.evaluate(overflowing)).toEqual([]);
        expect(await log.evaluate(brokenValues)).toEqual([]);
      }
    }
    expect(await page.evaluate(() => window.violations)).toEqual([]);
  });

  await test.step('and meets WCAG 2.2 AA in both themes', async () => {
    // Outside the body, where the script tag puts the widget, axe can measure no contrast.
    await chat.element.evaluate((element) => document.body.append(element));
    // The states that a visitor brings about: errors, a comment, an unfolded step.
    await chat.element.locator('form.form button').click();
    await chat.element.getByRole('button', { name: '4 of 5' }).click();
    for (const step of await chat.element.locator('summary').all()) await step.click();
    await expect(chat.element.locator('[data-state=loading]')).toHaveCount(0);
    expect(
      await chat.part('log').evaluate((log) => log.scrollHeight - log.clientHeight),
    ).toBeLessThan(2);

    expect(await faults(new AxeBuilder({ page }).withTags(wcag))).toEqual([]);
    await page.emulateMedia({ colorScheme: 'dark' });
    // Only colours differ.
    const colours = ['color-contrast', 'link-in-text-block'];
    expect(await faults(new AxeBuilder({ page }).withRules(colours))).toEqual([]);
  });

  await test.step('and a QR code is painted module for module, in the dark theme too', async () => {
    const { size, data } = encode(pass.code.text, { ecc: 'M', border: 4 });
    expect(await modulesOf(code, size)).toEqual(data);
  });
});
