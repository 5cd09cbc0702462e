import { htmlPage, tag } from '../../support/site.js';
import { anotherTab, chatOn, expect, sent, test } from './fixtures.js';

test('C5 tabs that open together share one start, and show what each one sends', async ({
  page,
  context,
  site,
  chat,
  server,
}) => {
  const url = site.serve('/', htmlPage(tag({ open: '', greeting: 'Hi', endpoint: server.ws })));
  const pages = [page, await context.newPage()];
  const other = chatOn(pages[1]);
  await Promise.all(pages.map((each) => each.goto(url)));
  await chat.reply('echo start');
  await chat.say('left');
  await other.reply('echo left');
  await other.say('right');
  const all = ['Hi', 'echo start', sent('left'), 'echo left', sent('right'), 'echo right'];
  for (const each of [chat, other]) await expect(each).toHaveTranscript(all);
  await expect.poll(() => server.sockets.size).toBe(1);

  await Promise.all(pages.map((each) => each.reload()));
  for (const each of [chat, other]) await expect(each).toHaveTranscript(all);
  expect(server.heard()).toEqual(['start', 'left', 'right']);

  await pages[1].evaluate(() => Tessera('reset'));
  for (const each of [chat, other]) await expect(each).toHaveTranscript(['Hi', 'echo start']);
});

test('the chat carries on whichever tab closes or crashes', async ({
  page,
  context,
  load,
  chat,
  server,
}) => {
  await load({ open: '', endpoint: server.ws });
  await chat.reply('echo start');
  const second = await anotherTab(page);
  await second.chat.reply('echo start');
  await second.tab.close();
  await chat.say('one');
  await chat.reply('echo one');

  const third = await anotherTab(page);
  await third.chat.reply('echo one');
  await page.close();
  await third.chat.say('two');
  await third.chat.reply('echo two');

  const fourth = await anotherTab(third.tab);
  await fourth.chat.reply('echo two');
  const connections = server.urls.length;
  const devtools = await context.newCDPSession(third.tab);
  devtools.send('Page.crash').catch(() => {});
  // With no word from the visitor, the last tab takes the connection over.
  await expect.poll(() => server.urls.length).toBe(connections + 1);
  server.broadcast('Still there?');
  await expect(fourth.chat).toContainMessages([sent('one'), sent('two'), 'Still there?']);
  expect(server.heard()).toEqual(['start', 'one', 'two']);
});

test('H18 a plain http: page starts and sends, in two tabs', async ({ page, site, chat, bot }) => {
  site.serve('/', htmlPage(tag({ open: '', endpoint: '/bot' })));
  // Loopback counts as secure, so the site is given a name that does not.
  const origin = site.url.replace('127.0.0.1', 'shop.test');
  await bot.listen(`${origin}/bot`);
  bot.answer(({ text }) => `echo ${text}`);
  await page.goto(origin);
  expect(await page.evaluate(() => 'randomUUID' in crypto || 'locks' in navigator)).toBe(false);
  await chat.reply('echo start');
  const other = await anotherTab(page);
  await other.chat.say('Hi');
  await expect(chat).toHaveTranscript(['echo start', sent('Hi'), 'echo Hi']);
  await page.close();
  await other.chat.say('Alone');
  await other.chat.reply('echo Alone');
  expect(bot.received.map(({ text }) => text)).toEqual(['start', 'Hi', 'Alone']);
  expect(bot.received[0].conversationId).toMatch(/^[\da-f]{32}$/);
});
