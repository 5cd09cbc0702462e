import { fixtureCleanup, fixtureSync } from '@open-wc/testing';
import { afterEach, beforeEach, expect, vi } from 'vitest';
import '../../../src/embed/index.js';

beforeEach(() => void vi.spyOn(console, 'warn').mockImplementation(() => {}));
afterEach(() => {
  fixtureCleanup();
  vi.restoreAllMocks();
});

/** An element that stores nothing. With no endpoint, the page plays the bot. */
export function widget(
  attributes: Record<string, string> = {},
  parent = fixtureSync('<div></div>'),
) {
  const element = document.createElement('tessera-chat');
  for (const entry of Object.entries({ storage: 'none', ...attributes })) {
    element.setAttribute(...entry);
  }
  const errors: string[] = [];
  element.addEventListener('tessera-error', ({ detail }) => errors.push(detail.message));
  parent.append(element);
  const parts = (name: string) => [
    ...element.shadowRoot!.querySelectorAll<HTMLElement>(`[part=${name}]`),
  ];
  const part = (name: string) => parts(name)[0];
  return {
    element,
    errors,
    part,
    loaded: () => expect.poll(() => part('input')).toBeTruthy(),
    shows: (texts: string[]) =>
      expect.poll(() => parts('message').map(({ innerText }) => innerText.trim())).toEqual(texts),
  };
}
