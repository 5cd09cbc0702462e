import { describe, expect, it, vi } from 'vitest';
import { userEvent } from 'vitest/browser';
import { messenger, newId, storedText, wordsOf } from './messenger.js';

describe.each(['local', 'session', 'none'])('with storage="%s"', (storage) => {
  it('keeps each conversation’s messages and draft apart, also beyond those that stay connected', async () => {
    const chat = await messenger({ storage });
    await chat.begin('one');
    const second = await chat.begin('two');
    await userEvent.fill(await chat.find('[part~=input]'), 'half a thought');
    for (const text of ['three', 'four', 'five', 'six']) await chat.begin(text);
    expect((await chat.find<HTMLTextAreaElement>('[part~=input]')).value).toBe('');
    await chat.expectTitles('six', 'five', 'four', 'three', 'two', 'one');
    expect(chat.connections.size).toBe(4);
    expect(chat.connections.has(second)).toBe(false);

    chat.element.openConversation(second);
    await chat.expectMessages('two', 'Re: two');
    expect((await chat.find<HTMLTextAreaElement>('[part~=input]')).value).toBe('half a thought');
    expect(chat.events.at(-1)).toEqual({ name: 'conversation', id: second });
    expect(chat.frames.filter(({ text }) => text === 'start')).toHaveLength(6);
    expect(chat.frames.find(({ text }) => text === 'two').conversationId).toBe(second);
  });

  it('forgets them all at reset(), and stores nothing of them afterwards', async () => {
    const id = newId();
    const chat = await messenger({ id, storage, start: 'off' });
    const ids = [await chat.begin('secret one'), await chat.begin('…secret two')];
    const late = chat.connections.get(ids[1]);
    chat.element.reset();
    late.receive('a late secret');
    await chat.expectTitles('');
    await chat.expectMessages();
    await chat.begin('next visitor');
    await chat.leave();
    expect(await storedText(id)).not.toMatch(new RegExp(['secret', ...ids].join('|')));
  });
});

it.each(['local', 'session'])(
  'opens where it was on the next page, from %s storage',
  async (storage) => {
    const settings = { id: newId(), storage };
    const before = await messenger(settings);
    await before.begin('one');
    const second = await before.begin('two');
    await before.begin('three');
    before.element.openConversation(second);
    await before.leave();

    const chat = await messenger(settings);
    chat.element.send('more');
    await chat.expectMessages('two', 'Re: two', 'more', 'Re: more');
    await chat.expectTitles('two', 'three', 'one');
    expect(chat.frames.map(({ text }) => text)).toEqual(['more']);
  },
);

it('makes the conversation of a widget without a list the first entry', async () => {
  const id = newId();
  const before = await messenger({ id, conversations: 'one' });
  before.element.send('from before');
  await before.expectMessages('from before', 'Re: from before');
  expect(await before.element.listConversations()).toEqual([]);
  expect(before.events.at(-1).message).toContain('conversations="many"');
  await before.leave();

  const chat = await messenger({ id });
  await chat.begin('new');
  await chat.expectTitles('new', 'from before');
});

it('lets a reply arrive in its own conversation while another is on show, and counts it', async () => {
  const chat = await messenger();
  await chat.begin('one');
  const slow = await chat.begin('…think');
  chat.connections.get(slow).receive({ id: 'r', delta: 'Forty' });
  // More than stay connected when they are idle.
  for (const text of ['a', 'b', 'c', 'd']) await chat.begin(text);
  chat.connections.get(slow).receive([
    { id: 'r', delta: '-two' },
    { id: 'r', done: true },
  ]);

  await chat.press('[part~=back]', 'Back. Unread: 1');
  expect(chat.events.at(-1)).toEqual({ name: 'unread', count: 1 });
  expect(wordsOf(await chat.find('[part~=conversation]', '…think'))).toMatch(
    /Forty-two.*Unread: 1/,
  );
  await chat.press('[part~=conversation]', '…think');
  await chat.expectMessages('…think', 'Forty-two');
  expect(chat.events.filter(({ name }) => name === 'unread').at(-1).count).toBe(0);
});

it('renames and deletes by keyboard, and leaves nothing of a deleted one', async () => {
  const id = newId();
  const chat = await messenger({ id });
  const ids = [await chat.begin('oldest'), await chat.begin('middle'), await chat.begin('newest')];
  await chat.press('[part~=back]');
  const choose = async (title: string, keys: string) => {
    (await chat.find('.options', title)).focus();
    await userEvent.keyboard('{Enter}');
    await chat.find('.menu');
    await userEvent.keyboard(keys);
  };

  await choose('newest', '{Enter}<b>Fern</b>{Enter}');
  await chat.expectTitles('<b>Fern</b>', 'middle', 'oldest');
  expect(chat.focused().ariaLabel).toBe('Options: <b>Fern</b>');
  await choose('Fern', '{Enter}never{Escape}');
  await choose('middle', '{ArrowDown}{Enter}{Enter}');
  await chat.expectTitles('<b>Fern</b>', 'middle', 'oldest');

  await choose('middle', '{ArrowDown}{Enter}{ArrowDown}{Enter}');
  expect(chat.focused().dataset.id).toBe(ids[0]);
  await choose('oldest', '{ArrowDown}{Enter}{ArrowDown}{Enter}');
  await chat.expectTitles('<b>Fern</b>');
  await expect
    .poll(() => storedText(id))
    .not.toMatch(new RegExp(`middle|oldest|${ids[0]}|${ids[1]}`));
});

it('deletes the conversation on show from its menu, and goes back to an empty list', async () => {
  const chat = await messenger();
  await chat.begin('only');
  await chat.press('.options');
  await chat.press('.menu-item', 'Delete');
  await chat.press('.menu-item.danger');
  await chat.find('.empty', 'No conversations yet');
  await chat.press('[part~=new-conversation]');
  chat.element.send('again');
  await chat.expectMessages('again', 'Re: again');
  await chat.expectTitles('again');
});

it('marks an ended conversation, and keeps it when the visitor begins the next', async () => {
  const chat = await messenger();
  const id = await chat.begin('bye');
  chat.connections.get(id).receive({
    text: 'closed',
    sender: 'system',
    attributes: { subtype: 'info', messagelabel: { key: 'CHAT_CLOSED' } },
  });
  await chat.press('[part~=new-conversation]');
  await chat.expectMessages();
  await chat.press('[part~=back]');
  expect(wordsOf(await chat.find('[part~=conversation][data-ended]'))).toMatch(/bye.*Ended/);
  // One in which the visitor has said nothing is used again.
  await chat.press('[part~=new-conversation]');
  await chat.expectTitles('', 'bye');
});

it.each([
  ['one', '.ended'],
  ['many', '[part~=new-conversation]'],
])('with %s, keeps what was being written at the end for the next chat', async (how, next) => {
  const settings = { id: newId(), conversations: how };
  const before = await messenger(settings);
  before.element.send('bye');
  await before.expectMessages('bye', 'Re: bye');
  await userEvent.fill(await before.find('[part~=input]'), 'One more thing');
  before.element.receive({ control: 'end' });
  await before.press(next);
  await before.expectMessages();
  expect((await before.find<HTMLInputElement>('[part~=input]')).value).toBe('One more thing');
  await expect.poll(() => before.frames.filter(({ text }) => text === 'start')).toHaveLength(2);
  await before.leave();

  const chat = await messenger(settings);
  await expect.poll(() => chat.all('[part~=input]')[0]?.['value']).toBe('One more thing');
});

it('quotes the last words in a row, and not a request for a rating', async () => {
  const chat = await messenger();
  await chat.begin('thanks');
  chat.element.receive({ control: 'rating' });
  await chat.find('.rating');
  expect(await chat.element.listConversations()).toMatchObject([{ preview: 'Re: thanks' }]);
});

it('shows all of the last row’s menu, also once it asks its question', async () => {
  const chat = await messenger();
  for (const text of ['one', 'two', 'three']) await chat.begin(text);
  chat.element.style.height = '340px';
  await chat.press('[part~=back]');
  const hidden = () =>
    chat.all('.menu')[0].getBoundingClientRect().bottom -
    chat.all('.screen-scroller')[0].getBoundingClientRect().bottom;
  await chat.press('.options', 'one');
  await chat.press('.menu-item', 'Delete');
  await chat.find('#confirm');
  expect(hidden()).toBeLessThanOrEqual(0);
});

it('forgets the pre-chat answers with the last conversation', async () => {
  const id = newId();
  const chat = await messenger({ id, 'pre-chat': '' });
  const answers = async () => {
    await chat.find('.pre-chat input');
    return chat.all<HTMLInputElement>('.pre-chat input').map(({ value }) => value);
  };
  const deleteFirstRow = async () => {
    await chat.press('.options', 'Options:');
    await chat.press('.menu-item', 'Delete');
    await chat.press('.menu-item.danger');
  };
  await answers();
  const [name, email] = chat.all('.pre-chat input');
  await userEvent.fill(name, 'Ann');
  await userEvent.fill(email, 'ann@example.com');
  await userEvent.keyboard('{Enter}');
  chat.element.send('hello');
  await chat.expectMessages('hello', 'Re: hello');
  await chat.press('[part~=back]');
  await chat.press('[part~=new-conversation]');
  await expect.poll(answers).toEqual(['Ann', 'ann@example.com']);

  await chat.press('[part~=back]');
  await deleteFirstRow();
  await chat.press('[part~=new-conversation]');
  expect(await answers()).toEqual(['', '']);
  await expect.poll(() => storedText(id)).not.toContain('ann@example.com');
});

it('tells every conversation who the visitor is, and shows another visitor none', async () => {
  const chat = await messenger({ storage: 'none' });
  chat.element.identify({ id: 'ann', name: 'Ann' });
  await chat.begin('one');
  await chat.begin('two');
  expect(JSON.stringify(chat.frames.at(-1))).toContain('Ann');
  chat.element.identify({ id: 'bob', name: 'Bob' });
  await chat.begin('three');
  expect((await chat.element.listConversations()).flatMap(({ title }) => title || [])).toEqual([
    'three',
  ]);
  expect(JSON.stringify(chat.frames.at(-1))).toContain('Bob');
});

it('drops what one visitor asked before the list had loaded, when they sign out', async () => {
  const chat = await messenger({ start: 'off' });
  // The session adds its style sheet as it starts.
  await vi.waitUntil(() => chat.element.shadowRoot!.adoptedStyleSheets[1], {
    interval: 0,
    timeout: 15_000,
  });
  chat.element.send('mine');
  chat.element.reset();
  await chat.begin('yours');
  expect(chat.frames.map(({ text }) => text)).toEqual(['yours']);
});

it('hears of a sign-out in another tab also when that tab’s deletions reach it first', async () => {
  const id = newId();
  const chat = await messenger({ id });
  await chat.begin('one');
  await chat.begin('two');
  const keys = Object.keys(localStorage).filter(
    (key) => key.includes(id) && key.includes(':list:'),
  );
  const store = (key: string, value?: string) => {
    if (value) localStorage.setItem(key, value);
    else localStorage.removeItem(key);
    dispatchEvent(new StorageEvent('storage', { key }));
  };
  for (const key of keys) store(key);
  store(keys[0].replace(/list:.*/, 'signed-out'), `${Date.now()}`);
  await chat.find('[part~=input]');
  await chat.begin('three');
  expect(await storedText(id)).toContain('"title\\":\\"three');
});

it('keeps a sensitive message out of the list', async () => {
  const id = newId();
  const chat = await messenger({ id });
  await chat.begin('one');
  const second = await chat.begin('pin');
  chat.connections.get(second).receive({
    type: 'application/vnd.lime.sensitive+json',
    content: { type: 'text/plain', value: 'code 4711-x' },
  });
  await chat.find('.bubble', '4711-x');
  expect((await chat.element.listConversations())[0].preview).toBe('Re: pin');
  expect(await storedText(id)).not.toContain('4711-x');
});

it('forgets a conversation after history-days, and names an id that it does not know', async () => {
  const id = newId();
  const before = await messenger({ id });
  await before.begin('one');
  const old = await before.begin('stale');
  await before.leave();
  vi.setSystemTime(Date.now() + 31 * 86_400_000);
  try {
    const chat = await messenger({ id, home: '' });
    await chat.expectTitles();
    chat.element.openConversation(old);
    expect(chat.events.at(-1).message).toContain(`but got ${old}`);
    await expect.poll(() => storedText(id)).not.toContain('stale');
  } finally {
    vi.useRealTimers();
  }
});

it('lists 500 conversations without opening one, and comes back to the row that was pressed', async () => {
  const id = newId();
  const before = await messenger({ id, home: '' });
  await before.begin('one');
  await before.press('[part~=back]');
  await before.leave();
  const key = Object.keys(localStorage).find(
    (name) => name.includes(id) && name.endsWith('summary:'),
  );
  for (let n = 1; n < 500; n++) {
    const value = {
      id: `c${n}`,
      title: `Chat ${n}.`,
      time: Date.now() - 2e8 - n,
      unread: 0,
      started: true,
    };
    localStorage.setItem(`${key}~c${n}:`, JSON.stringify({ epoch: 0, value }));
  }
  localStorage.setItem(`${key}~damaged:`, '{"value":{"id":');
  const reads = vi.spyOn(IDBObjectStore.prototype, 'getAll');

  const chat = await messenger({ id, home: '' });
  await chat.press('.see-all');
  expect(reads).toHaveBeenCalledTimes(1);
  reads.mockRestore();
  expect(chat.rows()).toHaveLength(40);
  const scrollToEnd = () => (chat.all('.screen-scroller')[0].scrollTop = 1e6);
  await vi.waitUntil(() => scrollToEnd() && chat.all('[part~=conversation]').length === 500, {
    timeout: 15_000,
    interval: 10,
  });
  await chat.press('[part~=conversation]', 'Chat 499.');
  await chat.press('[part~=back]');
  expect(chat.focused().dataset.id).toBe('c499');
  expect(chat.focused().getBoundingClientRect().bottom).toBeLessThan(700);
  chat.element.reset();
});
