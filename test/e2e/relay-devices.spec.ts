import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createChatServer } from '../../src/server/index.js';
import { control } from '../support/field.js';
import { chatOn, expect, test } from '../support/fixtures.js';
import { jwtSecret, tokenFor } from '../support/tokens.js';

const quiet = { log() {}, stopSeconds: 0 };

for (const scheme of ['ws', 'http']) {
  test(`a user goes on from another device over ${scheme}, and can delete it all`, async ({
    browser,
    load,
    chat,
  }) => {
    const heard: string[] = [];
    const relay = createChatServer({
      ...quiet,
      jwtSecret,
      handler({ text }) {
        heard.push(text);
        if (text === 'Many') return Array.from({ length: 60 }, (_, at) => `Fern ${at}`);
        return text === 'start' ? 'Welcome' : `You said ${text}`;
      },
    });
    const laptop = await browser.newContext();
    try {
      const endpoint = `${(await relay.listen(0)).replace('http', scheme)}/chat`;
      const url = await load({ open: '', endpoint, token: await tokenFor('ann') });
      await chat.reply('Welcome');
      await chat.say('Many');
      await expect(chat.messages().last()).toHaveText('Fern 59');

      const page = await laptop.newPage();
      await page.goto(url);
      const other = chatOn(page);
      await expect(other.messages().last()).toHaveText('Fern 59');
      await other.say('From the laptop');
      for (const device of [chat, other]) {
        await expect(device.messages()).toContainText([
          'Fern 59',
          'From the laptop',
          'You said From the laptop',
        ]);
      }
      await page.reload();
      const texts = async () => (await other.transcript()).map(({ text }) => text);
      const ferns = Array.from({ length: 60 }, (_, at) => `Fern ${at}`);
      const all = ['Welcome', 'Many', ...ferns, 'From the laptop', 'You said From the laptop'];
      const scrollUp = () => other.part('log').evaluate((log) => log.scrollTo(0, 0));
      await expect.poll(() => scrollUp().then(texts)).toEqual(all);
      expect(heard).toEqual(['start', 'Many', 'From the laptop']);

      for (const name of ['Options', 'Start over', 'Start over'])
        await control(other, name).click();
      await expect(other).toHaveTranscript(['Welcome']);
      await expect
        .poll(async () => JSON.stringify(await relay.exportUser('ann')))
        .not.toContain('Many');
    } finally {
      await laptop.close();
      await relay.close();
    }
  });
}

test('behind a proxy that buffers, replies show, and a restart marks what it lost', async ({
  load,
  chat,
}) => {
  let restarted = false;
  const options = {
    ...quiet,
    async *handler({ text }) {
      if (text === 'start') return void (yield 'Welcome');
      yield `About ${text}`;
      if (!restarted) await new Promise(() => {});
    },
  };
  const relays = [createChatServer(options), createChatServer(options)];
  const urls = await Promise.all(relays.map((relay) => relay.listen(0)));
  const proxy = createServer((call, response) => {
    const { method, headers } = call;
    const passed = request(
      urls[Number(restarted)] + call.url,
      { method, headers },
      async (answer) => {
        const body = Buffer.concat(await answer.toArray().catch(() => []));
        response.writeHead(answer.statusCode, answer.headers).end(body);
      },
    );
    call.pipe(passed).on('error', () => response.destroy());
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  try {
    await load({
      open: '',
      endpoint: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}/chat`,
    });
    await expect(chat.messages('bot')).toHaveText(['Welcome'], { timeout: 30_000 });
    await chat.say('ferns');
    await expect(chat.messages('bot')).toHaveText(['Welcome', 'About ferns']);
    await chat.say('moss');
    const moss = chat.messages('visitor').last();
    await expect(moss).toHaveAttribute('data-status', 'sent');

    restarted = true;
    proxy.closeAllConnections();
    await expect(moss).toHaveAttribute('data-status', 'failed');
    await expect(chat.part('panel')).toContainText('The reply was cut short.');
    await chat.element.getByRole('button', { name: 'Retry' }).last().click();
    await expect(chat.messages('bot').last()).toHaveText('About moss');
  } finally {
    proxy.closeAllConnections();
    proxy.close();
    await Promise.all(relays.map((relay) => relay.close()));
  }
});

test('the list follows deletions made offline or elsewhere, and the end of a session', async ({
  load,
  page,
  chat,
}) => {
  let isDown = false;
  const authorize = () => !isDown || Promise.reject(new Error('The relay is down.'));
  const handler = ({ text }: { text?: string }) => `Re: ${text}`;
  const relay = createChatServer({ ...quiet, jwtSecret, authorize, handler });
  const stores = (key: string) =>
    page.waitForFunction((key) => Object.keys(localStorage).some((it) => it.match(key)), key);
  try {
    const url = await relay.listen(0);
    const token = await tokenFor('ann');
    const headers = { authorization: token };
    const post = (frame: object) =>
      fetch(`${url}/chat`, { method: 'POST', headers, body: JSON.stringify(frame) });
    const idOf = (title: string) => title.padEnd(16, '-');
    for (const text of ['Ferns', 'Moss', 'Ivy'])
      await post({ id: 'a', conversationId: idOf(text), text });
    const endpoint = `${url.replace('http', 'ws')}/chat`;
    const settings = { open: '', home: '', conversations: 'many', endpoint };
    const titles = async () => (await chat.conversations()).map(({ title }) => title).sort();
    const kept = async () => (await relay.exportUser('ann')).conversations.map((it) => it.title);
    const visit = async (title: string) => {
      await chat.openConversation(title);
      await expect(chat).toHaveTranscript([title, `Re: ${title}`]);
    };
    await load({ ...settings, token });
    await visit('Ferns');
    await post({ control: 'delete', conversationId: idOf('Ferns') });
    // The widget leaves a deleted conversation by itself.
    await expect(chat.part('log')).toBeHidden();
    await expect.poll(titles).toEqual(['Ivy', 'Moss']);

    await visit('Moss');
    isDown = true;
    for (const name of ['Options', 'Delete', 'Delete']) await control(chat, name).click();
    await stores(':deleting:.*Moss');
    await page.goto('about:blank');
    isDown = false;
    await load({ ...settings, token });
    await expect.poll(kept).toEqual(['Ivy']);

    await visit('Ivy');
    await load(settings);
    await stores('signed-out$');
    await expect(chat.part('home')).toBeVisible();
    await expect.poll(titles).toEqual([]);
    await chat.newConversation();
    await chat.say('Hello');
    await chat.reply('Re: Hello');
    expect(await kept()).toEqual(['Ivy']);
  } finally {
    await relay.close();
  }
});
