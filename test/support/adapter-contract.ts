import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { WebSocket } from 'ws';
import type { Adapter, CreateAdapter } from '../../src/model/adapter.js';
import { Fault } from '../../src/model/fault.js';
import type { Outgoing } from '../../src/model/outgoing.js';
import { recordingHost, settingsFor, type RecordingHost } from './recording-host.js';

/** Node 20 has no WebSocket of its own. */
export const installWebSocket = () => vi.stubGlobal('WebSocket', WebSocket);

/** A real server on loopback that answers each visitor text with one message, `echo: <text>`. */
export interface ContractBackend {
  endpoint: string;
  /** Attributes of the element, such as `project`. */
  options?: Record<string, string>;
  /** The visitor's texts that the server has taken, in order. */
  heard(): string[];
  /** Stops listening and cuts every connection. It may be called twice. */
  close(): Promise<unknown>;
  /** For a backend that speaks unasked: sends this text to the visitor. */
  push?(text: string): unknown;
  /** For a backend with a lasting connection: cuts it, and goes on listening. */
  drop?(): unknown;
}

/** Sends as the outbox does: again for as long as the adapter says that this is harmless. */
export async function sendPatiently(adapter: Adapter, outgoing: Outgoing) {
  let outcome: unknown;
  await vi.waitUntil(
    async () => {
      outcome = await adapter.send(outgoing).catch((error) => error);
      return !(outcome instanceof Fault && outcome.options.resend);
    },
    { timeout: 30_000, interval: 10 },
  );
  if (outcome) throw outcome;
}

/** What every adapter promises the conversation. `can` names the optional methods of the backend. */
export function adapterContract(
  name: string,
  create: CreateAdapter,
  start: () => Promise<ContractBackend>,
  can: { push?: boolean; drop?: boolean } = {},
) {
  describe(`the adapter contract: ${name}`, () => {
    let backend: ContractBackend;
    let seen: RecordingHost;
    let adapter: Adapter;
    const connect = () => create(seen.host, settingsFor(backend.endpoint, backend.options));

    async function exchange(text: string) {
      await sendPatiently(adapter, seen.outgoing(text));
      await expect.poll(() => seen.texts()).toContain(`echo: ${text}`);
    }

    beforeEach(async () => {
      installWebSocket();
      backend = await start();
      seen = recordingHost();
      adapter = connect();
    });
    afterEach(async () => {
      adapter.close();
      await backend.close();
    });

    it('delivers messages once and in order, and hands over each reply', async () => {
      for (const text of ['one', 'two', 'three']) await exchange(text);
      expect(backend.heard()).toEqual(['one', 'two', 'three']);
      expect(seen.texts().filter((text) => text.startsWith('echo'))).toEqual([
        'echo: one',
        'echo: two',
        'echo: three',
      ]);
      expect(seen.faults).toEqual([]);
      expect(seen.statuses.at(-1) ?? 'online').toBe('online');
    });

    it('keeps text intact in both directions', async () => {
      const text = 'ž茶🙂 "a" \\ <b> & ?x=1\nsecond line';
      await exchange(text);
      expect(backend.heard()).toEqual([text]);
    });

    it('ends every stream that it begins', async () => {
      await exchange('hello');
      const ids = (type: string) =>
        new Set(
          seen.events().flatMap((event) => (event.type === type && 'id' in event ? event.id : [])),
        );
      await expect
        .poll(() => [...ids('delta'), ...ids('block')].filter((id) => !ids('done').has(id)))
        .toEqual([]);
    });

    it('has a method for each ability that it claims', async () => {
      await exchange('hello');
      const methods = ['upload', 'stop', 'earlier'] as const;
      expect(methods.filter((method) => seen.abilities[method] && !adapter[method])).toEqual([]);
    });

    it('carries on after a reload, from what it remembered', async () => {
      await exchange('before');
      adapter.close();
      adapter = connect();
      await exchange('after');
      expect(backend.heard()).toEqual(['before', 'after']);
    });

    it('rejects with a Fault that names a cause when the server is gone', async () => {
      await exchange('hello');
      await backend.close();
      // A socket may take one message before it notices.
      const failure = await vi.waitUntil(
        () => adapter.send(seen.outgoing('anyone?')).catch((error) => error),
        { timeout: 30_000, interval: 10 },
      );
      expect(failure).toBeInstanceOf(Fault);
      expect(failure).toMatchObject({ code: 'unreachable', message: expect.stringMatching(/\w/) });
    });

    it('hands over nothing once closed, and can be closed twice', async () => {
      await exchange('hello');
      adapter.close();
      adapter.close();
      const closed = seen;
      const texts = closed.texts();
      seen = Object.assign(recordingHost(), { memo: closed.memo, outgoing: closed.outgoing });
      adapter = connect();
      await exchange('from the next page');
      expect(closed.texts()).toEqual(texts);
    });

    if (can.push) {
      it('hands over what the bot sends unasked', async () => {
        await exchange('hello');
        await backend.push!('Still there?');
        await expect.poll(() => seen.texts()).toContain('Still there?');
      });
    }

    if (can.drop) {
      it('says when its connection drops, and reconnects by itself', async () => {
        await exchange('before');
        seen.statuses.length = 0;
        await backend.drop!();
        await expect.poll(() => seen.statuses.join(' ')).toMatch(/(connecting|offline).*online$/);
        await exchange('after');
        expect(backend.heard()).toEqual(['before', 'after']);
      });
    }
  });
}
