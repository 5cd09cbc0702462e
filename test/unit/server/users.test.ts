import { randomUUID } from 'node:crypto';
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createChatServer } from '../../../src/server/index.js';
import {
  postFrame,
  startBot,
  startRelay,
  textsOf,
  upload,
  visitOverHttp,
  visitOverSocket,
} from '../../support/relay.js';
import { useStores } from '../../support/stores.js';
import { jwtSecret, tokenFor } from '../../support/tokens.js';

const whoami = (_, { user }) => user?.id ?? 'guest';
const start = { text: 'start', attributes: { subtype: 'info' } };
const sensitive = (value: string) => ({
  type: 'application/vnd.lime.sensitive+json',
  content: { type: 'text/plain', value },
});
const message = () => ({ id: 'a', conversationId: randomUUID(), text: 'Hi' });

describe('tokens', () => {
  const claims = { iss: 'shop', aud: 'chat' };

  it.each([
    ['another secret', () => tokenFor('ann', claims, 'x'.repeat(32)), 'signature'],
    ['no signature', () => new UnsecuredJWT({ ...claims, sub: 'ann', exp: 2e10 }).encode(), 'alg'],
    ['an expiry in the past', () => tokenFor('ann', { ...claims, exp: 1 }), 'exp'],
    ['no expiry', () => tokenFor('ann', { ...claims, exp: undefined }), 'exp'],
    ['no user', () => tokenFor(undefined, claims), 'sub'],
    ['a control character in the user', () => tokenFor('ann\0x', claims), 'id'],
    ['another issuer', () => tokenFor('ann', { ...claims, iss: 'other' }), 'iss'],
    ['another audience', () => tokenFor('ann', { ...claims, aud: 'other' }), 'aud'],
    ['no JWT in it', () => 'hello', 'JWS'],
  ])('refuses one with %s', async (_, make, cause) => {
    const { url } = await startRelay({
      handler: whoami,
      jwtSecret,
      jwtIssuer: 'shop',
      jwtAudience: 'chat',
    });
    expect((await postFrame(url, message(), await tokenFor('ann', claims))).status).toBe(200);
    expect((await postFrame(url, message(), await make())).frames).toMatchObject([
      { status: 401, message: expect.stringContaining(cause) },
    ]);
  });

  it('verifies with the keys at jwksUrl, and does not blame the visitor while they are away', async () => {
    const { publicKey, privateKey } = await generateKeyPair('ES256');
    const keys = JSON.stringify({ keys: [await exportJWK(publicKey)] });
    let status = 500;
    const issuer = await startBot((_, response) => response.writeHead(status).end(keys));
    const { url, visit } = await startRelay({ handler: whoami, jwksUrl: issuer.url });
    const token = await new SignJWT({ sub: 'ann', exp: 2e10 })
      .setProtectedHeader({ alg: 'ES256' })
      .sign(privateKey);
    expect((await postFrame(url, message(), token)).status).toBe(503);
    status = 200;
    const ann = await visit({ token });
    await ann.say('Hi');
    expect(textsOf(await ann.take(2))).toEqual(['Hi', 'ann']);
    expect((await postFrame(url, message(), await tokenFor('ann', {}, keys))).status).toBe(401);
  });

  it("asks the owner's function, and takes only one way", async () => {
    const identify = (token: string) => (token === 'anonymous' ? undefined : JSON.parse(token));
    const { url, visit } = await startRelay({ handler: whoami, identify });
    for (const [token, name] of [
      ['"ann"', 'ann'],
      ['{"id":7}', '7'],
      ['anonymous', 'guest'],
    ]) {
      const visitor = await visit({ token });
      await visitor.say(start);
      expect((await visitor.next()).text).toBe(name);
    }
    expect((await postFrame(url, message(), 'wrong')).status).toBe(401);
    // A session that has expired names nobody, which must not make the widget sign out.
    const anns = message();
    await postFrame(url, anns, '"ann"');
    const refused = await postFrame(url, anns, 'anonymous');
    expect([refused.status, refused.frames[0].code]).toEqual([401, undefined]);
    expect(() => createChatServer({ handler: whoami, identify, jwtSecret })).toThrow(/only one of/);
  });

  it('gives the bot the verified user, whatever the page claims', async () => {
    const bot = await startBot((_, response) => response.end('Hello'));
    const { visit } = await startRelay({ bot: { type: 'webhook', url: bot.url }, jwtSecret });
    const forged = {
      user: { id: 'bob' },
      USER: 'bob',
      attributes: { requester_id: 'bob', Requester_ID: 'bob' },
    };
    for (const token of [await tokenFor('ann', { email: 'ann@fern.test' }), undefined]) {
      const visitor = await visit({ token });
      await Promise.all([visitor.say(forged), visitor.next()]);
    }
    const [ann, guest] = bot.calls.map(({ json }) => json);
    expect(ann).toMatchObject({
      user: { id: 'ann', email: 'ann@fern.test' },
      attributes: { requester_id: 'ann' },
    });
    expect(JSON.stringify([ann, guest])).not.toMatch('bob');
  });

  it('ends a connection when its token does', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => void vi.useRealTimers());
    const { visit } = await startRelay({ handler: whoami, jwtSecret });
    const ann = await visit({ token: await tokenFor('ann'), resume: { sent: [] } });
    await ann.next();
    vi.advanceTimersByTime(3_600_000);
    expect(await ann.closed).toBe(1012);
  });
});

describe.each(Object.entries(useStores()))("a user's conversations on %s", (_, store) => {
  async function setUp() {
    const relay = await startRelay({
      ...store(),
      jwtSecret,
      messagesPerMinute: 1000,
      async *handler({ text, id }, { set }) {
        if (text === 'bye')
          yield { attributes: { subtype: 'info', messagelabel: { key: 'CHAT_CLOSED' } } };
        else if (text === 'pin') yield sensitive('PIN 7431');
        else if (text === 'again') yield* ['Answer ', id];
        else if (text === 'note') yield await set('note', 1).then(() => ({ text: 'Noted' }));
        else yield { text: 'OK' };
      },
    });
    const [token, otherToken] = await Promise.all([tokenFor('ann'), tokenFor('bob')]);
    const ask = async (frame: object, as = token) =>
      (await postFrame(relay.url, { conversationId: randomUUID(), ...frame }, as)).frames[0];
    return { ...relay, token, otherToken, ask };
  }

  it.each([visitOverSocket, visitOverHttp])(
    'open on another device, with both sides and no secret (%#)',
    async (visit) => {
      const { url, token } = await setUp();
      const phone = await visit(url, { token });
      const { conversationId } = phone;
      const photo = {
        type: 'image',
        text: 'Look',
        metadata: { src: 'https://fern.test/a.png', name: 'a.png', type: 'image/png', size: 4 },
      };
      for (const [said, frames] of [
        [start, 1],
        [{ id: 'a', text: 'again' }, 4],
        [{ id: 'b', text: 'again', attributes: { subtype: 'info', repeats: 'a' } }, 4],
        ['pin', 2],
        [sensitive('7431'), 1],
        [{ text: '7431', echo: false }, 1],
        [{ callback_query: { data: 'x' }, echo: { text: 'Ferns' } }, 2],
        [photo, 2],
      ] as const) {
        await Promise.all([phone.say(said), phone.take(frames)]);
      }

      const fresh = await visit(url, { token, resume: { join: true } });
      expect(await fresh.next()).toEqual({ control: 'switch', conversationId });
      expect(await fresh.say({ ...start, join: true })).toMatchObject({
        control: 'switch',
        conversationId,
      });
      const laptop = await visit(url, {
        token,
        conversationId,
        resume: { sent: [], history: true, join: true },
      });
      const payloads = (await laptop.next()).history.items.map(({ payload }) => payload);
      expect(textsOf(payloads)).toEqual([
        'OK',
        'again',
        'Answer b',
        'pin',
        'OK',
        'OK',
        'Ferns',
        'OK',
        'Look',
        'OK',
      ]);
      expect(payloads.at(-2).file).toEqual({
        url: photo.metadata.src,
        name: 'a.png',
        mime: 'image/png',
        bytes: 4,
      });
      await laptop.say({ id: 'c', text: 'Live' });
      for (const device of [phone, laptop]) {
        expect(await device.take(2)).toMatchObject([
          { control: 'visitor', messageId: 'c', text: 'Live' },
          { text: 'OK' },
        ]);
      }
    },
  );

  it('page back to the start, and are listed with the ended ones marked', async () => {
    const { visit, token, ask } = await setUp();
    const [long, ended] = [await visit({ token }), await visit({ token })];
    const texts = Array.from({ length: 60 }, (_, at) => [`Question ${at}`, 'OK']).flat();
    for (const text of texts.filter((_, at) => at % 2 === 0))
      await Promise.all([long.say(text), long.take(2)]);
    await Promise.all([ended.say('bye'), ended.take(2)]);
    const { conversationId } = long;
    const read = [];
    let before: string;
    do {
      const { history } = await ask({ control: 'history', conversationId, before });
      read.unshift(textsOf(history.items.map(({ payload }) => payload)));
      before = history.earlier;
    } while (before);
    expect([read.map(({ length }) => length), read.flat()]).toEqual([[20, 50, 50], texts]);
    const { conversations } = await long.say({ control: 'list' });
    expect(conversations.toSorted((a, b) => a.ended - b.ended)).toMatchObject([
      { id: conversationId, title: 'Question 0', preview: 'OK', ended: false },
      { id: ended.conversationId, title: 'bye', ended: true },
    ]);
    expect(await ask({ ...start, id: 's', join: true })).toMatchObject({ conversationId });
  });

  it("become theirs at sign-in, and are then nobody else's to list, read, join or delete", async () => {
    const { url, visit, token, otherToken, ask } = await setUp();
    const guest = await visit();
    const { conversationId } = guest;
    await guest.say('As a guest');
    expect((await guest.next()).text).toBe('OK');
    const ann = await visit({ conversationId, token });
    expect(textsOf(await ann.take(2))).toEqual(['As a guest', 'OK']);
    expect(await guest.closed).toBe(1012);

    for (const [stranger, status] of [
      [otherToken, 403],
      ['', 401],
    ] as const) {
      for (const control of [undefined, 'resume', 'history', 'delete']) {
        expect(await ask({ id: 'x', control, conversationId }, stranger)).toMatchObject({ status });
      }
      expect(await (await visit({ conversationId, token: stranger })).next()).toMatchObject({
        status,
      });
      expect((await ask({ control: 'list' }, stranger)).conversations).toEqual([]);
      expect(await ask({ ...start, id: 's', join: true }, stranger)).toBeUndefined();
    }
    expect((await upload(url, new File([''], 'a'), conversationId)).status).toBe(401);
  });

  it('are exported, and deleted by the visitor or by the owner', async () => {
    const { url, chat, visit, token, otherToken, ask } = await setUp();
    const [one, two, bob] = [
      await visit({ token }),
      await visit({ token }),
      await visit({ token: otherToken }),
    ];
    for (const visitor of [one, two, bob])
      await Promise.all([visitor.say('note'), visitor.take(2)]);
    await upload(url, new File(['leaf'], 'a'), two.conversationId, { authorization: token });
    await ask({ control: 'delete', conversationId: one.conversationId });
    const { conversations } = await chat.exportUser('ann');
    expect(conversations).toMatchObject([
      {
        id: two.conversationId,
        values: { note: 1 },
        messages: [{ payload: { text: 'note' } }, { payload: { text: 'Noted' } }],
      },
    ]);
    const file = url + conversations[0].files[0].path;
    expect(await (await fetch(file)).text()).toBe('leaf');
    expect(await chat.deleteUser('ann')).toBe(1);
    expect([(await chat.exportUser('ann')).conversations, (await fetch(file)).status]).toEqual([
      [],
      404,
    ]);
    expect((await chat.exportUser('bob')).conversations).toHaveLength(1);
  });
});
