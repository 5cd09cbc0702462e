import { readFileSync } from 'node:fs';
import { htmlPage, tag } from '../../support/site.js';
import { chatOn, expect, quiet, sent, store, storedBy, storedText, test } from './fixtures.js';

const DAY_MS = 86_400_000;
const echo = ({ text }: { text?: string }) => `echo ${text}`;

test.beforeEach(({ bot }) => bot.answer(echo));

test('history, draft, open state and unread count outlive the page', async ({
  page,
  site,
  load,
  chat,
  server,
}) => {
  await load({ endpoint: server.ws });
  await chat.open();
  await chat.reply('echo start');
  await chat.say('Hi');
  await chat.reply('echo Hi');
  await chat.part('input').fill('Half a tho');
  await page.goto(site.serve('/ferns', htmlPage(tag({ endpoint: server.ws }))));
  await expect(chat.part('input')).toHaveValue('Half a tho');
  await expect(chat).toHaveTranscript(['echo start', sent('Hi'), 'echo Hi']);

  await expect.poll(() => server.urls.length).toBe(2);
  await chat.close();
  await page.reload();
  await expect.poll(() => server.urls.length).toBe(3);
  server.broadcast('["One","Two"]');
  server.broadcast('Three');
  await expect(chat.part('badge')).toHaveText('3');
  await page.goBack();
  await expect(chat.part('badge')).toHaveText('3');
  await expect(chat.part('panel')).toBeHidden();
  await chat.open();
  await expect(chat).toContainMessages(['echo Hi', 'One', 'Two', 'Three']);
  await chat.close();
  await expect(chat.part('badge')).toBeHidden();
  expect(server.heard()).toEqual(['start', 'Hi']);
});

test('the owner sets how many messages are kept, and for how long', async ({
  page,
  load,
  chat,
  bot,
}) => {
  const now = Date.now();
  await page.clock.setFixedTime(now);
  await load({ ...quiet, 'history-limit': '3', 'history-days': '2' });
  for (const text of ['acer', 'birch']) {
    await chat.say(text);
    await chat.reply(text);
  }
  await page.clock.setFixedTime(now + 1.9 * DAY_MS);
  await page.reload();
  await expect(chat).toHaveTranscript(['echo acer', 'birch', 'echo birch']);

  await page.clock.setFixedTime(now + 2.1 * DAY_MS);
  await page.reload();
  await chat.say('cedar');
  await expect(chat).toHaveTranscript(['cedar', 'echo cedar']);
  await expect.poll(() => storedText(page)).not.toMatch(/acer|birch/);
  expect(bot.received[2].conversationId).not.toBe(bot.received[0].conversationId);
});

test.describe('format 1', () => {
  const saved = JSON.parse(readFileSync(new URL('format-1.json', import.meta.url), 'utf8'));
  const records = Object.fromEntries(
    Object.entries(saved.records).map(([name, value]) => [name, JSON.stringify(value)]),
  );

  test.beforeEach(async ({ page, site, bot }) => {
    await bot.listen(`${site.url}/bot`);
    await page.clock.setFixedTime(saved.records.time);
    await page.goto(site.serve('/blank', htmlPage('')));
    await page.evaluate((local) => Object.assign(localStorage, local), saved.localStorage);
  });

  test('keeps opening, with its outbox and what its last tab left', async ({
    page,
    load,
    chat,
    bot,
  }) => {
    await store(page, saved.database, { ...records, lease: saved.lease });
    await load({ endpoint: '/bot' });
    await expect(chat).toHaveTranscript([
      { text: 'Welcome to Fernhill', buttons: ['Ferns'] },
      sent('Do you deliver?'),
      'Within two days',
      sent('Typed offline'),
      sent('Typed while leaving'),
      'echo Typed offline',
      'echo Typed while leaving',
    ]);
    await expect(chat.part('input')).toHaveValue('Half a tho');
    const { conversationId } = saved.records;
    expect(bot.received).toMatchObject([
      { id: 'tab-4', conversationId, attributes: { userFullname: 'Ada' } },
      { id: 'tab-6', conversationId },
    ]);
    await bot.push([{ id: 'welcome', text: 'Seen before' }, { text: 'New' }]);
    await chat.reply('New');
    await expect(chat.part('log')).not.toContainText('Seen before');
  });

  test('loses only the records that are damaged', async ({ page, load, chat }) => {
    const damaged = { 'message:2': '[{"id":"tab-2","fr', visitor: new Date(), unread: '"many"' };
    await store(page, saved.database, { ...records, ...damaged, lease: saved.lease });
    await load({ endpoint: '/bot' });
    await expect(chat).toContainMessages(['Welcome', 'Within two days', sent('Typed offline')]);
    await expect(chat.part('log')).not.toContainText('Do you deliver?');
    await expect(chat.part('input')).toHaveValue('Half a tho');
  });
});

test('a database of a later format is left alone', async ({ page, site, load, chat, bot }) => {
  await bot.listen(`${site.url}/bot`);
  await page.goto(site.serve('/blank', htmlPage('')));
  const name = 'tessera:/bot||||||0';
  await page.evaluate(
    (name) =>
      new Promise((resolve) => {
        const opening = indexedDB.open(name, 2);
        opening.onupgradeneeded = () => opening.result.createObjectStore('records').put('x', 'new');
        opening.onsuccess = () => resolve(opening.result.close());
      }),
    name,
  );
  await load({ ...quiet, endpoint: '/bot' });
  await chat.say('Hi');
  await chat.reply('echo Hi');
  expect((await storedBy(page)).databases).toEqual({ [name]: { new: 'x' } });
});

test('H14 the chat works from memory when reading storage throws', async ({ page, load, chat }) => {
  await page.addInitScript(() => {
    for (const name of ['localStorage', 'sessionStorage', 'indexedDB']) {
      Object.defineProperty(window, name, {
        get() {
          throw new DOMException('Access is denied', 'SecurityError');
        },
      });
    }
  });
  await load();
  await chat.open();
  await chat.reply('echo start');
  await chat.say('Hi');
  await expect(chat).toHaveTranscript(['echo start', sent('Hi'), 'echo Hi']);
});

test('the chat goes on when storage is full', async ({ page, context, site, load, chat, bot }) => {
  const devtools = await context.newCDPSession(page);
  await devtools.send('Storage.overrideQuotaForOrigin', { origin: site.url, quotaSize: 1 });
  await load(quiet);
  await chat.say('Hi');
  await expect(chat).toHaveTranscript([sent('Hi'), 'echo Hi']);
  expect(bot.received).toHaveLength(1);
  await devtools.send('Storage.overrideQuotaForOrigin', { origin: site.url });
  expect(await storedText(page)).not.toContain('echo Hi');
});

test('storage="none" stores nothing', async ({ page, load, chat }) => {
  await load({ ...quiet, storage: 'none' });
  await chat.say('Hi');
  await chat.reply('echo Hi');
  await page.reload();
  await chat.open();
  expect(await storedBy(page)).toEqual({ databases: {}, local: {}, session: {} });
});

test('two widgets, or two endpoints, never share a history', async ({ page, site, bot }) => {
  await bot.listen(`${site.url}/bot/*`);
  const widgets = ['sales', 'sales', 'help'].map(
    (name) => `<tessera-chat mode="inline" start="off" endpoint="/bot/${name}"></tessera-chat>`,
  );
  await page.goto(site.serve('/', htmlPage(widgets.join('') + tag())));
  const chats = widgets.map((_, at) => chatOn(page.locator('tessera-chat').nth(at)));
  for (const [at, chat] of chats.entries()) {
    await chat.say(`Widget ${at}`);
    await chat.reply();
  }
  await page.reload();
  for (const [at, chat] of chats.entries()) {
    await expect(chat).toHaveTranscript([`Widget ${at}`, `echo Widget ${at}`]);
  }
  expect(new Set(bot.received.map(({ conversationId }) => conversationId)).size).toBe(3);
});

test('C11 reset() leaves nothing, also when the page goes at once', async ({
  page,
  load,
  chat,
  bot,
}) => {
  await load(quiet);
  await page.evaluate(() => Tessera('identify', { id: 7, name: 'Ada Fern' }));
  await chat.say('My address');
  await chat.reply();
  await chat.part('input').fill('My draft');
  const [{ conversationId }] = bot.received;
  const reloaded = page.waitForEvent('load');
  await page.evaluate(() => (Tessera('reset'), location.reload()));
  await reloaded;
  await chat.open();
  await expect(chat.part('input')).toHaveValue('');
  await chat.say('Hi');
  await expect(chat).toHaveTranscript(['Hi', 'echo Hi']);
  const traces = new RegExp(`${conversationId}|Ada Fern|My address|My draft`);
  await expect.poll(() => storedText(page)).not.toMatch(traces);
  expect(JSON.stringify(bot.received[1])).not.toMatch(traces);
});

test('identify() keeps the chat of the same visitor, and never shows it to another', async ({
  page,
  load,
  chat,
}) => {
  const as = (visitor) => ({
    head: `<script>Tessera = { q: [['identify', ${JSON.stringify(visitor)}]] }</script>`,
  });
  await load(quiet, as({ id: 7, name: 'Ada Fern' }));
  await chat.say('My address');
  await chat.reply();
  await load(quiet, as({ id: '7' }));
  await expect(chat).toHaveTranscript(['My address', 'echo My address']);

  await load(quiet, as({ id: 8 }));
  await chat.open();
  expect(await chat.transcript()).toEqual([]);
  await expect.poll(() => storedText(page)).not.toMatch(/Ada Fern|My address/);
});

test('sensitive messages, and the answers to them, are never written', async ({
  page,
  load,
  chat,
  bot,
}) => {
  const written: string[] = [];
  await page.exposeFunction('wrote', (value: string) => written.push(value));
  await page.addInitScript(() => {
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = function (value, key) {
      window.wrote(value);
      return put.call(this, value, key);
    };
  });
  const lime = (name: string) => `application/vnd.lime.${name}+json`;
  const select = { text: 'Card SECRET-1?', options: [{ text: 'Use SECRET-2' }] };
  const validation = { rule: 'type', type: lime('sensitive') };
  const label = { type: 'text/plain', value: 'Your PIN?' };
  const replies = [
    { id: 'card', type: lime('sensitive'), content: { type: lime('select'), value: select } },
    { id: 'pin', type: lime('input'), content: { label, validation } },
    'Paid',
  ];
  bot.answer(() => replies.shift());
  await load({ open: '' });
  await chat.press('Use SECRET-2');
  await chat.reply('Your PIN?');
  await chat.say('SECRET-3');
  await expect(chat).toHaveTranscript(['SECRET-1', 'SECRET-2', 'Your PIN?', '••••••', 'Paid']);
  expect(JSON.stringify(bot.received)).toMatch(/SECRET-2.*SECRET-3/);
  await expect.poll(() => written.join()).toContain('Paid');

  await page.reload();
  await expect(chat).toHaveTranscript(['Your PIN?', 'Paid']);
  expect(written.join() + (await storedText(page))).not.toContain('SECRET');
});

for (const transport of ['http', 'ws'] as const) {
  test(`C3 what is typed offline leaves once and in order from a later page, over ${transport}`, async ({
    page,
    context,
    site,
    load,
    chat,
    server,
  }) => {
    // Offline, the browser's cache has only the files that it fetched before.
    site.server.prependListener('request', (_, response) =>
      response.setHeader('cache-control', 'max-age=600'),
    );
    const url = await load({ open: '', endpoint: server[transport] });
    await chat.reply('echo start');
    await context.setOffline(true);
    await chat.say('one');
    await chat.say('two');
    await expect(chat.part('status')).toContainText('Offline');
    await page.goto('about:blank');
    await page.goto(url);
    await chat.say('three');
    const texts = ['one', 'two', 'three'];
    await expect(chat).toContainMessages(texts.map((text) => ({ text, status: 'sending' })));

    await context.setOffline(false);
    await expect(chat).toContainMessages(texts.map(sent));
    await chat.reply('echo three');
    expect(server.heard()).toEqual(['start', ...texts]);
  });
}

test('a page that leaves during an offline retry does not put the message in doubt', async ({
  page,
  context,
  load,
  chat,
  server,
}) => {
  const url = await load({ open: '', endpoint: server.http });
  await chat.reply('echo start');
  await context.setOffline(true);
  // The first try fails. The second is held, where a real one fails within milliseconds.
  await page.evaluate(() => {
    const { fetch } = window;
    window.tries = 0;
    window.fetch = (...request) => (++window.tries > 1 ? new Promise(() => {}) : fetch(...request));
  });
  await chat.say('one');
  await expect(chat.part('status')).toContainText('Offline');
  await expect.poll(() => page.evaluate('tries')).toBe(2);
  await page.goto('about:blank');
  await context.setOffline(false);
  await page.goto(url);
  await expect(chat).toContainMessages([sent('one')]);
  expect(server.heard()).toEqual(['start', 'one']);
});

test('a message sent before storage has opened comes after the greeting and the start', async ({
  page,
  load,
  chat,
  bot,
}) => {
  await page.addInitScript(() => {
    const released = new Promise((resolve) => (window.release = resolve));
    Object.defineProperty(IDBOpenDBRequest.prototype, 'onsuccess', {
      set(listener) {
        this.addEventListener('success', () => released.then(listener));
      },
    });
  });
  await load({ open: '', greeting: 'Welcome' });
  await chat.say('Hi');
  await page.evaluate('release()');
  await bot.heard('Hi');
  expect(bot.received.map(({ text }) => text)).toEqual(['start', 'Hi']);
  await expect(chat).toHaveTranscript(['Welcome', 'Hi', 'echo start', 'echo Hi']);
});
