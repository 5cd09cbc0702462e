import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createChatServer } from '../../src/server/index.js';
import { runCommand } from '../support/command.js';
import { expect, test as base } from '../support/fixtures.js';
import { htmlPage } from '../support/site.js';

const secret = 's3cret';
const picture = {
  name: 'fern.png',
  mimeType: 'image/png',
  buffer: Buffer.from(
    'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
    'base64',
  ),
};

/** The built command, in front of a webhook on the test's site. `heard` is what the bot got. */
const test = base.extend<{ relay: { url: string; tag: string; heard } }>({
  relay: async ({ site }, use) => {
    const heard = [];
    site.route('/webhook', async (request, response) => {
      const message = JSON.parse(Buffer.concat(await request.toArray()).toString());
      heard.push(message);
      const { id, text, metadata } = message;
      if (metadata?.src) {
        const bytes = await (await fetch(metadata.src)).arrayBuffer();
        return response.end(
          JSON.stringify({ type: 'image', text: `${bytes.byteLength} bytes`, metadata }),
        );
      }
      if (text === 'start') return response.end('Welcome\n* Ferns');
      if (text === 'Break') return response.writeHead(500).end('Trace: /srv/bot.js');
      const frames = [{ delta: 'You chose ' }, { delta: text }, { done: true }];
      response.end(frames.map((frame) => JSON.stringify({ id: `re-${id}`, ...frame })).join('\n'));
    });
    const command = runCommand(['serve', '--port', '0', '--bot-url', `${site.url}/webhook`], {
      env: { TESSERA_BOT_SECRET: secret },
    });
    try {
      await use({
        url: await command.url(),
        tag: await command.printed(/<script.*<\/script>/),
        heard,
      });
    } finally {
      await command.stop();
    }
  },
});

for (const scheme of ['ws', 'http']) {
  test(`the printed tag talks, uploads and catches up over ${scheme}`, async ({
    page,
    site,
    chat,
    relay,
  }) => {
    const sockets = [];
    page.on('websocket', (socket) => sockets.push(socket));
    const shop = site.serve('/', htmlPage(relay.tag.replace('ws://', `${scheme}://`)));
    await page.goto(shop);
    await chat.open();
    await chat.reply({ text: 'Welcome' });
    await chat.press('Ferns');
    await chat.reply({ text: 'You chose Ferns' });
    expect(sockets).toHaveLength(scheme === 'ws' ? 1 : 0);

    await chat.upload(picture, 'Is it ill?');
    await chat.reply({ text: `${picture.buffer.length} bytes` });
    const shown = chat.messages('bot').last().locator(`img[src^="${relay.url}/chat/files/"]`);
    await expect(shown).toHaveJSProperty('naturalWidth', 1);

    await chat.say('Break');
    await expect(chat.messages('visitor').last()).toHaveAttribute('data-status', 'failed');
    await expect(chat.part('panel')).not.toContainText('Trace');

    await page.goto(site.serve('/away', htmlPage('No chat here')));
    await fetch(`${relay.url}/bot/conversations/${relay.heard[0].conversationId}`, {
      method: 'POST',
      headers: { 'x-tessera-secret': secret },
      body: 'It has shipped',
    });
    await page.goto(shop);
    await chat.open();
    await expect(chat.messages('bot')).toContainText(['Welcome', 'You chose', 'bytes', 'shipped']);
    await expect(chat.messages('bot')).toHaveCount(4);
    expect(relay.heard.map(({ text }) => text)).toEqual(['start', 'Ferns', 'Is it ill?', 'Break']);
  });

  test(`a model behind the relay is stopped and asked again over ${scheme}`, async ({
    page,
    site,
    load,
    chat,
  }) => {
    const asked: string[][] = [];
    let hungUp: Promise<unknown>;
    site.route('/v1/chat/completions', async (request, response) => {
      const { messages } = JSON.parse(Buffer.concat(await request.toArray()).toString());
      const count = asked.push(messages.map(({ content }) => content));
      const choices = [{ delta: { content: `Answer ${count}` } }];
      const citations = count === 4 ? ['https://fern.test/care'] : [];
      response.writeHead(200, { 'content-type': 'text/event-stream' });
      response.write(`data: ${JSON.stringify({ choices, citations })}\n\n`);
      if (count === 1) hungUp = once(response, 'close');
      else response.end('data: [DONE]\n\n');
    });
    const bot = { type: 'openai', url: `${site.url}/v1`, model: 'small' };
    const relay = createChatServer({ bot, log() {}, stopSeconds: 0 });
    const press = (name: string) => chat.element.getByRole('button', { name }).click();
    try {
      await load({ open: '', endpoint: `${(await relay.listen(0)).replace('http', scheme)}/chat` });
      await chat.say('Why?');
      await expect(chat.messages('bot')).toHaveText(['Answer 1']);
      await press('Stop');
      await hungUp!;
      await press('Regenerate');
      await expect(chat).toHaveTranscript(['Why?', 'Answer 2']);
      await page.reload();
      await press('Regenerate');
      await expect(chat).toHaveTranscript(['Why?', 'Answer 3']);
      await chat.say('Thanks');
      await expect(chat.messages()).toContainText(['Why?', 'Answer 3', 'Thanks', 'Answer 4']);
      const source = chat.element.getByRole('list', { name: 'Sources' }).getByRole('link');
      await expect(source).toHaveAttribute('href', 'https://fern.test/care');
      expect(asked).toEqual([['Why?'], ['Why?'], ['Why?'], ['Why?', 'Answer 3', 'Thanks']]);
    } finally {
      await relay.close();
    }
  });
}

test('the trial page works, and an uploaded page is only ever downloaded', async ({
  page,
  chat,
  relay,
}) => {
  await page.goto(relay.url);
  await chat.open();
  await chat.reply({ text: 'Welcome' });
  const buffer = Buffer.from('<script>document.title = "ran"</script>');
  const file = { name: 'page.html', mimeType: 'text/html', buffer };
  const uploads = `${relay.url}/chat/uploads?conversationId=${relay.heard[0].conversationId}`;
  const { url } = await (await page.request.post(uploads, { multipart: { file } })).json();
  const download = page.waitForEvent('download');
  await page.evaluate((href) => location.assign(href), url);
  expect(readFileSync(await (await download).path())).toEqual(buffer);
  await expect(page).toHaveTitle('Tessera relay');
});
