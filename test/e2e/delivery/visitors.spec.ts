import type { Page } from '@playwright/test';
import { htmlPage, tag } from '../../support/site.js';
import { anotherTab, chatOn, expect, quiet, sent, storedText, test } from './fixtures.js';

const signIn = (page: Page, token: string) =>
  page.evaluate((token) => Tessera('set', { token, headers: { authorization: token } }), token);

for (const transport of ['http', 'ws'] as const) {
  test(`a message goes with the token of its own tab, and a signed-out one with none, over ${transport}`, async ({
    page,
    load,
    chat,
    server,
  }) => {
    const heard: string[] = [];
    server.handlers.post = ({ text }, response, { headers }) => {
      heard.push(`${text} ${headers.authorization}`);
      response.end(`echo ${text}`);
    };
    server.handlers.frame = ({ text, token }, socket) => {
      heard.push(`${text} ${token}`);
      socket.send(`echo ${text}`);
    };
    await load({ open: '', endpoint: server[transport] });
    await chat.reply('echo start');
    await signIn(page, 'token-ann');
    const other = await anotherTab(page);
    await signIn(other.tab, 'token-ann-2');
    await chat.say('one');
    await other.chat.reply('echo one');
    await other.chat.say('two');
    await chat.reply('echo two');

    await other.tab.evaluate(() => Tessera('reset'));
    await expect(chat).toHaveTranscript([]);
    await signIn(other.tab, 'token-ben');
    await other.chat.say('three');
    await other.chat.reply('echo three');
    await chat.say('four');
    await chat.reply('echo four');
    expect(heard).toEqual([
      'start undefined',
      'one token-ann',
      'two token-ann-2',
      'start token-ben',
      'three token-ben',
      'four undefined',
    ]);
    expect(await storedText(page)).not.toContain('token-');
  });
}

test.describe('signing out on a page that leaves at once', () => {
  const head = `<script src="/tessera/tessera.js" data-endpoint="/bot"></script>`;
  const cases = {
    'reset()': { body: head, call: `Tessera('reset')` },
    'identify() of another user': { body: head, call: `Tessera('identify', { id: 8 })` },
    'reset() before there is a widget': { head, call: `Tessera('reset')` },
    'reset() with storage full': { body: head, call: `Tessera('reset')`, full: true },
  };
  for (const [name, { head, body, call, full }] of Object.entries(cases)) {
    test(`by ${name} leaves the next person nothing`, async ({
      page,
      context,
      site,
      load,
      chat,
      bot,
    }) => {
      await bot.listen(`${site.url}/bot`);
      bot.answer(({ text }) => `echo ${text}`);
      const url = await load({ ...quiet, endpoint: '/bot' });
      await chat.say('My address');
      await chat.reply('echo My address');
      await page.evaluate(() => Tessera('identify', { id: 7, email: 'ann@shop.test' }));
      await expect.poll(() => storedText(page)).toMatch(/identity[^}]*ann@shop/);

      await page.goto(site.serve('/bye', htmlPage('Bye')));
      if (full) {
        const devtools = await context.newCDPSession(page);
        await devtools.send('Storage.overrideQuotaForOrigin', { origin: site.url, quotaSize: 1 });
        await page.addInitScript(() => {
          Storage.prototype.setItem = () => {
            throw new DOMException('Full', 'QuotaExceededError');
          };
        });
      }
      // The panel's code never arrives on that page.
      await page.route('**/chunks/**', () => {});
      const leave = `<script>${call}; location.replace('/bye')</script>`;
      const out = site.serve(
        '/out',
        htmlPage(body ? body + leave : '', { head: head ? head + leave : '' }),
      );
      await page.goto(out, { waitUntil: 'commit' });
      await page.waitForURL('**/bye');
      await page.unroute('**/chunks/**');

      await page.goto(url);
      await chat.say('Hi');
      await expect(chat).toHaveTranscript([sent('Hi'), 'echo Hi']);
      const traces = new RegExp(`My address|ann@shop|${bot.received[0].conversationId}`);
      expect(JSON.stringify(bot.received.at(-1))).not.toMatch(traces);
      await expect.poll(() => storedText(page)).not.toMatch(traces);
    });
  }
});

test('reset() reaches every tab with storage="session", also one that is on another page', async ({
  page,
  site,
  load,
  chat,
  server,
}) => {
  const url = await load({ ...quiet, storage: 'session', endpoint: server.http });
  const [second, third] = [await anotherTab(page), await anotherTab(page)];
  for (const each of [chat, second.chat, third.chat]) {
    await each.say('Mine');
    await each.reply('echo Mine');
  }
  await third.tab.goto(site.serve('/plain', htmlPage('No widget')));
  await page.evaluate(() => Tessera('reset'));
  await expect(second.chat).toHaveTranscript([]);
  await third.tab.goto(url);
  await third.chat.say('Hi');
  await expect(third.chat).toHaveTranscript(['Hi', 'echo Hi']);
  for (const tab of [page, second.tab, third.tab])
    expect(await storedText(tab)).not.toContain('Mine');
});

test('a pre-chat form holds the page’s message, and Start over forgets what was typed into it', async ({
  page,
  load,
  chat,
  bot,
}) => {
  const fields = [
    { name: 'email', label: 'Email', mandatory: true },
    { name: 'consent', type: 'checkbox', label: 'I agree', mandatory: true },
  ];
  bot.answer(({ text }) => `echo ${text}`);
  await load({ 'pre-chat': JSON.stringify(fields) });
  await page.waitForFunction(() => window.Tessera);
  await page.evaluate(() => (Tessera('identify', { name: 'Ann' }), Tessera('send', 'hi')));
  await chat.open();
  await chat.fill({ Email: 'ann@shop.test', 'I agree': true });
  expect(bot.received).toEqual([]);
  await chat.submit();
  await chat.reply('echo hi');
  expect(bot.received.map(({ text }) => text)).toEqual(['start', 'hi']);

  await page.getByRole('button', { name: 'Options' }).click();
  const startOver = page.getByRole('button', { name: 'Start over' });
  await startOver.click();
  await page.getByText('Delete this conversation?').waitFor();
  await startOver.press('Enter');
  await expect(page.getByLabel('Email')).toHaveValue('');
  await expect.poll(() => storedText(page)).not.toContain('ann@shop');
  expect(await storedText(page)).toContain('Ann');
});

test('a draft belongs to its tab, also when the tab is duplicated', async ({
  page,
  context,
  load,
  chat,
  server,
}) => {
  await load({ ...quiet, endpoint: server.http });
  await chat.say('Hi');
  await chat.part('input').fill('Half a tho');
  // A tab that the page opens gets a copy of its sessionStorage, as a duplicate does.
  const [copy] = await Promise.all([
    context.waitForEvent('page'),
    page.evaluate(() => void open(location.href)),
  ]);
  const other = chatOn(copy);
  await other.reply('echo Hi');
  await expect(other.part('input')).toHaveValue('');
  await other.say('Mine');
  await chat.reply('echo Mine');
  await page.reload();
  await expect(chat.part('input')).toHaveValue('Half a tho');
});

test('the chat works, in two tabs, where BroadcastChannel and Web Locks throw', async ({
  page,
  context,
  site,
  chat,
  server,
}) => {
  await context.addInitScript(() => {
    const denied = () => {
      throw new DOMException('The operation is insecure.', 'SecurityError');
    };
    window.BroadcastChannel = function () {
      denied();
    };
    Object.defineProperty(navigator, 'locks', { get: denied });
  });
  await page.goto(site.serve('/', htmlPage(tag({ ...quiet, endpoint: server.http }))));
  await chat.say('one');
  await chat.reply('echo one');
  const other = await anotherTab(page);
  await other.chat.say('two');
  await expect(other.chat).toHaveTranscript([sent('one'), 'echo one', sent('two'), 'echo two']);
});

test('a leading tab whose thread blocks loses no message, and follows on afterwards', async ({
  page,
  load,
  chat,
  server,
}) => {
  await load({ ...quiet, endpoint: server.http });
  await chat.say('Hi');
  const other = await anotherTab(page);
  await other.chat.reply('echo Hi');
  // Longer than both the wait for a leader and the wait for storage.
  const blocked = page.evaluate(async () => {
    Tessera('send', 'm1');
    await new Promise((resolve) => setTimeout(resolve));
    for (const end = Date.now() + 6500; Date.now() < end;);
  });
  await other.chat.say('m2');
  await blocked;
  for (const each of [chat, other.chat])
    for (const text of ['m1', 'm2'])
      await expect(each).toContainMessages([sent(text), `echo ${text}`]);
  await other.chat.say('m3');
  await expect(chat).toContainMessages([sent('m3'), 'echo m3']);
  expect(server.heard().sort()).toEqual(['Hi', 'm1', 'm2', 'm3']);
});
