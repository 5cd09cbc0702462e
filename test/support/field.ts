// What the field checks share: devices, measurements and files.
import AxeBuilder from '@axe-core/playwright';
import type { Locator, Page } from '@playwright/test';
import type { Chat } from '../../src/testing/chat.js';
import { expect } from './fixtures.js';

export const phone = { viewport: { width: 390, height: 780 }, hasTouch: true, isMobile: true };
export const inline = { mode: 'inline' };

/** Calls a method of the element. */
export const call = (chat: Chat, method: string, argument?: unknown) =>
  chat.element.evaluate(
    (element, [name, value]) => element[name as string](value),
    [method, argument],
  );

/** Lets scroll events, resize observers and what they ask for in the next frame run. */
export const frames = (page: Page) =>
  page.evaluate(async () => {
    for (let left = 3; left--;) await new Promise(requestAnimationFrame);
  });

/** An element's place once every entrance animation around it has ended. */
export async function box(locator: Locator) {
  let place: DOMRect | undefined;
  // The loader's first frame may give way to the panel between finding an element and measuring it.
  await expect(async () => {
    await expect(locator).toBeVisible();
    place = await measure(locator);
    expect(place).toBeDefined();
  }).toPass();
  return place!;
}

function measure(locator: Locator) {
  return locator.evaluate((element) => {
    if (!element.isConnected) return undefined;
    for (const animation of (element.getRootNode() as ShadowRoot).getAnimations()) {
      if (animation.effect!.getComputedTiming().endTime !== Infinity) animation.finish();
    }
    return element.getBoundingClientRect().toJSON() as DOMRect;
  });
}

export const style = (locator: Locator, property: string) =>
  locator.evaluate((element, name) => getComputedStyle(element).getPropertyValue(name), property);

/** Whether a click in the middle of the element would reach it. */
export const isOnTop = (locator: Locator) =>
  locator.evaluate((element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    const root = element.getRootNode() as ShadowRoot;
    return element.contains(root.elementFromPoint(x + width / 2, y + height / 2));
  });

/** A button of the widget, by its whole accessible name. */
export const control = (chat: Chat, name: string) =>
  chat.element.getByRole('button', { name, exact: true });

/** Pixels of the log below the view. */
export const below = (chat: Chat) =>
  chat.part('log').evaluate((log) => log.scrollHeight - log.scrollTop - log.clientHeight);

export const expectAtEnd = (chat: Chat) => expect.poll(() => below(chat)).toBeLessThan(2);

export async function scrollLog(chat: Chat, by: number) {
  await chat.part('log').evaluate((log, top) => log.scrollBy({ top }), by);
  await frames(chat.element.page());
}

/** Payloads that say "Message 1", "Message 2" and so on. */
export const numbered = (count: number) =>
  Array.from({ length: count }, (_, at) => ({ id: `m${at + 1}`, text: `Message ${at + 1}` }));

export const file = (name: string, mimeType = 'application/pdf', bytes = 2000) => ({
  name,
  mimeType,
  buffer: Buffer.alloc(bytes, 'x'),
});

export const picture = (width: number, height: number) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">` +
  `<rect width="100%" height="100%" fill="#3a7d44"/></svg>`;

/** Picks files as a visitor does, through the attach button and the browser's dialog. */
export async function pick(chat: Chat, ...files: ReturnType<typeof file>[]) {
  const chooser = chat.element.page().waitForEvent('filechooser');
  await control(chat, 'Attach a file').click();
  await (await chooser).setFiles(files);
}

/** Resolves once the widget's database holds this text, so that a reload cannot outrun the write. */
export const stored = (page: Page, text: string) =>
  expect.poll(async () => (await storage(page)).includes(text)).toBe(true);

/** Everything in the origin's IndexedDB, as JSON. */
export const storage = (page: Page) =>
  page.evaluate(async () => {
    const result = <T>(request: IDBRequest<T>) =>
      new Promise<T>((resolve) => (request.onsuccess = () => resolve(request.result)));
    const all: unknown[] = [];
    for (const { name } of await indexedDB.databases()) {
      const database = await result(indexedDB.open(name!));
      for (const store of database.objectStoreNames) {
        all.push(await result(database.transaction(store).objectStore(store).getAll()));
      }
      database.close();
    }
    return JSON.stringify(all);
  });

/** What axe finds in the widget, against WCAG 2.2 AA or the rules named. */
export async function violations(chat: Chat, ...rules: string[]) {
  // Outside the body, where the script tag puts the widget, axe can measure no contrast.
  await chat.element.evaluate((element) => {
    if (!document.body.contains(element)) document.body.append(element);
  });
  await box(chat.part('panel').or(chat.part('launcher')).filter({ visible: true }).first());
  const page = chat.element.page();
  // Sending axe's source again, and a second page for each run, would cost more than the run.
  const sent = await Promise.all(page.frames().map((frame) => frame.evaluate('!!window.axe')));
  const axeSource = sent.every(Boolean) ? ';' : undefined;
  const axe = new AxeBuilder({ page, axeSource }).include('tessera-chat').setLegacyMode();
  if (rules.length) axe.withRules(rules);
  else axe.withTags(['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa']);
  const { violations: found, passes } = await axe.analyze();
  expect(passes.map(({ id }) => id)).toContain('color-contrast');
  return found.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`));
}
