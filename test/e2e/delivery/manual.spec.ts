import { examplesIn } from '../../support/manual.js';
import { htmlPage } from '../../support/site.js';
import { expect, quiet, sent, storedBy, test } from './fixtures.js';

test('the tag in the manual keeps two messages, for one tab', async ({ page, site, chat, bot }) => {
  await bot.listen(`${site.url}/bot`);
  bot.answer(({ text }) => `echo ${text}`);
  await page.goto(site.serve('/', htmlPage(examplesIn('delivery', 'html')[0])));
  await chat.open();
  await chat.reply('echo start');
  await chat.say('Hi');
  await chat.reply('echo Hi');
  await page.reload();
  await expect(chat).toHaveTranscript([sent('Hi'), 'echo Hi']);
  const { databases, local } = await storedBy(page);
  expect([databases, local]).toEqual([{}, {}]);
});

test('the exchange in the manual happens as written', async ({ load, chat, server }) => {
  server.handlers.frame = undefined;
  await load({ ...quiet, endpoint: server.ws });
  let read = 0;
  let id: string | undefined;
  for (const line of examplesIn('server-frames', 'text')[0].split('\n')) {
    if (line === '(drop)') {
      await expect(chat).toContainMessages(['Hel']);
      server.drop();
      await expect.poll(() => server.urls.length).toBe(2);
    } else if (line.startsWith('server')) {
      await expect.poll(() => server.sockets.size).toBe(1);
      server.broadcast(line.slice(7).replace('<id>', id!));
    } else {
      if (!id && line.includes('<id>')) {
        await chat.reply('Welcome');
        await chat.say('Hi');
      }
      const frame = await expect
        .poll(() => server.frames.length)
        .toBeGreaterThan(read)
        .then(() => server.frames[read++]);
      id ??= frame.id;
      expect(frame).toMatchObject(JSON.parse(line.slice(7).replace('<id>', id!)));
    }
  }
  await expect(chat).toHaveTranscript(['Welcome', sent('Hi'), /^Hello$/]);
});
