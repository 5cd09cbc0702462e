import type { CreateAdapter } from '../model/adapter.js';
import { Fault } from '../model/fault.js';
import type { JsonObject } from '../model/json.js';
import { limits } from '../model/limits.js';
import { openSocket } from './socket.js';
import { AWAIT_MS, awaitReply, createWire, expectsReply, prepare, type Source } from './wire.js';

/** A new socket that stays silent for this long belongs to a plain bot. */
const HELLO_MS = 1000;
const ACK_MS = 10_000;
const PING_MS = 25_000;

/** The plain wire over a WebSocket. */
export const createWsAdapter: CreateAdapter = (host, settings) => {
  const wire = createWire(host, settings);
  /** What this socket has turned out to be. */
  let peer: 'plain' | 'exact' | undefined;
  let flying: { id: string; end(fault?: Fault): void } | undefined;
  /** Messages to a plain bot that has said nothing since. */
  let unproven: string[] = [];
  let quiet: ReturnType<typeof setTimeout> | undefined;
  let ackTimer: ReturnType<typeof setTimeout> | undefined;
  let resumed = Promise.resolve();
  /** A server that said `hello` before gets a moment to say it again, so that `resume` goes first. */
  let greeting = resumed;
  let stopWaiting: (() => void) | undefined;

  const write = (frame: JsonObject, token?: string): void =>
    socket.send(JSON.stringify(token ? { ...frame, token } : frame));

  function whenQuiet(ms?: number, task?: () => void): void {
    clearTimeout(quiet);
    if (task) quiet = setTimeout(task, ms);
  }

  function sentPlainly(): void {
    if (!flying) return;
    unproven.push(flying.id);
    flying.end();
    // No frame is safe to send a plain bot, but it answers a goodbye, and only after reading all.
    whenQuiet(limits.replyMs, () => socket.drop(true));
  }

  function bePlain(): void {
    peer = 'plain';
    wire.greet();
    sentPlainly();
  }

  const source: Source = {
    streams: new Set(),
    greeted() {
      peer = 'exact';
      resumed = settings
        .token()
        .then((token) => {
          if (!socket.open || peer !== 'exact') return;
          host.resuming();
          const { conversationId } = host;
          write({ control: 'resume', conversationId, after: host.cursor() }, token);
        })
        .catch(() => socket.drop());
    },
    answered(id, fault) {
      // Sent before a hello that came late.
      unproven = unproven.filter((other) => other !== id);
      const awaited = flying?.id === id;
      if (awaited) flying?.end(fault);
      return awaited;
    },
  };

  // A socket's address takes no fragment, and resolving nothing against it drops that.
  const url = new URL('', settings.endpoint.replace(/^http/, 'ws'));
  url.searchParams.set('conversationId', host.conversationId);
  const socket = openSocket(host, {
    url: url.href,
    opened() {
      host.status('online');
      if (!wire.hello) return whenQuiet(HELLO_MS, bePlain);
      greeting = new Promise((resolve) => whenQuiet(HELLO_MS, (stopWaiting = resolve)));
    },
    message(text) {
      wire.take(text, source);
      stopWaiting?.();
      if (!peer) bePlain();
      if (peer === 'plain') unproven = [];
      whenQuiet();
      if (!wire.hello?.ping) return;
      whenQuiet(PING_MS, () => {
        write({ control: 'ping' });
        socket.expect(ACK_MS);
      });
    },
    closed(clean) {
      const resend = !!wire.hello;
      const cause = 'The socket closed before the server confirmed a message';
      peer = undefined;
      stopWaiting?.();
      whenQuiet();
      flying?.end(clean && !resend ? undefined : new Fault('unreachable', cause, { resend }));
      if (!resend) wire.cut(source);
      if (!clean && unproven.length) {
        host.deliver({ events: unproven.map((id) => ({ type: 'receipt', id, state: 'failed' })) });
        host.report(new Fault('unreachable', cause));
      }
      unproven = [];
    },
  });

  return {
    upload: wire.upload,
    stop() {
      if (socket.open) write({ control: 'stop', conversationId: host.conversationId });
    },
    async send(outgoing) {
      const [frame, token] = await prepare(outgoing, settings.token());
      await greeting;
      await resumed;
      if (!socket.open) throw new Fault('unreachable', 'The socket is not open', { resend: true });
      if (expectsReply(outgoing)) awaitReply(host, AWAIT_MS);
      await new Promise<void>((resolve, reject) => {
        flying = {
          id: outgoing.id,
          end(fault) {
            flying = undefined;
            clearTimeout(ackTimer);
            if (fault) reject(fault);
            else resolve();
          },
        };
        ackTimer = setTimeout(socket.drop, ACK_MS);
        write(frame, token);
        if (peer === 'plain') sentPlainly();
      });
    },
    close() {
      socket.close();
      stopWaiting?.();
      whenQuiet();
      flying?.end(new Fault('unreachable', 'The adapter is closed'));
    },
  };
};
