import { afterEach, beforeEach, expect } from 'vitest';
import { createTiledeskAdapter } from '../../../src/adapters/tiledesk/index.js';
import { installWebSocket, sendPatiently } from '../../support/adapter-contract.js';
import { recordingHost, settingsFor } from '../../support/recording-host.js';
import {
  PROJECT,
  siteToken,
  startTiledesk,
  type TiledeskServer,
} from '../../support/tiledesk-server.js';

export let server: TiledeskServer;
let closers: (() => void)[];
let visits = 0;

/** Gives each test of the file a stand-in of its own, as `server`. */
export function useTiledesk() {
  beforeEach(async () => {
    installWebSocket();
    server = await startTiledesk();
    closers = [];
  });
  afterEach(async () => {
    closers.forEach((close) => close());
    await server.close();
  });
}

export function visit(options = {}, token?: string, seen = recordingHost(`visit-${++visits}`)) {
  const page = { token };
  const settings = settingsFor(server.endpoint, { project: PROJECT, ...options });
  const adapter = createTiledeskAdapter(seen.host, { ...settings, token: async () => page.token });
  closers.push(adapter.close);
  /** The events that a conversation would let through: those of each id once. */
  const events = (type: string) =>
    seen.deliveries
      .filter(({ id }, at, all) => !id || all.findIndex((other) => other.id === id) === at)
      .flatMap((delivery) => delivery.events)
      .filter((event) => event.type === type);
  const blocks = () => events('message').flatMap(({ message }) => message.blocks);
  const say = (said) => sendPatiently(adapter, seen.outgoing(said));
  return {
    ...{ seen, adapter, page, events, blocks, say },
    shows: (text: string) => expect.poll(() => seen.texts()).toContain(text),
    start: (values?) => say({ kind: 'start', hidden: true, values }),
    reload(nextToken = page.token) {
      adapter.close();
      seen.deliveries.length = 0;
      return visit(options, nextToken, seen);
    },
  };
}

export async function started(...parameters: Parameters<typeof visit>) {
  const chat = visit(...parameters);
  await chat.start();
  await chat.shows('Welcome to Fernhill');
  return chat;
}

export const ana = siteToken({
  _id: 'ana',
  firstname: 'Ana',
  lastname: 'Reed',
  email: 'ana@shop.test',
});
export const opening = () => server.called('/events')[0]!.body;
