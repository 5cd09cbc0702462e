import { createChatServer } from '../../dist/node/server.js';
import { expect, test as base } from '../support/fixtures.js';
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

for (const [type, version, scheme] of [
  ['manychat', 'v2', 'ws'],
  ['absolutchat', 'v1', 'http'],
]) {
  test(`${type} takes an order through the relay, over ${scheme}`, async ({ chat, relay }) => {
    const bot = await startManyChatBot(version);
    await relay(bot, { type, url: `${bot.url}/dynamic`, headers: { 'x-key': blockKey } }, scheme);
    await chat.press('Order a fern');
    await chat.reply('Where shall the fern go?');
    await chat.say('1 Elm Row');
    await chat.reply('On its way to 1 Elm Row.');
  });
}

test('a Userlike bot keeps its context through the relay', async ({ chat, relay }) => {
  const bot = await startUserlikeBot();
  const headers = { 'api-security-token': webhookToken };
  await relay(bot, { type: 'userlike', url: bot.url, headers });
  await chat.press('Track an order');
  await chat.reply('What is your name?');
  await chat.say('Ivy');
  await chat.reply('It ships today, Ivy.');
});

test('a Corezoid bot shows a dynamic carousel through the relay', async ({ chat, relay }) => {
  const corezoid = await startCorezoid();
  const url = `${corezoid.url}/api/2/json`;
  await relay(corezoid, { type: 'corezoid', url, ...account, ...diagrams, replySecret });
  await chat.press('Our plants');
  await chat.reply(/Fern[^]*€19[^]*Pothos/);
  await chat.press('🚪 Exit');
  await chat.reply('You said /exit.');
});

test('a Bot Studio bot answers through the relay', async ({ chat, relay }) => {
  const bot = await startBotStudio();
  await relay(bot, { type: 'botstudio', url: bot.webhook, signature });
  await chat.press('Opening hours');
  await chat.reply('You said hours.');
});

test('each dialect shows, and is answered, over the plain wire', async ({ load, chat, bot }) => {
  const node = (caption) => ({ quick_replies: [{ type: 'node', caption, target: 'a' }] });
  const item = (title) => ({ title, identifier: 'a' });
  const steps = {
    ManyChat: [
      { version: 'v2', content: node('ManyChat') },
      { version: 'v2', target: 'a' },
    ],
    Absolut: [
      { version: 'v1', content: node('Absolut') },
      { version: 'v1', target: 'a' },
    ],
    Telegram: [
      {
        text: '?',
        reply_markup: { inline_keyboard: [[{ text: 'Telegram', callback_data: 'a' }]] },
      },
      { callback_query: { data: 'a' } },
    ],
    Viber: [
      { keyboard: { Buttons: [{ Text: 'Viber', ActionBody: 'a' }] } },
      { event: 'message', message: { text: 'a' } },
    ],
    Apple: [
      { listPicker: { sections: [{ items: [item('Apple')] }] } },
      { interactiveData: { data: { listPicker: { sections: [{ items: [item('Apple')] }] } } } },
    ],
    Userlike: [
      { packet: { name: 'bubbles', payload: { options: [{ label: 'Userlike', value: 'a' }] } } },
      { packet: { name: 'click', payload: { value: 'a' } } },
    ],
  };
  await load();
  await chat.open();
  await bot.heard('start');
  for (const [label, [payload, answer]] of Object.entries(steps)) {
    await bot.push(payload);
    await chat.press(label);
    await bot.heard(answer);
  }

  const items = [{ title: 'Pot {{n}}', identifier: '/pot {{n}}' }];
  const abc = { type: 'text_list_picker', maxItemsCountToShow: 2, items };
  await bot.push({ attachment: { abc }, items: [{ n: 1 }, { n: 2 }, { n: 3 }] });
  await chat.element.getByRole('button', { name: 'Show more' }).click();
  await expect(chat.button('Pot 3')).toBeFocused();
  await chat.press('Pot 3');
  await bot.heard({ event: 'command', message: { text: '/pot 3' } });
});
