import Lime from 'lime-js';
import WebSocketTransport from 'lime-transport-websocket';
import { afterEach, describe, expect, it } from 'vitest';
import { BOT, mime, startLimeServer, text, type LimeServer } from '../../support/lime-server.js';

// The adapter is tested against this server, so the vendor's own client has to agree with it.

const base64 = (secret: string) => Buffer.from(secret).toString('base64');
const guest = '0b9f6c1e-7a52-4c0d-a3f4-5d1e8b2c9a77@0mn.io';
let server: LimeServer;
afterEach(() => server.close());

async function connect(identity: string, authentication: unknown) {
  const transport = new WebSocketTransport();
  await transport.open(server.endpoint);
  const channel = new Lime.ClientChannel(transport, true, true);
  const seen = { messages: [], notifications: [] };
  channel.onMessage = (message) => seen.messages.push(message);
  channel.onNotification = (notification) => seen.notifications.push(notification);
  const session = await channel.establishSession('none', 'none', identity, authentication, 'web');
  let count = 0;
  const command = (fields: object) => channel.processCommand({ id: `c${++count}`, ...fields });
  const set = (name: string, resource: object, more = {}) =>
    command({ method: 'set', uri: `/${name}`, type: mime(name), resource, ...more });
  return { channel, session, command, set, ...seen };
}

describe('the LIME test server, as lime-js sees it', () => {
  const secrets = { 'ana@0mn.io': 'pässword', 'bo@0mn.io': 'shop.example t0ken' };

  it.each([
    ['guest', guest, () => new Lime.GuestAuthentication()],
    ['plain', 'ana@0mn.io', () => new Lime.PlainAuthentication(base64('pässword'))],
    [
      'external',
      'bo@0mn.io',
      () => new Lime.ExternalAuthentication(base64('t0ken'), 'shop.example'),
    ],
  ])('negotiates, establishes and finishes a %s session', async (_, identity, authentication) => {
    server = await startLimeServer({ secrets, negotiates: true });
    const { channel, session } = await connect(identity, authentication());
    expect(session).toMatchObject({ state: 'established', to: `${identity}/web` });
    expect(await channel.sendFinishingSession()).toMatchObject({ state: 'finished' });
  });

  it('fails a wrong password with reason 13', async () => {
    server = await startLimeServer({ secrets });
    await expect(
      connect('ana@0mn.io', new Lime.PlainAuthentication(base64('wrong'))),
    ).rejects.toMatchObject({ state: 'failed', reason: { code: 13 } });
  });

  it('lets a guest make an account and sign in to it', async () => {
    server = await startLimeServer();
    const { set } = await connect(guest, new Lime.GuestAuthentication());
    await set('account', { password: base64('pw') }, { from: 'new@0mn.io/web', pp: guest });
    const { session } = await connect('new@0mn.io', new Lime.PlainAuthentication(base64('pw')));
    expect(session.state).toBe('established');
  });

  it('carries messages, notifications, pings and commands', async () => {
    server = await startLimeServer({ documents: { 'profile/greeting': text('Hello') } });
    const client = await connect(guest, new Lime.GuestAuthentication());
    await client.set('presence', { status: 'available' });
    await client.set('receipt', { events: ['accepted', 'consumed'] });
    client.channel.sendMessage({ id: 'm1', to: BOT, ...text('Hi') });
    await expect.poll(() => client.messages).toMatchObject([text('echo: Hi')]);
    expect(client.notifications.map(({ event }) => event)).toEqual(['accepted', 'consumed']);

    server.raw({ id: 'p1', method: 'get', uri: '/ping', from: 'postmaster@0mn.io' });
    await expect.poll(() => server.envelopes.at(-1)).toMatchObject({ id: 'p1', status: 'success' });

    const thread = await client.command({ method: 'get', uri: `/threads/${BOT}?$take=5` });
    expect(thread.resource.items).toMatchObject([
      { direction: 'received', content: 'echo: Hi', status: 'received' },
      { direction: 'sent', id: 'm1' },
    ]);
    const greeting = await client.command({ method: 'get', uri: `lime://${BOT}/profile/greeting` });
    expect(greeting.resource).toBe('Hello');
  });
});
