import { setTimeout as pause } from 'node:timers/promises';
import type { Locator, Page } from '@playwright/test';
import type { Actor } from './actor.js';

const MOVE_MS = 500;
const KEY_MS = 55;
/** About 300 words a minute. */
const READ_MS_PER_CHARACTER = 35;

/** Runs in the page. A video has no pointer of its own, so this draws one that follows the mouse. */
function drawPointer(moveMs: number): void {
  if (window !== top) return;
  const pointer = document.createElement('tessera-pointer');
  pointer.popover = 'manual';
  pointer.style.cssText = `position: fixed; inset: -14px auto auto -14px; box-sizing: border-box;
    width: 28px; height: 28px; margin: 0; border: 2px solid #fff; border-radius: 50%;
    background: #1119; box-shadow: 0 0 0 1px #0006; pointer-events: none;
    translate: 50vw 50vh; transition: translate ${moveMs}ms ease-in-out, scale 120ms`;
  addEventListener(
    'mousemove',
    ({ clientX, clientY }) => {
      // Showing it again lifts it above any dialog that has opened since.
      document.documentElement.append(pointer);
      pointer.showPopover();
      pointer.style.visibility = 'visible';
      pointer.getBoundingClientRect();
      pointer.style.translate = `${clientX}px ${clientY}px`;
    },
    true,
  );
  // As a real pointer does, it gets out of the way of what is typed.
  addEventListener('keydown', () => (pointer.style.visibility = 'hidden'), true);
  addEventListener('mousedown', () => (pointer.style.scale = '0.7'), true);
  addEventListener('mouseup', () => (pointer.style.scale = '1'), true);
}

/** Runs `work`, such as taking a screenshot, with the pointer out of sight. */
export async function withoutPointer(page: Page, work: () => Promise<unknown>): Promise<void> {
  const setOpacity = (opacity: string): Promise<void> =>
    page.locator('tessera-pointer').evaluateAll((pointers, opacity) => {
      for (const pointer of pointers) pointer.style.opacity = opacity;
    }, opacity);
  await setOpacity('0');
  await work();
  await setOpacity('1');
}

/** An actor whom a viewer can follow. Call it before the page loads. */
export async function humanActor(page: Page): Promise<Actor> {
  await page.addInitScript(drawPointer, MOVE_MS);
  async function click(control: Locator, options?: { timeout?: number }): Promise<void> {
    await control.hover(options);
    await pause(MOVE_MS + 250);
    await control.click({ ...options, delay: 120 });
  }
  return {
    click,
    async type(field, text) {
      await click(field);
      // A key at a time would send a line break as Enter, and a date has no one order of keys.
      const isTypable =
        !text.includes('\n') && !/date|time/.test(`${await field.getAttribute('type')}`);
      await field.fill(isTypable ? '' : text);
      const delay = Math.min(KEY_MS, 6000 / text.length);
      if (isTypable) await field.pressSequentially(text, { delay });
      await pause(400);
    },
    read: (text) => pause(Math.min(900 + text.length * READ_MS_PER_CHARACTER, 6000)),
  };
}
