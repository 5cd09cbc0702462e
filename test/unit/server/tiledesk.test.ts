import { expect, it } from 'vitest';
import { startBot, startRelay, textsOf } from '../../support/relay.js';

/** An external chatbot as Tiledesk describes one: it acknowledges, then replies through the API. */
async function start({ acknowledge = (response) => response.end('{"success":true}') } = {}) {
  const reply = ({ payload, token }, message: unknown) =>
    fetch(`${apiUrl}/${payload.id_project}/requests/${payload.request.request_id}/messages`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', authorization: `JWT ${token}` },
      body: JSON.stringify(message),
    });
  const bot = await startBot(async ({ json }, response) => {
    acknowledge(response);
    const { text, attributes } = json.payload;
    const buttons = [{ type: 'action', value: 'Ferns', action: 'show_ferns' }];
    const welcome = { text: 'Welcome', attributes: { attachment: { type: 'template', buttons } } };
    if (text !== 'quiet')
      await reply(json, text === '/start' ? welcome : { text: attributes.action ?? text });
  });
  const relay = await startRelay({ bot: { type: 'tiledesk', url: bot.url, project: 'fernhill' } });
  const apiUrl = `${relay.url}/bot/tiledesk`;
  return { ...relay, bot, reply, visitor: await relay.visit() };
}

it("opens with /start, and carries the bot's buttons and the visitor's choice", async () => {
  const { bot, visitor } = await start();
  await visitor.say({ text: 'start', attributes: { subtype: 'info' } });
  const [button] = (await visitor.next()).attributes.attachment.buttons;
  await visitor.say({
    text: button.value,
    attributes: { action: button.action, userFullname: 'Ann' },
  });
  expect((await visitor.next()).text).toBe('show_ferns');

  const [opening, choice] = bot.calls;
  expect(opening.headers['user-agent']).toBe('tiledesk-bot');
  expect(opening.json.payload).toMatchObject({ text: '/start', sender: 'system' });
  const requestId = opening.json.payload.request.request_id;
  expect(requestId).toMatch(/^support-group-fernhill-/);
  expect(choice.json).toMatchObject({
    timestamp: expect.any(Number),
    token: opening.json.token,
    hook: { _id: expect.any(String), name: 'Bot' },
    payload: {
      type: 'text',
      text: 'Ferns',
      senderFullname: 'Ann',
      recipient: requestId,
      id_project: 'fernhill',
      request: { request_id: requestId, lead: { _id: choice.json.payload.sender } },
    },
  });
  expect(JSON.stringify(visitor.all)).not.toContain(opening.json.token);
});

it('lets no visitor pose as the system or name another request', async () => {
  const { bot, visitor } = await start();
  await visitor.say({ text: 'hi', sender: 'system', recipient: 'x', request: { request_id: 'x' } });
  await visitor.next();
  const { sender, recipient, request } = bot.calls[0].json.payload;
  expect(sender).toMatch(/^visitor-/);
  for (const named of [recipient, request.request_id])
    expect(named).toContain(visitor.conversationId);
});

it("takes a reply only with that conversation's token", async () => {
  const { bot, reply, visit, visitor } = await start();
  for (const each of [visitor, await visit()]) {
    await each.say('hi');
    await each.next();
  }
  const [mine, theirs] = bot.calls.map(({ json }) => json);
  for (const token of [theirs.token, '', visitor.conversationId]) {
    expect((await reply({ ...mine, token }, { text: 'Forged' })).status).toBe(401);
  }
  expect((await reply(mine, 'not an object')).status).toBe(400);
  for (const text of ['Later', 'Again']) await reply(mine, { ...mine.payload, id: 'same', text });
  const later = await visitor.take(2);
  expect(textsOf(later)).toEqual(['Later', 'Again']);
  expect(later[0].id).not.toBe(later[1].id);
});

it('goes on with a bot that replies and never answers the webhook', async () => {
  const { visitor } = await start({ acknowledge() {} });
  await visitor.say('one');
  await visitor.say('two');
  expect(textsOf(await visitor.take(2))).toEqual(['one', 'two']);
});

it('tells the visitor when the webhook fails with no reply', async () => {
  const { visitor } = await start({ acknowledge: (response) => response.writeHead(500).end() });
  await visitor.say('quiet');
  expect((await visitor.next()).message).toBe('The bot failed to answer.');
});
