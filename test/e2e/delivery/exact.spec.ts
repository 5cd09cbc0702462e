import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { createChatServer } from '../../../src/server/index.js';
import { startCuttingProxy } from '../../support/cutting-proxy.js';
import { countTimers, expect, test as base } from './fixtures.js';

/** The real relay behind a proxy. Its bot echoes, and pauses in the middle of a `story`. */
async function startNetwork() {
  const heard: string[] = [];
  let goOn: () => void;
  const paused = new Promise<void>((resolve) => (goOn = resolve));
  let id = '';
  async function* story() {
    yield 'Once ';
    await paused;
    yield 'upon ';
    yield 'a time';
  }
  const relay = createChatServer({
    log() {},
    stopSeconds: 0,
    handler({ text, conversationId }) {
      id = conversationId;
      heard.push(text!);
      return text === 'story' ? story() : `echo ${text}`;
    },
  });
  const proxy = await startCuttingProxy(Number(new URL(await relay.listen(0)).port));
  const push = async (text: string) => (await relay.conversation(id))!.send(text);
  return { relay, proxy, heard, push, goOn: () => goOn() };
}

const test = base.extend<{ network: Awaited<ReturnType<typeof startNetwork>> }>({
  network: async ({ page }, use) => {
    await page.clock.install();
    const network = await startNetwork();
    await use(network);
    await network.proxy.close();
    await network.relay.close();
  },
});

/** Cuts the sockets at each moment that matters, and returns what both ends have afterwards. */
async function storm(transport: string, { page, load, chat, network }) {
  const { proxy, push, goOn, heard } = network;
  const status = chat.part('status');
  async function recover(meanwhile?: () => Promise<unknown>) {
    await expect(status).not.toHaveAttribute('data-connection', 'online');
    await meanwhile?.();
    proxy.mend();
    await expect(async () => {
      await page.clock.fastForward(5000);
      await expect(status).toHaveAttribute('data-connection', 'online', { timeout: 100 });
      await expect(chat.element.locator('[data-status=sending]')).toHaveCount(0, { timeout: 100 });
    }).toPass({ intervals: [0, 0, 0, 100, 500] });
  }
  /** Waits for the answer to the last message that the relay has, whichever that is. */
  async function caughtUp() {
    const confirmed = await chat.element.locator('[data-status=sent]').count();
    await expect.poll(() => heard.length).toBeGreaterThan(confirmed);
    const last = heard.at(-1);
    await expect(chat).toContainMessages([last === 'story' ? 'a time' : `echo ${last}`]);
  }

  await load({ open: '', endpoint: `${transport}://127.0.0.1:${proxy.port}/chat` });
  await chat.reply('echo start');

  // A socket's frames are masked on their way up, so there the next one has to do.
  const lostOnItsWay = proxy.cutAt('up', transport === 'ws' ? /./s : /"text":"one"/);
  await Promise.all([chat.say('one'), lostOnItsWay]);
  await recover(() => chat.say('two'));
  await caughtUp();

  const storedUnconfirmed = proxy.cutAt('down', /"control":"(ack|hello)"/);
  await Promise.all([chat.say('three'), storedUnconfirmed]);
  await recover();
  await caughtUp();

  await chat.say('story');
  await expect(chat.messages('bot').last()).toContainText('Once');
  await Promise.all([proxy.cutAt('down', /upon/), goOn()]);
  await recover();
  await chat.reply('a time');

  await Promise.all([proxy.cutAt('down', /unasked/), push('unasked')]);
  await recover(async () => {
    await chat.say('four');
    await page.reload();
    await expect(status).toHaveAttribute('data-connection', 'offline');
  });
  await caughtUp();

  const log = await chat.transcript();
  const from = (author: string) => log.filter((message) => message.from === author);
  return {
    heard,
    visitor: from('visitor').map(({ text, status }) => `${text} ${status}`),
    bot: from('bot').map(({ text }) => text),
  };
}

const said = ['one', 'two', 'three', 'story', 'four'];
const exact = {
  heard: ['start', ...said],
  visitor: said.map((text) => `${text} sent`),
  bot: [
    ...['start', 'one', 'two', 'three'].map((text) => `echo ${text}`),
    'Once upon a time',
    'unasked',
    'echo four',
  ],
};

/** Changes the built code as it is served. The test then fails unless that broke something. */
const sabotage = (page, code: RegExp, broken: string) =>
  page.route('**/tessera/chunks/*', (route) => {
    const file = `dist/chunks/${basename(new URL(route.request().url()).pathname)}`;
    const body = readFileSync(file, 'utf8').replace(code, broken);
    return route.fulfill({ contentType: 'text/javascript', body });
  });

for (const transport of ['ws', 'http']) {
  test(`nothing is lost, doubled or reordered when sockets are cut, over ${transport}`, async ({
    page,
    load,
    chat,
    network,
  }) => {
    expect(await storm(transport, { page, load, chat, network })).toEqual(exact);
  });

  test(`one timer runs when idle, and it notices a connection that died silently, over ${transport}`, async ({
    page,
    load,
    chat,
    network,
  }) => {
    const timers = await countTimers(page);
    await load({ open: '', endpoint: `${transport}://127.0.0.1:${network.proxy.port}/chat` });
    await chat.reply('echo start');
    await expect.poll(timers).toBe(1);
    network.proxy.stall();
    await network.push('Sent into the void');
    await expect(async () => {
      await page.clock.fastForward(31_000);
      await expect(chat).toHaveTranscript(['echo start', 'void'], { timeout: 100 });
    }).toPass({ intervals: [0, 0, 0, 0, 100, 500] });
  });
}

test('the storm notices when de-duplication is broken', async ({ page, load, chat, network }) => {
  // A stream that is replayed no longer begins afresh.
  await sabotage(page, /type:.replace.(?=,id:[\w.$]+,blocks:\[\])/, 'type:"none"');
  const { bot } = await storm('http', { page, load, chat, network });
  expect(bot).toContain('Once Once upon a time');
});

test('the storm notices when nothing is resent', async ({ page, load, chat, network }) => {
  await sabotage(page, /\.resend\b/g, '.never');
  const { heard } = await storm('ws', { page, load, chat, network });
  expect(heard).not.toEqual(exact.heard);
});
