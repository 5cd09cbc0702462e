import { afterEach, expect, vi } from 'vitest';
import { page, userEvent } from 'vitest/browser';
import '../../../src/embed/index.js';

const mounted = new Set<HTMLElement>();

afterEach(() => {
  for (const element of mounted) element.remove();
  mounted.clear();
});

export const wordsOf = (element: HTMLElement) => element.innerText.replace(/\s+/g, ' ').trim();

/** Names one visitor's storage. */
export const newId = () => `chat-${crypto.randomUUID()}`;

/** The whole widget from source, with a bot that answers "Re: …" unless the text begins with "…". */
export async function messenger(attributes: Record<string, string> = {}, properties = {}) {
  await page.viewport(375, 700);
  const element = document.createElement('tessera-chat');
  const settings = { id: newId(), mode: 'inline', conversations: 'many', ...attributes };
  for (const [name, value] of Object.entries(settings)) element.setAttribute(name, value);
  element.style.cssText = 'display:block;height:660px';
  const frames = [];
  /** The open connections, by conversation. */
  const connections = new Map();
  const events = [];
  for (const name of ['conversation', 'unread', 'error'])
    element.addEventListener(`tessera-${name}`, ({ detail }: CustomEvent) =>
      events.push({ name, ...detail }),
    );
  const adapter = (host) => {
    connections.set(host.conversationId, host);
    return {
      send(frame) {
        frames.push(frame);
        const isAnswered = frame.attributes?.subtype !== 'info' && !frame.text.startsWith('…');
        if (isAnswered) host.receive({ text: `Re: **${frame.text}**` });
      },
      close: () => connections.delete(host.conversationId),
    };
  };
  Object.assign(element, { adapter }, properties);
  document.body.append(element);
  mounted.add(element);

  const all = <Found extends HTMLElement>(selector: string) => [
    ...element.shadowRoot!.querySelectorAll<Found>(selector),
  ];
  const find = <Found extends HTMLElement>(selector: string, text = '') =>
    vi.waitUntil(
      () =>
        all<Found>(selector).find((found) => (found.ariaLabel ?? wordsOf(found)).includes(text)),
      { timeout: 15_000, interval: 10 },
    );
  const press = async (selector: string, text?: string) =>
    userEvent.click(await find(selector, text));
  const messages = () => all('[part~=message] .bubble').map(wordsOf);
  const poll = <Value>(read: () => Value) => expect.poll(read, { timeout: 10_000, interval: 10 });

  return {
    element,
    frames,
    connections,
    events,
    all,
    find,
    press,
    focused: () => element.shadowRoot!.activeElement as HTMLElement,
    expectMessages: (...texts: string[]) => poll(messages).toEqual(texts),
    expectTitles: (...titles: string[]) =>
      poll(async () => (await element.listConversations()).map(({ title }) => title)).toEqual(
        titles,
      ),
    rows: () => all('[part~=conversation]').map(wordsOf),
    /** Begins a conversation through the element's methods, and resolves to its id. */
    async begin(text: string) {
      element.newConversation();
      element.send(text);
      const row = await vi.waitUntil(
        async () =>
          (await element.listConversations()).find(
            ({ title, preview }) => title === text && (text.startsWith('…') || preview !== text),
          ),
        { timeout: 15_000, interval: 10 },
      );
      await poll(() => frames.at(-1)?.text).toBe(text);
      return row.id;
    },
    /** Goes as a page does. */
    async leave() {
      element.remove();
      await Promise.resolve();
    },
  };
}

/** Everything in Web Storage and IndexedDB of the widget with this id, as text. */
export async function storedText(id: string): Promise<string> {
  const entries: unknown[] = [localStorage, sessionStorage].flatMap((area) =>
    Object.entries(area).filter(([key]) => key.includes(id)),
  );
  for (const { name } of await indexedDB.databases()) {
    if (!name?.includes(id)) continue;
    const settled = <Value>(request: IDBRequest<Value>) =>
      new Promise<Value>((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await settled(indexedDB.open(name));
    if (database.objectStoreNames.contains('records')) {
      const records = database.transaction('records').objectStore('records');
      entries.push(await Promise.all([settled(records.getAllKeys()), settled(records.getAll())]));
    }
    database.close();
  }
  return JSON.stringify(entries);
}
