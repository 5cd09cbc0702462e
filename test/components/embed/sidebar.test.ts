import { afterEach, expect, it } from 'vitest';
import { page, userEvent } from 'vitest/browser';
import { widget } from '../blocks/widget.js';

afterEach(() => {
  document.documentElement.removeAttribute('dir');
  localStorage.clear();
  sessionStorage.clear();
});

const boxOf = (element: Element) => {
  const { x, y, width, height } = element.getBoundingClientRect();
  return [x, y, width, height];
};
/** Where the page starts, and how wide it is. */
const pageSpan = () => boxOf(document.documentElement).filter((_, at) => at % 2 === 0);

async function sidebar(attributes = {}) {
  const chat = await widget({ mode: 'sidebar', open: '', ...attributes });
  chat.element.style.cssText = '';
  await page.viewport(1000, 700);
  const [panel, handle] = [
    await chat.last('dialog:not(:modal)'),
    await chat.last('[role=separator]'),
  ];
  await expect.poll(() => Number(handle.ariaValueNow)).toBeGreaterThan(0);
  return { ...chat, panel, handle };
}

it('takes its room from the page, and gives it back on closing, leaving or another mode', async () => {
  const sheets = document.adoptedStyleSheets.length;
  const { element, panel, button, all, focused } = await sidebar();
  const [launcher] = all('[part=launcher]');
  expect([boxOf(panel), pageSpan()]).toEqual([
    [600, 0, 400, 700],
    [0, 600],
  ]);
  expect(getComputedStyle(document.body).getPropertyValue('--tessera-sidebar-width')).toBe('400px');
  expect(getComputedStyle(launcher).visibility).toBe('hidden');

  await userEvent.click(await button('Close chat'));
  expect([pageSpan(), focused()]).toEqual([[0, 1000], launcher]);
  element.show();
  await expect.poll(pageSpan).toEqual([0, 600]);
  element.mode = 'bubble';
  await expect.poll(pageSpan).toEqual([0, 1000]);
  element.mode = 'sidebar';
  await expect.poll(pageSpan).toEqual([0, 600]);
  element.remove();
  expect([pageSpan(), document.adoptedStyleSheets.length]).toEqual([[0, 1000], sheets]);
});

it('is resized by keyboard within its limits, and keeps its width for the next page', async () => {
  const first = await sidebar({ storage: 'local' });
  const { handle, panel } = first;
  handle.focus();
  for (const [keys, width] of [
    ['{End}{ArrowLeft}', 600],
    ['{Home}{ArrowRight}', 320],
    ['{ArrowLeft}', 340],
  ] as const) {
    await userEvent.keyboard(keys);
    expect([panel.offsetWidth, handle.ariaValueNow, pageSpan()[1]]).toEqual([
      width,
      `${width}`,
      1000 - width,
    ]);
  }
  await userEvent.keyboard('{Escape}');
  expect([first.element.open, first.focused()?.part.value]).toEqual([false, 'launcher']);
  first.element.remove();
  const next = await sidebar({ storage: 'local' });
  expect(next.panel.offsetWidth).toBe(340);
});

it('is on the left of a right-to-left page, unless `position` says otherwise', async () => {
  document.documentElement.dir = 'rtl';
  const { element, panel, handle } = await sidebar({ lang: 'ar' });
  handle.focus();
  await userEvent.keyboard('{ArrowRight}');
  expect([boxOf(panel), pageSpan()]).toEqual([
    [0, 0, 420, 700],
    [420, 580],
  ]);
  expect(handle.ariaLabel).toBe('تغيير حجم الدردشة');
  element.position = 'right';
  await expect.poll(pageSpan).toEqual([0, 580]);
});

it('lies over a narrow page, and fills a phone', async () => {
  const { panel, handle } = await sidebar();
  await page.viewport(700, 700);
  await expect
    .poll(() => [boxOf(panel), pageSpan()])
    .toEqual([
      [300, 0, 400, 700],
      [0, 700],
    ]);
  await page.viewport(375, 700);
  await expect
    .poll(() => [boxOf(panel), pageSpan()])
    .toEqual([
      [0, 0, 375, 700],
      [0, 375],
    ]);
  expect(handle.checkVisibility()).toBe(false);
});
