import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { folderOf } from '../../support/folder.js';
import { postFrame, startBot, startHoldingModel, startRelay } from '../../support/relay.js';
import { useStores } from '../../support/stores.js';
import { jwtSecret, tokenFor } from '../../support/tokens.js';
import { createDevice, transports } from '../conversation/device.js';

const password = 'tr0wel-and-twine';
const text = `Password: ${password}`;
const answer = { text, attributes: { form: { password } } };
const utterance = {
  kind: 'form',
  values: { password },
  text,
  masked: 'Password: ••••',
  sensitive: true,
} as const;

describe.each(Object.entries(useStores()))('a form with a secret, on %s', (_, store) => {
  it.each(transports)('reaches the bot and nothing else over %s', async (_, create) => {
    const heard = [];
    const { chat, url, logs } = await startRelay({
      ...store(),
      jwtSecret,
      handler: (message) => (heard.push(message) > 1 ? 'Thanks' : 'Welcome'),
    });
    const token = await tokenFor('ann');
    const phone = await createDevice(create, url).open(token, { type: 'start' });
    await phone.shows('Welcome');
    await phone.ask({ type: 'say', utterance });
    await phone.shows('Welcome', utterance.masked, 'Thanks');
    const laptop = await createDevice(create, url).open(token, { type: 'start' });
    await laptop.shows('Welcome', 'Thanks');

    const { conversationId } = phone.chat();
    const kept = await Promise.all([
      postFrame(url, { control: 'resume', conversationId }, token),
      postFrame(url, { control: 'list', conversationId }, token),
      chat.exportUser('ann'),
    ]);
    expect(heard[1]).toMatchObject({ ...answer, echo: false });
    expect(JSON.stringify([kept, logs])).not.toContain(password);
  });
});

it("keeps a form's answers only when the widget says that they may be shown", async () => {
  const { chat, visit } = await startRelay({ jwtSecret, handler: () => 'Thanks' });
  const ann = await visit({ token: await tokenFor('ann') });
  await ann.say(answer);
  await ann.say({ text: 'Pot: clay', attributes: { form: {} }, echo: { text: 'Pot: clay' } });
  const exported = JSON.stringify(await chat.exportUser('ann'));
  expect([exported.includes(password), exported.includes('Pot: clay')]).toEqual([false, true]);
});

it('tells a model a secret once, and leaves it out of the history', async () => {
  const { bot, calls } = await startHoldingModel();
  const { chat, visit } = await startRelay({ jwtSecret, bot });
  const ann = await visit({ token: await tokenFor('ann') });
  await ann.say({ ...answer, echo: false });
  await ann.say('And now?');
  await expect.poll(() => calls.length).toBe(2);
  expect(calls.map(({ json }) => JSON.stringify(json).includes(password))).toEqual([true, false]);
  expect(JSON.stringify(await chat.exportUser('ann'))).not.toContain(password);
});

it("gives a dynamic block a secret, and leaves it out of the subscriber's record", async () => {
  const content = { messages: [{ type: 'text', text: 'Thanks' }] };
  const block = await startBot((_, response) =>
    response.end(JSON.stringify({ version: 'v2', content })),
  );
  const { chat, visit } = await startRelay({
    jwtSecret,
    bot: { type: 'manychat', url: block.url },
  });
  const ann = await visit({ token: await tokenFor('ann') });
  await Promise.all([ann.say({ ...answer, echo: false }), ann.next()]);
  expect(block.calls[0].json).toMatchObject({
    last_input_text: text,
    last_form: { values: { password } },
  });
  expect(JSON.stringify(await chat.exportUser('ann'))).not.toContain(password);
});

describe("SQLite's files", () => {
  async function setUp() {
    const data = folderOf({});
    let release: (reply: string) => void;
    const reply = new Promise<string>((resolve) => (release = resolve));
    const relay = await startRelay({ data, handler: () => reply });
    const isOnDisk = () =>
      readdirSync(data, { withFileTypes: true }).some(
        (file) => file.isFile() && readFileSync(join(data, file.name)).includes(password),
      );
    const loseIt = () => expect.poll(isOnDisk, { timeout: 20_000 }).toBe(false);
    return { ...relay, release, isOnDisk, loseIt };
  }

  it.each(transports)('lose a secret once the bot has answered, over %s', async (_, create) => {
    const { url, release, isOnDisk, loseIt } = await setUp();
    const device = createDevice(create, url);
    const guest = await device.open(undefined, { type: 'start' });
    await device.settled(() => guest.chat().abilities.exact).toBe(true);
    await guest.ask({ type: 'say', utterance });
    await device.settled(() => guest.last().status).toBe('sent');
    expect(isOnDisk()).toBe(true);
    release('Thanks');
    await loseIt();
  });

  it('lose a conversation that was deleted', async () => {
    const { url, visit, release, loseIt } = await setUp();
    const { say, next, conversationId } = await visit();
    release(text);
    await Promise.all([say('Hi'), next()]);
    await postFrame(url, { control: 'delete', conversationId });
    await loseIt();
  });
});
