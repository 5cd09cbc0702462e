import { fixture, fixtureCleanup } from '@open-wc/testing';
import { afterEach, expect, vi } from 'vitest';
import { page, userEvent } from 'vitest/browser';
import '../../../src/embed/index.js';

afterEach(fixtureCleanup);

const sampleFiles = import.meta.glob('../../../demo/samples/*.json', {
  eager: true,
  query: '?raw',
  import: 'default',
});

/** The samples of a dialect, with their media where the test server has them. */
export const samplesOf = (family: string) =>
  JSON.parse(
    sampleFiles[`../../../demo/samples/${family}.json`].replaceAll('"media/', '"/demo/media/'),
  );

export const sample = (family: string, title: string) =>
  samplesOf(family).find((entry) => entry.title === title).payload;

const wordsOf = (element: HTMLElement) => element.innerText.replace(/\s+/g, ' ').trim();

/** The whole widget from source, at a phone's size, with the test as its bot. */
export async function widget(attributes: Record<string, string> = {}, properties = {}) {
  await page.viewport(375, 700);
  /** What the bot was sent, as the plain wire's JSON. */
  const frames = [];
  const element = document.createElement('tessera-chat');
  const settings = { mode: 'inline', storage: 'none', start: 'off', ...attributes };
  for (const [name, value] of Object.entries(settings)) element.setAttribute(name, value);
  element.style.cssText = 'display:block;height:660px';
  Object.assign(
    element,
    { adapter: () => ({ send: (frame) => void frames.push(frame) }) },
    properties,
  );
  (await fixture('<div></div>')).append(element);

  const all = <Found extends Element = HTMLElement>(selector: string) => [
    ...(element.shadowRoot?.querySelectorAll<Found>(selector) ?? []),
  ];
  /** The last match, once there is one. */
  const last = <Found extends HTMLElement>(selector: string, text?: string | RegExp) =>
    vi.waitUntil(
      () =>
        all<Found>(selector).findLast((found) => {
          const name = found.ariaLabel ?? wordsOf(found);
          return !text || (typeof text === 'string' ? name === text : text.test(name));
        }),
      { timeout: 15_000, interval: 10 },
    );
  const focused = () => element.shadowRoot!.activeElement;
  const button = (label: string | RegExp) => last('button:enabled, a', label);
  await last('tessera-panel .panel-body > *');

  return {
    element,
    frames,
    all,
    last,
    button,
    focused,
    messages: (from = '') => all(`[part~=message][data-from${from && `=${from}`}]`).map(wordsOf),
    /** Waits for the bot's next frame to hold all of `frame`. */
    heard: (frame: object) => expect.poll(() => frames.at(-1)).toMatchObject(frame),
    /** Reaches a control with Shift+Tab from the text field, as it lies above, and presses Enter. */
    async pressByKeyboard(label: string | RegExp) {
      const control = await button(label);
      (await last('[part~=input]')).focus();
      for (let presses = 0; focused() !== control; presses++) {
        expect(presses, 'presses of Shift+Tab').toBeLessThan(12);
        await userEvent.tab({ shift: true });
      }
      await userEvent.keyboard('{Enter}');
    },
    async type(text: string) {
      await userEvent.fill(await last('[part~=input]'), text);
      await userEvent.keyboard('{Enter}');
    },
    /** Whether all of an element is in the log's view. */
    inView(shown: Element) {
      const [inner, outer] = [shown, all('[part~=log]')[0]].map((it) => it.getBoundingClientRect());
      return inner.top >= outer.top - 1 && inner.bottom <= outer.bottom + 1;
    },
  };
}
