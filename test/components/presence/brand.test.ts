import { fixture } from '@open-wc/testing';
import { expect, it } from 'vitest';
import { userEvent } from 'vitest/browser';
import { widget } from '../blocks/widget.js';

/** WCAG's ratio for an element's text, as painted over `background`. */
function contrast(element: Element, background: string): number {
  const canvas = new OffscreenCanvas(1, 1).getContext('2d', { willReadFrequently: true })!;
  const luminances = [background, getComputedStyle(element).color].map((colour) => {
    canvas.fillStyle = colour;
    canvas.fillRect(0, 0, 1, 1);
    const [red, green, blue] = [...canvas.getImageData(0, 0, 1, 1).data].map(
      (level) => ((level / 255 + 0.055) / 1.055) ** 2.4,
    );
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  });
  return Math.max(...luminances) / Math.min(...luminances);
}

it.each([
  ['tessera-chat::part(header){background:#7a1230;color:#fff}', '#7a1230'],
  ['tessera-chat{--tessera-header-surface:#7a1230;--tessera-muted:#555}', '#7a1230'],
  ['tessera-chat{--tessera-header-surface:#ffe600}', '#ffe600'],
  ['tessera-chat{--tessera-header-surface:#777}', '#777'],
  ['', '#fff'],
])('keeps the header and its menu readable under %j', async (rule, surface) => {
  await fixture(`<style>${rule}</style>`);
  const chat = await widget({ subheading: 'Here to help', hours: '24/7', theme: 'light' });
  await chat.last('[part=presence]');
  await userEvent.click(await chat.button('Options'));
  expect(contrast(await chat.last('.menu-item'), '#fff')).toBeGreaterThan(4.5);
  for (const text of chat.all('.titles :is(h2, p, [part=presence]), .options')) {
    expect(contrast(text, surface), text.className || text.tagName).toBeGreaterThan(4.5);
  }
});

it('shows the page’s own elements in the slots, in the order of Tab', async () => {
  const chat = await widget({ disclaimer: 'See our [policy](/privacy).' });
  const buttons = ['header-actions', 'composer-actions', 'footer'].map((slot) =>
    Object.assign(document.createElement('button'), { slot, textContent: '?' }),
  );
  chat.element.append(...buttons);
  const [inHeader, inComposer, inFooter] = buttons;
  const link = await chat.last('[part=disclaimer] a', 'policy');

  (await chat.last('[part=input]')).focus();
  await userEvent.tab();
  expect(document.activeElement).toBe(inComposer);
  await userEvent.keyboard('{Enter}');
  await userEvent.tab();
  expect(chat.focused()).toBe(link);
  await userEvent.tab();
  expect(document.activeElement).toBe(inFooter);
  expect(inHeader.assignedSlot?.parentElement).toBe(await chat.last('[part=header]'));
  expect(chat.frames).toEqual([]);
});

it('puts a draft into the field, for the visitor to send', async () => {
  const chat = await widget();
  const field = await chat.last<HTMLTextAreaElement>('[part=input]');
  chat.element.setDraft('About order 7');
  await expect.poll(() => field.value).toBe('About order 7');
  expect(chat.frames).toEqual([]);
  await userEvent.click(await chat.button('Send'));
  await chat.heard({ text: 'About order 7' });
});
