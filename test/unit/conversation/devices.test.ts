import { describe, expect, it, onTestFinished, vi } from 'vitest';
import type { ChatRequest } from '../../../src/conversation/chat.js';
import { startCuttingProxy } from '../../support/cutting-proxy.js';
import { postFrame, startRelay } from '../../support/relay.js';
import { useStores } from '../../support/stores.js';
import { jwtSecret, tokenFor } from '../../support/tokens.js';
import { createDevice, transports } from './device.js';

const start: ChatRequest = { type: 'start' };
const startOver: ChatRequest = { type: 'reset', keepVisitor: true };
const replies = {
  start: 'Welcome',
  form: { type: 'form', attributes: { form: { fields: [{ name: 'pot', label: 'Pot' }] } } },
  rate: { control: 'rating' },
  pick: { text: 'Which?\n* Fern\n* Moss' },
  many: Array.from({ length: 60 }, (_, at) => `Fern ${at}`),
};
const stores = useStores();

describe.each(transports)("a user's devices, through the relay over %s", (_, create) => {
  /** Ann has written "Hi" on her phone. */
  async function setUp(store = {}) {
    const heard = [];
    const relay = await startRelay({
      ...store,
      jwtSecret,
      handler: (message) => (heard.push(message), replies[message.text] ?? `Re: ${message.text}`),
    });
    const token = await tokenFor('ann');
    const proxy = await startCuttingProxy(Number(new URL(relay.url).port));
    onTestFinished(() => proxy.close().then(() => {}));
    const device = createDevice(create, `http://127.0.0.1:${proxy.port}`);
    const visitor = { id: 'ann', name: 'Ann Lee' };
    const phone = await device.open(token, { type: 'identify', visitor }, start);
    await phone.shows('Welcome');
    await phone.say('Hi');
    await phone.shows('Welcome', 'Hi', 'Re: Hi');
    return {
      ...relay,
      ...device,
      heard,
      token,
      phone,
      proxy,
      async goOffline() {
        const isCut = proxy.cutAt('up', /^/);
        await Promise.all([isCut, fetch(`http://127.0.0.1:${proxy.port}`).catch(() => {})]);
      },
      openLaptop: (request = start) => createDevice(create, relay.url).open(token, request),
      exported: () => relay.chat.exportUser('ann').then(JSON.stringify),
    };
  }

  describe('when the session ends without reset()', () => {
    it.each([
      ['a guest', undefined],
      ['another user', 'bob'],
    ])('lets %s begin with nothing of the last user', async (_, user) => {
      const { phone, open, settled, stage, heard, exported } = await setUp();
      phone.close();
      const page = await open(user && (await tokenFor(user)));
      await settled(() => [page.chat().started, page.texts()], 500).toEqual([false, []]);
      await page.ask(start);
      await page.shows('Welcome');
      await page.say('Hello');
      await page.shows('Welcome', 'Hello', 'Re: Hello');
      expect(heard.at(-1).user?.id).toBe(user);
      expect(JSON.stringify(heard.slice(2)) + stage.stored()).not.toMatch(/Ann Lee|Re: Hi/);
      expect(await exported()).toContain('Re: Hi');
    });

    it('keeps the conversation for a token that comes a moment late', async () => {
      const { phone, open, settled, stage, token } = await setUp();
      phone.close();
      const page = await open();
      await settled(() => page.fired('fault').length).toBeGreaterThan(0);
      await vi.dynamicImportSettled();
      page.session.token = token;
      await stage.world.run(10_000);
      await page.say('Back');
      await page.shows('Welcome', 'Hi', 'Re: Hi', 'Back', 'Re: Back');
    });

    it('keeps it however late the token is, while a message of the user is unsent', async () => {
      const { phone, open, settled, stage, goOffline, proxy } = await setUp();
      await goOffline();
      await phone.say('Urgent');
      phone.close();
      proxy.mend();
      const page = await open();
      await settled(() => page.fired('fault').length, 500).toBeGreaterThan(0);
      await vi.dynamicImportSettled();
      await stage.world.run(10_000);
      expect(page.texts()).toEqual(['Welcome', 'Hi', 'Re: Hi', 'Urgent']);
    });

    it('loses no message that another user writes in another tab', async () => {
      const { open, settled } = await setUp();
      const page = await open(await tokenFor('bob'));
      await page.say('Mine');
      await settled(() => page.last()?.status, 100).toBe('failed');
      await vi.dynamicImportSettled();
      await settled(() => page.texts().at(-1), 5000).toBe('Mine');
    });

    it('keeps it when the token has only expired', async () => {
      const { phone, open, settled, stage } = await setUp();
      phone.close();
      const page = await open(await tokenFor('ann', { exp: 1 }));
      await settled(() => page.fired('fault').length).toBeGreaterThan(0);
      await vi.dynamicImportSettled();
      await stage.world.run(10_000);
      expect(page.texts()).toEqual(['Welcome', 'Hi', 'Re: Hi']);
    });

    it("does not carry out a guest's deletion of it when the user is back", async () => {
      const { phone, open, settled, token, exported, url } = await setUp();
      const stored = {};
      const removeItem = vi.fn((key: string) => delete stored[key]);
      const setItem = (key: string, value: string) => (stored[key] = value);
      vi.stubGlobal('localStorage', Object.setPrototypeOf(stored, { setItem, removeItem }));
      phone.close();
      const guest = await open();
      await settled(() => guest.fired('fault').length).toBeGreaterThan(0);
      await guest.ask(startOver);
      await settled(() => removeItem.mock.calls.length).toBe(1);
      await (await createDevice(create, url).open(token, start)).shows('Welcome', 'Hi', 'Re: Hi');
      expect(await exported()).toContain('Re: Hi');
    });

    it('keeps it while another tab has the token', async () => {
      const { phone, open, settled, stage, token, goOffline, proxy } = await setUp();
      phone.close();
      await goOffline();
      const without = await open();
      const signedIn = await open(token);
      proxy.mend();
      await settled(() => stage.world.signals.some((it) => it['credentials'])).toBe(true);
      await stage.world.run(10_000);
      for (const page of [without, signedIn]) expect(page.texts()).toContain('Re: Hi');
    });
  });

  it("gives the bot a second device's pre-chat answers in the conversation that it joins", async () => {
    const { phone, openLaptop, heard } = await setUp();
    const values = { topic: 'Ferns', consent: true };
    const laptop = await openLaptop({ type: 'start', values });
    await laptop.shows('Welcome', 'Hi', 'Re: Hi', 'Welcome');
    const { conversationId } = phone.chat();
    expect(heard.slice(2)).toMatchObject([{ conversationId, attributes: { preChatForm: values } }]);
  });

  describe.each(Object.entries(stores))('a deletion on %s', (_, store) => {
    it('reaches a device that is connected, and one that comes back', async () => {
      const { phone, open, openLaptop, token } = await setUp(store());
      const [laptop, tablet] = [await openLaptop(), await openLaptop()];
      for (const page of [laptop, tablet]) await page.shows('Welcome', 'Hi', 'Re: Hi');
      phone.close();
      await laptop.ask(startOver);
      await tablet.shows();
      await (await open(token)).shows();
    });
  });

  it('keeps what was written offline into a conversation that was deleted meanwhile', async () => {
    const { phone, url, token, goOffline, proxy, heard, settled } = await setUp();
    await goOffline();
    await postFrame(url, { control: 'delete', conversationId: phone.chat().conversationId }, token);
    await phone.say('Later');
    proxy.mend();
    await settled(() => phone.texts().slice(-2), 100).toEqual(['Later', 'Re: Later']);
    expect(heard.filter(({ text }) => text === 'Later')).toHaveLength(1);
  });

  it('keeps a conversation that the user wrote in after a late deletion was made', async () => {
    const { phone, url, token, exported } = await setUp();
    const { conversationId } = phone.chat();
    await postFrame(url, { control: 'delete', conversationId, age: 600 }, token);
    expect(await exported()).toContain('Re: Hi');
    const later = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 120_000);
    await postFrame(url, { control: 'delete', conversationId, age: 60 }, token);
    later.mockRestore();
    expect(await exported()).not.toContain('Re: Hi');
  });

  it('sends a deletion that was made offline once the relay is back', async () => {
    const { phone, goOffline, proxy, exported, settled } = await setUp();
    await goOffline();
    await phone.ask(startOver, start);
    await settled(() => phone.fired('fault').length).toBeGreaterThan(0);
    expect(await exported()).toContain('Re: Hi');
    proxy.mend();
    await settled(exported, 100).not.toContain('Re: Hi');
  });

  it.each([
    ['form', { kind: 'form', values: { pot: 'clay' }, text: 'Pot: clay' }, ''],
    ['form', { kind: 'form', values: { pin: '1' }, text: '1', masked: '•', sensitive: true }, ''],
    ['rate', { kind: 'form', values: { score: 4 }, text: '4 of 5' }, ''],
    ['pick', { kind: 'choice', text: 'Fern' }, 'Fern'],
  ] as const)('closes the question "%s" on the others (%#)', async (ask, utterance, answered) => {
    const { phone, openLaptop, settled } = await setUp();
    const laptop = await openLaptop();
    await laptop.shows('Welcome', 'Hi', 'Re: Hi');
    await phone.say(ask);
    await settled(() => phone.texts().length).toBe(5);
    const { id } = phone.last();
    await phone.ask({ type: 'say', utterance, answers: id });
    const answerOn = (page) =>
      page.settled(() => page.chat().messages.find((each) => each.id === id)?.answered);
    await answerOn(laptop).toBe(answered);
    await answerOn(await openLaptop()).toBe(answered);
  });

  it('closes a form in an older page of history than its answer', async () => {
    const { phone, openLaptop, settled } = await setUp();
    await phone.say('form');
    await settled(() => phone.texts().length).toBe(5);
    const { id } = phone.last();
    await phone.say('many');
    const utterance = { kind: 'form', values: {}, text: 'Done' } as const;
    await phone.ask({ type: 'say', utterance, answers: id });
    await settled(() => phone.texts().at(-1)).toBe('Re: Done');
    const laptop = await openLaptop();
    await laptop.settled(() => laptop.chat().abilities.earlier).toBe(true);
    await laptop.ask({ type: 'earlier' });
    await laptop
      .settled(() => laptop.chat().messages.find((it) => it.id === id)?.answered)
      .toBe('');
  });
});
