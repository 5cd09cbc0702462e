import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readConfig } from '../../../../src/server/commands/config.js';
import { connectors } from '../../../../src/server/connectors/table.js';
import { folderOf } from '../../../support/folder.js';
import { exampleUnder, sectionOf } from '../../../support/manual.js';
import { signature, startBotStudio } from '../../../support/platforms/botstudio.js';
import { account, replySecret, startCorezoid } from '../../../support/platforms/corezoid.js';
import { blockKey, startManyChatBot } from '../../../support/platforms/manychat.js';
import { startUserlikeBot, webhookToken } from '../../../support/platforms/userlike.js';
import { startRelay } from '../../../support/relay.js';
import { post, using, visit } from './visitor.js';

const example = (title, language) => exampleUnder('platforms', title, language);
const manyChat = 'ManyChat and AbsolutChat';

const secrets = {
  BOT_KEY: blockKey,
  WEBHOOK_TOKEN: webhookToken,
  API_TOKEN: 'api-7',
  API_SECRET: account.secret,
  REPLY_SECRET: replySecret,
  SIGNATURE: signature,
};

/** Runs a section's command or file as `serve` reads it, with the stand-in for every origin. */
async function serve(title, language, bot) {
  const text = example(title, language).replace(/https:\/\/[\w.]+/g, bot.url);
  const environment = { ...secrets };
  let args;
  if (language === 'yaml') args = [join(folderOf({ 'tessera.yaml': text }), 'tessera.yaml')];
  else {
    const [, name, secret, flags] = /^(?:(\w+)=\$(\w+) )?npx tessera-chat serve (.*)/.exec(text);
    if (name) environment[name] = secrets[secret];
    args = flags.split(' ');
  }
  const { options } = await readConfig(args, environment);
  expect(options.bot.url.startsWith(bot.url)).toBe(true);
  const source = sectionOf('platforms', title).includes('```js\n') && example(title, 'js');
  const handler = source ? new Function(source.replace('export default', 'return'))() : undefined;
  const relay = await startRelay({ ...options, handler, stopSeconds: 0 });
  return { relay, ivy: await visit(relay.url) };
}

describe('docs/platforms.md', () => {
  it.each([
    [manyChat, 'manychat'],
    ['Userlike', 'userlike'],
    ['Corezoid', 'corezoid'],
    ['Bot Studio', 'botstudio'],
  ])('has every key of %s in its table', (title, type) => {
    const table = /\| Key [^]*?\n\n/.exec(sectionOf('platforms', title))[0];
    const named = [...table.matchAll(/^\|[^|]*/gm)].join().match(/(?<=`)\w+(?=`)/g);
    expect(named.sort()).toEqual(Object.keys(connectors[type].keys).sort());
  });

  it('starts ManyChat with one command', async () => {
    const bot = await using(startManyChatBot());
    bot.intercept = ({ headers }) => void (headers['x-key'] = blockKey);
    const { ivy } = await serve(manyChat, 'sh', bot);
    expect((await ivy.start()).text).toBe('Welcome to Fernhill, friend.');
  });

  it('starts ManyChat with targets and a handler', async () => {
    const bot = await using(startManyChatBot());
    const { ivy } = await serve(manyChat, 'yaml', bot);
    expect((await ivy.press((await ivy.start()).buttons[1])).text).toBe('You chose Hours.');
    const quick_replies = [
      { type: 'buy', caption: 'Buy', product: { label: 'fern' }, success_target: 'Thanks' },
      { type: 'node', caption: 'Back', target: 'Menu' },
    ];
    bot.intercept = () => ({ version: 'v2', content: { quick_replies } });
    const [buy, back] = (await ivy.type('Shop')).buttons;
    bot.intercept = undefined;
    expect((await ivy.press(buy)).text).toBe('One fern is put by for you.');
    expect((await ivy.hear()).text).toBe('Thank you for your order.');
    expect((await ivy.press(back)).text).toBe('Welcome to Fernhill, friend.');
  });

  it('starts Userlike, with a handler for its operators', async () => {
    const { ivy } = await serve('Userlike', 'yaml', await using(startUserlikeBot()));
    const [, human] = (await ivy.start(), await ivy.hear()).buttons;
    expect((await ivy.press(human)).text).toBe('A gardener will be with you shortly.');
    await ivy.hear();
    expect((await ivy.type('Spots')).text).toBe('Noted for the gardener: Spots');
  });

  it('starts Corezoid, and takes its reply', async () => {
    const corezoid = await using(startCorezoid());
    const { relay, ivy } = await serve('Corezoid', 'yaml', corezoid);
    await ivy.utter({ kind: 'start' });
    await expect.poll(() => corezoid.tasks.length).toBe(1);
    const task = example('Corezoid', 'json').replace('CHAT_ID', corezoid.tasks[0].chat_id);
    await post(`${relay.url}/bot/corezoid`, { authorization: `Bearer ${replySecret}` }, task);
    expect(await ivy.hear()).toMatchObject({
      text: 'Welcome to Fernhill.',
      buttons: [{ label: 'Our plants' }],
    });
  });

  it('starts Bot Studio with one command', async () => {
    const { ivy } = await serve('Bot Studio', 'sh', await using(startBotStudio()));
    expect((await ivy.start()).text).toBe('Welcome to Fernhill.');
  });
});
