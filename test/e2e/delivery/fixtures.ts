import type { Page } from '@playwright/test';
import { chatOn, expect, test as base } from '../../support/fixtures.js';
import { startWireServer, type WireServer } from '../../support/wire-server.js';

export const test = base.extend<{ server: WireServer; errors: string[] }>({
  /** A bot on real sockets and another origin. It echoes until a test gives it other handlers. */
  // eslint-disable-next-line no-empty-pattern
  server: async ({}, use) => {
    const server = await startWireServer({
      post: ({ text }, response) => response.end(`echo ${text}`),
      frame: ({ text }, socket) => socket.send(`echo ${text}`),
    });
    await use(server);
    await server.close();
  },
  /** What the owner is told in `tessera-error`. */
  errors: async ({ context }, use) => {
    const errors: string[] = [];
    await context.exposeFunction('tellTest', (message: string) => errors.push(message));
    await context.addInitScript(() =>
      addEventListener('tessera-error', ({ detail }) => window.tellTest(detail.message)),
    );
    await use(errors);
  },
});

/** The panel is open, and the bot gets no opening message. */
export const quiet = { open: '', start: 'off' };

export const sent = (text: string) => ({ from: 'visitor', text, status: 'sent' }) as const;

/** Everything that this origin has stored, by database and Web Storage area. */
export const storedBy = (page: Page) =>
  page.evaluate(async () => {
    const result = (request) => new Promise((resolve) => (request.onsuccess = resolve));
    const databases: Record<string, Record<string, string>> = {};
    for (const { name } of await indexedDB.databases()) {
      const opening = indexedDB.open(name);
      await result(opening);
      const store = opening.result.transaction('records').objectStore('records');
      const [keys, values] = [store.getAllKeys(), store.getAll()];
      await result(values);
      databases[name] = Object.fromEntries(keys.result.map((key, at) => [key, values.result[at]]));
      opening.result.close();
    }
    return { databases, local: { ...localStorage }, session: { ...sessionStorage } };
  });

export const storedText = async (page: Page) => JSON.stringify(await storedBy(page));

/** Writes records as format 1 has them, from a page of the origin that has no widget. */
export const store = (page: Page, name: string, records: Record<string, unknown>) =>
  page.evaluate(
    ([name, records]) =>
      new Promise((resolve) => {
        const opening = indexedDB.open(name, 1);
        opening.onupgradeneeded = () => opening.result.createObjectStore('records');
        opening.onsuccess = () => {
          const transaction = opening.result.transaction('records', 'readwrite');
          for (const key in records) transaction.objectStore('records').put(records[key], key);
          transaction.oncomplete = () => resolve(opening.result.close());
        };
      }),
    [name, records] as const,
  );

/** Returns what counts the timers that the widget has set and that have yet to end. */
export async function countTimers(page: Page) {
  await page.addInitScript(() => {
    const { setTimeout, setInterval, clearTimeout } = window;
    const timers = (window.timers = new Set());
    const note = (id) => (new Error().stack.includes('/tessera/') && timers.add(id), id);
    window.setTimeout = (task, ms, ...args) => {
      const id = setTimeout(() => (timers.delete(id), task(...args)), ms);
      // The log's one timer, which renames "Today" at midnight, is not counted.
      return new Date(Date.now() + ms + 1000).toTimeString().startsWith('00:00:0') ? id : note(id);
    };
    window.setInterval = (...args) => note(setInterval(...args));
    window.clearTimeout = window.clearInterval = (id) => (timers.delete(id), clearTimeout(id));
  });
  return () => page.evaluate('timers.size');
}

/** The same address in a new tab, with the panel open. */
export async function anotherTab(page: Page) {
  const tab = await page.context().newPage();
  await tab.goto(page.url());
  const chat = chatOn(tab);
  await chat.open();
  return { tab, chat };
}

export { chatOn, expect };
