import { randomUUID } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { completed, ran, signature, startBotStudio } from '../../../support/platforms/botstudio.js';
import {
  account,
  diagrams,
  replySecret,
  startCorezoid,
} from '../../../support/platforms/corezoid.js';
import { blockKey, startManyChatBot } from '../../../support/platforms/manychat.js';
import { startUserlikeBot, webhookToken } from '../../../support/platforms/userlike.js';
import { useRedis } from '../../../support/redis.js';
import { mailbox, startRelay } from '../../../support/relay.js';
import { post, using, visit } from './visitor.js';

const redis = useRedis();
const never = new Promise(() => {});

/** A visitor on one instance. `move` stops it, at work or not, and reconnects to a fresh one. */
async function setUp(bot, handler?) {
  const options = { ...redis(), bot, handler, takeoverSeconds: 2 };
  const conversationId = randomUUID();
  const at = { relay: await startRelay(options), ivy: undefined, options };
  at.ivy = await visit(at.relay.url, { conversationId });
  let after;
  async function move() {
    after = at.ivy.all.findLast(({ id }) => id)?.id ?? after;
    await at.relay.chat.close();
    at.relay = await startRelay(options);
    at.ivy = await visit(at.relay.url, { conversationId, after });
  }
  return Object.assign(at, { move });
}

/** A handler that never finishes its first call, and tells when that has begun. */
function stuckOnce(reply) {
  const calls = mailbox();
  return {
    calls,
    handler: (message) => (calls.put(message), calls.all.length > 1 ? reply : never),
  };
}

describe('on Redis, from one instance to the next', () => {
  it('ManyChat keeps buttons, fields and the callback, also for a message cut off', async () => {
    const bot = await using(startManyChatBot());
    const { calls, handler } = stuckOnce('Paid');
    const keys = { url: `${bot.url}/dynamic`, headers: { 'x-key': blockKey } };
    const at = await setUp({ type: 'manychat', ...keys }, handler);
    const [order] = (await at.ivy.start()).buttons;
    await at.move();
    await at.ivy.press(order);

    const messages = [{ type: 'text', text: 'Noted' }];
    bot.intercept = () => ({ version: 'v2', content: { messages, goto: 'Pay' } });
    await at.ivy.type('Elm');
    await calls.next();
    await at.move();
    expect((await at.ivy.hear()).text).toBe('Paid');
    expect(bot.calls.map(({ path }) => path)).toEqual([
      '/dynamic',
      '/order',
      '/address',
      '/address',
    ]);
    expect(calls.all[1].subscriber).toMatchObject({ custom_fields: { plant: 'fern' } });
  });

  it('Userlike keeps the session, asks the same again, and shares the rate limit', async () => {
    const bot = await using(startUserlikeBot());
    const { calls, handler } = stuckOnce();
    const keys = { url: bot.url, headers: { 'api-security-token': webhookToken }, apiToken: 'a' };
    const at = await setUp({ type: 'userlike', ...keys }, handler);
    const [track] = (await at.ivy.start(), await at.ivy.hear()).buttons;
    const info = { cid: bot.calls[0].json.info.cid, context: { state: 'moved on' } };
    const say = (body) => ({ info, packet: { name: 'message', payload: { body } } });

    bot.intercept = () => [say('One'), { info, packet: { name: 'note_create' } }, say('Two')];
    await at.ivy.press(track);
    await calls.next();
    await at.move();
    expect((await at.ivy.hear()).text).toBe('Two');
    expect(bot.calls[1].json).toMatchObject({
      info: { context: { state: 'menu' } },
      packet: { name: 'click' },
    });
    expect(bot.calls[2].json).toEqual(bot.calls[1].json);

    const relays = [at.relay, await startRelay(at.options)];
    const pushes = Array.from({ length: 22 }, (_, count) =>
      post(`${relays[count % 2].url}/bot/userlike`, { 'security-token': 'a' }, say('Hi')),
    );
    expect((await Promise.all(pushes)).filter(({ status }) => status === 429)).toHaveLength(2);
  });

  it('Corezoid gets one task for a message cut off, and may reply to any instance', async () => {
    const corezoid = await using(startCorezoid());
    const url = `${corezoid.url}/api/2/json`;
    const at = await setUp({ type: 'corezoid', url, ...account, ...diagrams, replySecret });
    const created = mailbox();
    corezoid.intercept = async ({ path, headers, text: body }) => {
      corezoid.intercept = undefined;
      const type = { 'content-type': headers['content-type'] };
      created.put(await fetch(corezoid.url + path, { method: 'POST', headers: type, body }));
      return never;
    };
    await at.ivy.utter({ kind: 'text', text: 'Once' });
    await created.next();
    await at.move();
    corezoid.replyUrl = `${(await startRelay(at.options)).url}/bot/corezoid`;
    expect((await at.ivy.type('Next')).text).toBe('You said Next.');
    expect(corezoid.tasks.map(({ message }) => message.text)).toEqual(['Once', 'Next']);
  });

  it('Bot Studio’s run is taken up where it was, and not begun again', async () => {
    const reply = (message) => [ran('Reply', { message })];
    const bot = await using(startBotStudio(() => [reply('One'), never, reply('Two'), [completed]]));
    const at = await setUp({ type: 'botstudio', url: bot.webhook, signature });
    expect((await at.ivy.start()).text).toBe('One');
    await expect.poll(() => bot.calls.length).toBe(3);
    await at.move();
    expect((await at.ivy.hear()).text).toBe('Two');
    expect(bot.runs.size).toBe(1);
  });
});
