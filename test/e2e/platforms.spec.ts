import { createChatServer } from '../../dist/node/server.js';
import { test as base } from '../support/fixtures.js';
import { signature, startBotStudio } from '../support/platforms/botstudio.js';
import { account, diagrams, replySecret, startCorezoid } from '../support/platforms/corezoid.js';
import { blockKey, startManyChatBot } from '../support/platforms/manychat.js';
import { startUserlikeBot, webhookToken } from '../support/platforms/userlike.js';

/** `relay` puts the built relay between a stand-in and the page, and opens the chat. */
const test = base.extend({
  relay: async ({ load, chat }, use) => {
    const running = [];
    await use(async (standIn, bot, scheme = 'ws') => {
      const relay = createChatServer({ bot, log: () => {} });
      running.push(relay, standIn);
      const url = await relay.listen(0);
      standIn.replyUrl = `${url}/bot/${bot.type}`;
      await load({ endpoint: `${url.replace('http', scheme)}/chat` });
      await chat.open();
    });
    for (const server of running) await server.close();
  },
});

// One visit each, in one test, because a new browser context costs more than all of a visit.
test('each platform’s bot talks to a page through the relay', async ({ chat, relay }) => {
  for (const [type, version, scheme] of [
    ['manychat', 'v2', 'ws'],
    ['absolutchat', 'v1', 'http'],
  ]) {
    await test.step(`${type} takes an order over ${scheme}`, async () => {
      const bot = await startManyChatBot(version);
      await relay(bot, { type, url: `${bot.url}/dynamic`, headers: { 'x-key': blockKey } }, scheme);
      await chat.press('Order a fern');
      await chat.reply('Where shall the fern go?');
      await chat.say('1 Elm Row');
      await chat.reply('On its way to 1 Elm Row.');
    });
  }

  await test.step('a Userlike bot keeps its context', async () => {
    const bot = await startUserlikeBot();
    const headers = { 'api-security-token': webhookToken };
    await relay(bot, { type: 'userlike', url: bot.url, headers });
    await chat.press('Track an order');
    await chat.reply('What is your name?');
    await chat.say('Ivy');
    await chat.reply('It ships today, Ivy.');
  });

  await test.step('a Corezoid bot shows a dynamic carousel', async () => {
    const corezoid = await startCorezoid();
    const url = `${corezoid.url}/api/2/json`;
    await relay(corezoid, { type: 'corezoid', url, ...account, ...diagrams, replySecret });
    await chat.press('Our plants');
    await chat.reply(/Fern[^]*€19[^]*Pothos/);
    await chat.press('🚪 Exit');
    await chat.reply('You said /exit.');
  });

  await test.step('a Bot Studio bot answers', async () => {
    const bot = await startBotStudio();
    await relay(bot, { type: 'botstudio', url: bot.webhook, signature });
    await chat.press('Opening hours');
    await chat.reply('You said hours.');
  });
});
