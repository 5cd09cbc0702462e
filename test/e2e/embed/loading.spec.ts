import { readFile, writeFile } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { expect, test } from '../../support/fixtures.js';
import { htmlPage, startSite, tag } from '../../support/site.js';

const markdownReply = {
  text: '## Care\n- Water **weekly**\n- See [the guide](/guide)\n\n> Never use `bleach`.',
  senderFullname: 'Fern',
  attributes: { attachment: { type: 'template', buttons: [{ type: 'text', value: 'More' }] } },
};

for (const scheme of ['http', 'ws']) {
  test(`a visitor downloads 6 KB closed and 72 KB open, over ${scheme}`, async ({
    page,
    site,
    load,
    bot,
    chat,
  }) => {
    const files: string[] = [];
    const weight = async () => {
      const bodies = await Promise.all(files.map((file) => readFile(`dist/${file}`)));
      return bodies.reduce((sum, body) => sum + gzipSync(body).length, 0);
    };
    page.on('request', (request) => files.push(...request.url().split('/tessera/').slice(1)));
    bot.answer('start', [markdownReply, 'Anything else?\n* Yes\n* No']);
    const endpoint = await bot.listen(`${site.url.replace('http', scheme)}/bot`);
    await load({ endpoint, greeting: 'Hello', color: '#206040' });
    await expect(chat.part('teaser')).toBeVisible();
    expect(files).toEqual(['tessera.js']);
    expect(await weight()).toBeLessThanOrEqual(6000);

    await chat.press('Yes');
    await bot.heard('Yes');
    await expect(chat.element.locator('blockquote code')).toHaveText('bleach');
    expect(await weight(), files.join(' ')).toBeLessThanOrEqual(72_000);
  });
}

test('hovering fetches the panel, and sends nothing to the bot', async ({ load, bot, chat }) => {
  await load();
  await chat.part('launcher').hover();
  await expect(chat.part('panel')).toBeAttached();
  await chat.say('first');
  await bot.heard('first');
  expect(bot.received.map(({ text }) => text)).toEqual(['start', 'first']);
});

test('the adapter, language, strings and form download beside the panel', async ({
  page,
  load,
  chat,
}) => {
  const files = new Set<string>();
  page.on('request', (request) => files.add(/chunks\/(.*)-/.exec(request.url())?.[1] ?? ''));
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route(/chunks\/runtime-/, (route) => released.then(() => route.fallback()));
  const settings = { adapter: 'openai', 'pre-chat': '[{"name":"a","label":"Plant"}]' };
  await load({ ...settings, mode: 'inline', strings: '{"heading":"Hilfe"}' }, { lang: 'de-AT' });
  const wanted = ['openai', 'de', 'own-strings', 'pre-chat-form'];
  await expect.poll(() => [...files]).toEqual(expect.arrayContaining(wanted));
  const beside = files.size;
  release();
  await expect(chat.element.getByLabel('Plant')).toBeVisible();
  await expect(chat.part('header')).toHaveText('Hilfe');
  expect([...files].slice(beside), 'fetched only after the panel').toEqual([]);
});

test('a file host without CORS gets the single script', async ({ page, site, bot, chat }) => {
  const host = await startSite();
  const files: string[] = [];
  host.server.prependListener('request', ({ url }, response) => {
    const writeHead = response.writeHead.bind(response);
    files.push(url!);
    response.writeHead = (status) => writeHead(status, { 'content-type': 'text/javascript' });
  });
  bot.answer('start', [{ text: '**Hi**' }, { type: 'html', text: '<p>Markup</p>' }]);
  const endpoint = await bot.listen(`${site.url}/bot`);
  await page.goto(site.serve('/', htmlPage(tag({ endpoint }, `${host.url}/tessera/tessera.js`))));
  await chat.open();
  await expect(chat).toHaveTranscript(['Hi', 'Markup']);
  await expect(chat.element).toHaveCount(1);
  expect(files).toContain('/tessera/tessera.full.js');
  await host.close();
});

for (const script of ['tessera.js', 'tessera.full.js']) {
  test(`${script} works from file://`, async ({ page, site, bot, chat }, info) => {
    const endpoint = await bot.listen(`${site.url.replace('http', 'ws')}/bot`);
    bot.answer('start', 'Hello');
    const file = info.outputPath('page.html');
    await writeFile(file, htmlPage(tag({ endpoint }, pathToFileURL(`dist/${script}`).href)));
    await page.goto(pathToFileURL(file).href);
    await chat.open();
    await expect(chat).toHaveTranscript(['Hello']);
  });
}

test('a chunk that fails is tried again, and order never depends on it', async ({
  page,
  load,
  bot,
  chat,
}) => {
  const refusals = { lime: 2, cards: 2 };
  await page.route(/chunks\/(lime|cards)-/, (route) => {
    const name = /lime|cards/.exec(route.request().url())![0];
    return refusals[name]-- > 0 ? route.abort() : route.fallback();
  });
  const place = { latitude: 51.5, longitude: -0.1, text: 'The shop' };
  bot.answer('start', [
    { text: 'One' },
    { type: 'application/vnd.lime.location+json', content: place },
    { text: 'Three' },
  ]);
  await load();
  await chat.open();
  await expect(chat).toHaveTranscript(['One', 'The shop', 'Three']);
  await expect.poll(() => Math.max(...Object.values(refusals))).toBeLessThan(0);
});
