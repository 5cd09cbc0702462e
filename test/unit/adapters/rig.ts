import { onTestFinished, vi } from 'vitest';
import { createHttpAdapter } from '../../../src/adapters/http.js';
import { createWsAdapter } from '../../../src/adapters/ws.js';
import { installWebSocket } from '../../support/adapter-contract.js';
import { recordingHost, settingsFor } from '../../support/recording-host.js';
import { startWireServer, type WireHandlers } from '../../support/wire-server.js';

/** Waits without moving the clock, which `expect.poll` would. */
export async function until(condition: () => unknown) {
  const { setTimeout } = await import('node:timers/promises');
  while (!condition()) await setTimeout(2);
}

/** An adapter and a real server, with a clock that stands still until the test moves it. */
export async function rig(
  kind: 'http' | 'ws',
  handlers: WireHandlers,
  { memo = undefined as unknown, cursor = null as string | null, token = '' } = {},
) {
  installWebSocket();
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  const server = await startWireServer(handlers);
  const seen = Object.assign(recordingHost(), { memo, cursor });
  const create = kind === 'http' ? createHttpAdapter : createWsAdapter;
  const adapter = create(seen.host, settingsFor(server[kind], {}, token));
  onTestFinished(async () => {
    adapter.close();
    vi.useRealTimers();
    vi.unstubAllGlobals();
    await server.close();
  });
  if (kind === 'ws') await until(() => seen.statuses.includes('online'));
  /** Resolves to the fault, or to nothing when the message was sent. */
  const send = (text = 'Hi') => adapter.send(seen.outgoing(text)).catch((fault) => fault);
  return { server, seen, adapter, send };
}
