import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { createLimeAdapter } from '../../../src/adapters/lime/index.js';
import type { Adapter } from '../../../src/model/adapter.js';
import { textOf } from '../../../src/model/message.js';
import {
  adapterContract,
  installWebSocket,
  sendPatiently,
} from '../../support/adapter-contract.js';
import {
  BOT,
  mime,
  startLimeServer,
  text,
  type LimeServer,
  type LimeServerOptions,
} from '../../support/lime-server.js';
import { recordingHost, settingsFor, type RecordingHost } from '../../support/recording-host.js';

adapterContract(
  'lime',
  createLimeAdapter,
  async () => {
    const server = await startLimeServer();
    return {
      ...server,
      options: { bot: 'fernhill' },
      heard: () => server.messages().map(({ content }) => content),
      push: (content) => server.push(text(content)),
    };
  },
  { push: true, drop: true },
);

describe('the lime adapter', () => {
  const ana = { auth: 'plain', identity: 'ana' };
  const secrets = { 'ana@0mn.io': 'pässword' };
  let server: LimeServer;
  let seen: RecordingHost;
  let adapter: Adapter | undefined;

  const until = (done: () => unknown) => vi.waitUntil(done, { timeout: 30_000, interval: 2 });
  const say = (said) => sendPatiently(adapter!, seen.outgoing(said));
  const causes = () => seen.faults.map(({ fault }) => fault.message);
  const prepended = () =>
    seen.prepended.flatMap(({ events }) =>
      events.flatMap((event) => (event.type === 'message' ? event.message : [])),
    );

  /** Opens a page, or opens it again. */
  async function load(options = {}, token = 'pässword') {
    adapter?.close();
    seen.statuses.length = 0;
    adapter = createLimeAdapter(
      seen.host,
      settingsFor(server.endpoint, { bot: BOT, ...options }, token),
    );
    await until(() => /online|offline/.test(seen.statuses.join()));
  }
  async function start(serverOptions: LimeServerOptions = {}, options = {}, token?: string) {
    server = await startLimeServer(serverOptions);
    await load(options, token);
  }

  beforeEach(() => {
    installWebSocket();
    seen = recordingHost();
  });
  afterEach(async () => {
    vi.useRealTimers();
    adapter?.close();
    await server?.close();
  });

  describe('signing in', () => {
    it('makes a guest an account, and is the same person after a reload', async () => {
      await start({ negotiates: true });
      await load();
      const [guest, first, second] = server.sessions;
      expect(server.sessions.map(({ scheme }) => scheme)).toEqual(['guest', 'plain', 'plain']);
      expect(first.identity).toBe(guest.identity.replace('@', '.fernhill@'));
      expect(second).toEqual(first);
      expect(causes()).toEqual([]);
    });

    it('makes the account again when the server has forgotten it', async () => {
      await start();
      const { identity } = server.sessions[1];
      delete server.secrets[identity];
      await load();
      expect(server.sessions.at(-1)).toEqual({ identity, scheme: 'plain' });
    });

    it.each([
      ['offers only guest sessions', { schemes: ['guest'] }],
      ['has no extensions at all', { lacks: /./ }],
    ])('stays one guest on a server that %s', async (_, options) => {
      await start(options);
      await load({ domain: '0mn.io' });
      await say('Hi');
      await until(() => seen.texts().includes('echo: Hi'));
      expect(server.sessions).toEqual([
        server.sessions[1],
        { scheme: 'guest', identity: expect.any(String) },
      ]);
      expect(causes()).toEqual([]);
    });

    it("signs in with an issuer's token, as the visitor that the page named", async () => {
      seen.visitor = { id: 'ana@mail.example' };
      const identity = 'ana%40mail.example@shop.example';
      const options = { auth: 'External', issuer: 'shop.example', domain: 'shop.example' };
      await start({ secrets: { [identity]: 'shop.example t0ken' } }, options, 't0ken');
      expect(server.sessions).toEqual([{ identity, scheme: 'external' }]);
    });

    it('lets one visitor in on two devices at once', async () => {
      await start({ secrets }, ana);
      const phone = recordingHost();
      const other = createLimeAdapter(
        phone.host,
        settingsFor(server.endpoint, { bot: BOT, ...ana }, 'pässword'),
      );
      await until(() => phone.statuses.includes('online') || phone.faults.length);
      server.push(text('To both'));
      await expect.poll(() => [seen.texts(), phone.texts()]).toEqual([['To both'], ['To both']]);
      other.close();
    });

    describe('with auth="blip"', () => {
      const blip = { auth: 'blip', identity: 'ana@mail.example' };
      const account = { identity: 'ana%40mail.example.fernhill@0mn.io', scheme: 'plain' };

      it('reaches the account that Blip’s widget made', async () => {
        await start({ secrets: { [account.identity]: 'pässword' } }, blip);
        expect(server.sessions).toEqual([account]);
      });

      it('makes the account on first use, and stores no password of it', async () => {
        seen.visitor = { id: blip.identity };
        await start({}, { auth: 'blip' });
        expect(server.sessions.at(-1)).toEqual(account);
        expect(server.secrets).toEqual({ [account.identity]: 'pässword' });
        expect(JSON.stringify(seen.memo)).not.toMatch(/pässword|cMOkc3N3b3Jk/);
      });

      it('never goes on as a guest when the password is wrong', async () => {
        await start({ secrets: { [account.identity]: 'pässword' } }, blip, 'wrong');
        await expect(say('Hi')).rejects.toMatchObject({ code: 'denied' });
        expect(server.messages()).toEqual([]);
      });
    });

    it('gives the reason for a refusal, and tries again only for a message', async () => {
      await start({ secrets }, ana, 'wrong');
      const message = 'The LIME session failed: The session authentication failed (LIME reason 13)';
      expect(seen.faults).toMatchObject([{ fault: { code: 'denied', message }, shown: true }]);
      await expect(say('Hi')).rejects.toMatchObject({ code: 'denied', message });
      server.secrets['ana@0mn.io'] = 'wrong';
      await say('Again');
      expect(server.envelopes.filter(({ state }) => state === 'new')).toHaveLength(3);
    });

    it.each([
      [{ auth: 'plain' }, 'pw', 'auth="plain" needs an identity'],
      [ana, '', 'auth="plain" needs a token'],
      [{ ...ana, auth: 'external' }, 'pw', 'auth="external" needs an issuer'],
    ])('names what %j lacks', async (options, token, cause) => {
      await start({}, options, token);
      expect(causes()).toEqual([cause]);
    });

    it('names a setting that cannot work', () => {
      const create = (options) => () =>
        createLimeAdapter(seen.host, settingsFor('ws://127.0.0.1', options));
      expect(create({})).toThrow('needs the attribute bot');
      expect(create({ bot: BOT, auth: 'key' })).toThrow('must be guest, plain, external or blip');
    });

    it('never stores the password of a signed-in visitor', async () => {
      await start({ secrets }, ana);
      await say('Hi');
      expect(Object.keys(seen.memo!).sort()).toEqual(expect.not.arrayContaining(['password']));
      expect(server.sessions).toEqual([{ identity: 'ana@0mn.io', scheme: 'plain' }]);
    });
  });

  describe('in a session', () => {
    it('answers a ping, and refuses any other request', async () => {
      await start();
      server.raw({ id: 'p1', from: 'postmaster@0mn.io/a', method: 'GET', uri: '/ping' });
      server.raw({ id: 'p2', method: 'get', uri: '/contacts' });
      await expect
        .poll(() => server.envelopes.slice(-2))
        .toMatchObject([
          {
            id: 'p1',
            to: 'postmaster@0mn.io/a',
            method: 'get',
            status: 'success',
            type: mime('ping'),
            resource: {},
          },
          { id: 'p2', status: 'failure', reason: { code: 62 } },
        ]);
    });

    it('pings a server that has gone quiet', async () => {
      vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
      await start();
      vi.advanceTimersByTime(30_000);
      vi.useRealTimers();
      await expect
        .poll(() => server.envelopes.at(-1))
        .toMatchObject({ method: 'get', uri: '/ping' });
    });

    it('notifies received at once and consumed once seen, also after a reload', async () => {
      await start();
      const content = { itemType: 'text/plain', items: ['a', 'b'] };
      server.push({ id: 'm1', pp: 'router@msging.net/x', type: mime('collection'), content });
      server.push({ id: undefined, ...text('no id') });
      await until(() => seen.texts().includes('no id'));
      await load();
      adapter!.read!(['m1', 'm1#2', 'local']);
      adapter!.read!(['m1']);
      await say('Hi');
      expect(server.notifications().filter(({ id }) => /^(m1|local)/.test(id))).toEqual([
        { id: 'm1', to: 'router@msging.net/x', event: 'received' },
        { id: 'm1', to: 'router@msging.net/x', event: 'consumed' },
      ]);
    });

    it('turns notifications into ticks', async () => {
      await start();
      await say('Hi');
      await expect
        .poll(() => seen.events().filter(({ type }) => type === 'receipt'))
        .toEqual([
          { type: 'receipt', id: 'visitor-1', state: 'delivered' },
          { type: 'receipt', id: 'visitor-1', state: 'read' },
        ]);
    });

    it('hears of a deleted message', async () => {
      await start();
      server.remove('m1');
      await expect.poll(() => seen.events()).toMatchObject([{ type: 'replace', id: 'm1' }]);
    });

    it('still gets ticks from a server that knows no deletions', async () => {
      await start({ unknownEvent: 'deleted' });
      await say('Hi');
      await expect.poll(() => seen.events().some(({ type }) => type === 'receipt')).toBe(true);
    });

    it.each([
      [32, 'denied'],
      [33, 'server'],
      [34, 'busy'],
    ])('takes the reason %d for the fault %s', async (reason, code) => {
      await start({ refuse: () => ({ code: reason, description: 'No' }) });
      await expect(say('Hi')).rejects.toMatchObject({ code });
    });

    it('rejects a failed message with its reason, and does not repeat it', async () => {
      await start({ refuse: () => ({ code: 71, description: 'Unsupported type' }) });
      await expect(say('Hi')).rejects.toThrow(
        'The message failed: Unsupported type (LIME reason 71)',
      );
      expect(server.messages()).toHaveLength(1);
    });

    it('leaves a message in doubt when the socket is cut before any answer', async () => {
      await start({ refuse: () => void server.drop() });
      const fault = await say('Hi').catch((error) => error);
      expect(fault).toMatchObject({
        code: 'unreachable',
        message: expect.stringContaining('ended before'),
      });
      // The thread then shows that it did arrive.
      await expect
        .poll(() => seen.events())
        .toContainEqual({ type: 'receipt', id: 'visitor-1', state: 'read' });
    });

    it('gives the reason of a session that fails later, and dials again', async () => {
      await start({ secrets }, ana);
      server.raw({ state: 'failed', reason: { code: 1, description: 'Restarting' } });
      await until(() => server.sessions.length === 2);
      expect(causes()).toEqual(['The LIME session failed: Restarting (LIME reason 1)']);
    });

    it('outlasts broken frames, and shows nothing from anyone but the bot', async () => {
      await start();
      server.raw('<html>');
      server.raw({ id: 'x', from: 'other@0mn.io/a', ...text('Not the bot') });
      server.raw({ id: 'y', from: 'FERNHILL@msging.net/b', ...text('The bot') });
      await expect.poll(() => seen.texts()).toEqual(['The bot']);
      expect(causes()).toEqual([
        expect.stringContaining('not a JSON object'),
        expect.stringContaining('other@0mn.io/a are ignored'),
      ]);
    });

    it('tells the account who the visitor is, once', async () => {
      seen.visitor = { name: 'Ana', email: 'ana@mail.example', data: { plan: 'gold', seats: 2 } };
      await start();
      await say('one');
      await say('two');
      expect(server.envelopes.filter(({ method }) => method === 'merge')).toMatchObject([
        {
          resource: {
            fullName: 'Ana',
            email: 'ana@mail.example',
            extras: { plan: 'gold', seats: '2' },
          },
        },
      ]);
    });

    it('fetches a resource and fills in its variables as text', async () => {
      const content = { text: 'Hi ${name}, ${other}', options: [] };
      await start({ documents: { 'resources/é 1?': { type: mime('select'), content } } });
      expect(await adapter!.resource!('é 1?', { name: '"$&\\' })).toEqual({
        type: mime('select'),
        content: { text: 'Hi "$&\\, ${other}', options: [] },
      });
      await expect(adapter!.resource!('none')).rejects.toThrow(
        'Resource not found (LIME reason 67)',
      );
    });
  });

  describe("with the bot's profile", () => {
    const greeting = { 'profile/greeting': text('Welcome') };

    it('greets, and sends the hidden start when there is no start button', async () => {
      await start({ documents: greeting });
      await say({ kind: 'start' });
      expect(seen.texts()).toEqual(['Welcome']);
      expect(server.messages()).toMatchObject([
        { content: 'start', metadata: { '#blip.hiddenMessage': 'true' } },
      ]);
    });

    it('offers the start button and the menu, and sends nothing until it is pressed', async () => {
      const options = [{ label: { type: 'text/plain', value: 'Orders' } }];
      const documents = {
        ...greeting,
        'profile/get-started': text('begin'),
        'profile/get-started-label': text('Start now'),
        'profile/persistent-menu': { type: mime('document-select'), content: { options } },
      };
      await start({ documents });
      await say({ kind: 'start' });
      const [menu, { message }] = seen.events() as never[];
      expect(menu).toMatchObject({ type: 'menu', menu: { buttons: [{ label: 'Orders' }] } });
      expect(server.messages()).toEqual([]);
      const [{ label, intent }] = message.buttons;
      await say({ kind: 'choice', text: label, reply: intent.reply });
      expect(server.messages()).toMatchObject([
        { content: 'begin', metadata: { '#blip.payload.content': 'Start now' } },
      ]);
    });
  });

  describe('with history', () => {
    const numbers = (from: number, to: number) =>
      Array.from({ length: to - from }, (_, at) => String(from + at));
    function fill(contents: string[]) {
      for (const content of contents) {
        server.record('ana@0mn.io', Number(content) % 2 ? 'sent' : 'received', {
          id: `h${content}`,
          ...text(content),
        });
      }
    }

    it('shows the latest page in order, fetches the rest on request, and does not start again', async () => {
      server = await startLimeServer({ secrets });
      fill(numbers(0, 70));
      await load(ana);
      await say({ kind: 'start' });
      expect(prepended().map(textOf)).toEqual(numbers(20, 70));
      expect(prepended().slice(0, 2)).toMatchObject([
        { id: 'h20', time: Date.UTC(2026, 2, 1, 0, 0, 21) },
        { id: 'h21', from: 'visitor', blocks: [{ literal: true }] },
      ]);
      expect(seen.abilities.earlier).toBe(true);
      await adapter!.earlier!();
      expect(prepended().map(textOf)).toEqual(numbers(0, 70));
      expect(seen.abilities.earlier).toBe(false);
      expect([seen.texts(), server.messages()]).toEqual([[], []]);
    });

    it('hands over all that was missed while away, in order, however many pages', async () => {
      await start({ secrets }, ana);
      adapter!.close();
      fill(numbers(0, 120));
      await load(ana);
      expect(seen.deliveries.flatMap(({ id }) => id ?? [])).toEqual(
        numbers(0, 120).map((at) => `h${at}`),
      );
      expect(seen.prepended).toEqual([]);
    });

    it("shows a choice by its label, and leaves out hidden messages and the server's own", async () => {
      server = await startLimeServer({ secrets });
      const record = (id: string, message: object) =>
        server.record('ana@0mn.io', 'sent', { id, ...message });
      record('a', { ...text('start'), metadata: { '#blip.hiddenMessage': 'True' } });
      record('b', { ...text('2'), metadata: { '#blip.payload.content': 'Ferns' } });
      record('c', { type: mime('redirect'), content: { address: 'desk' } });
      await load(ana);
      expect(prepended().map(textOf)).toEqual(['Ferns']);
    });
  });
});
