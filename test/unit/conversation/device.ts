import { randomUUID } from 'node:crypto';
import { expect, onTestFinished, vi } from 'vitest';
import { createHttpAdapter } from '../../../src/adapters/http.js';
import { createWsAdapter } from '../../../src/adapters/ws.js';
import type { ChatRequest } from '../../../src/conversation/chat.js';
import type { CreateAdapter } from '../../../src/model/adapter.js';
import { installWebSocket } from '../../support/adapter-contract.js';
import { settingsFor } from '../../support/recording-host.js';
import { createStage } from './stage.js';

export const transports: [string, CreateAdapter][] = [
  ['WebSocket', createWsAdapter],
  ['HTTP', createHttpAdapter],
];

/** A simulated browser whose pages reach the relay at `url` through a real adapter. */
export function createDevice(create: CreateAdapter, url: string) {
  installWebSocket();
  onTestFinished(() => void vi.unstubAllGlobals());
  const stage = createStage({ id: randomUUID });
  /** Polls `read`, with the simulated clock moved on by `ms` each time. */
  const settled = (read: () => unknown, ms = 0) =>
    expect.poll(() => stage.world.run(ms).then(read), { interval: 5, timeout: 20_000 });

  /** Opens a page. Its `token` may be changed later. */
  async function open(token?: string, ...requests: ChatRequest[]) {
    const adapters = [];
    const session = { token };
    const openedAt = stage.world.now;
    const close = () => adapters.forEach((adapter) => adapter.close());
    onTestFinished(close);
    const page = await stage.openWith(
      {
        credentials: {
          version: () => session.token?.length,
          givenAt: () => openedAt,
          read: async () => ({ token: session.token }),
        },
        async connect(host, credentials) {
          const token = async () => (await credentials()).token;
          const headers = async () => settingsFor('', {}, await token()).headers();
          adapters.push(create(host, { ...settingsFor(`${url}/chat`), token, headers }));
          return adapters.at(-1);
        },
      },
      ...requests,
    );
    return Object.assign(page, {
      session,
      settled,
      shows: (...texts: string[]) => settled(page.texts).toEqual(texts),
      close() {
        page.leave();
        close();
      },
    });
  }
  return { stage, settled, open };
}
