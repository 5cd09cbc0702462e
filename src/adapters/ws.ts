import type { CreateAdapter } from '../model/adapter.js';
import { Fault } from '../model/fault.js';
import type { JsonObject } from '../model/json.js';
import { limits } from '../model/limits.js';
import { openSocket } from './socket.js';
import type { Source } from './wire-types.js';
import { AWAIT_MS, awaitReply, credentialsFailed, expectsReply, Wire } from './wire.js';

/** A new socket that stays silent for this long belongs to a plain bot. */
const HELLO_MS = 1000;
const CODE_MS = 5000;
const ACK_MS = 10_000;
const PING_MS = 25_000;

const notOpen = (): Fault => new Fault('unreachable', 'The socket is not open', { resend: true });

/** The plain wire over a WebSocket. */
export const createWsAdapter: CreateAdapter = (host, settings) => {
  const { conversationId } = host;
  const transmit = async (frame: JsonObject): Promise<void> => {
    const token = await settings.token();
    await socket.opening;
    if (!socket.open) throw notOpen();
    write(frame, token);
  };
  const wire = new Wire(host, settings, transmit, true);
  /** What this socket has turned out to be. */
  let peer: 'plain' | 'exact' | undefined;
  let flying: { id: string; end(fault?: Fault): void; withoutJoin(): void } | undefined;
  /** Messages to a plain bot that has said nothing since. */
  let unproven: string[] = [];
  let quiet: ReturnType<typeof setTimeout> | undefined;
  let ackTimer: ReturnType<typeof setTimeout> | undefined;
  let resumed = Promise.resolve();
  /** A server that said `hello` before gets a moment to say it again, so that `resume` goes first. */
  let greeting = resumed;
  let stopWaiting: (() => void) | undefined;
  /** The server may not have had the visitor's Stop, so the next socket repeats it. */
  let stopping = false;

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

  /** Messages wait for `resume`, so it goes in its plain form if the code for the rest is late. */
  function awaitCode(): Promise<unknown> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, CODE_MS);
      void wire
        .loadResumption()
        .then(resolve, resolve)
        .finally(() => clearTimeout(timer));
    });
  }

  const source: Source = {
    streams: new Set(),
    lasting: true,
    greeted() {
      peer = 'exact';
      resumed = Promise.all([settings.token(), awaitCode()])
        .then(([token]) => {
          if (!socket.open || peer !== 'exact') return;
          wire.log.resuming();
          const fields = wire.resumption?.fields(!!token);
          write({ control: 'resume', conversationId, after: host.cursor(), ...fields }, token);
          if (stopping) write({ control: 'stop', conversationId });
          stopping = false;
        })
        .catch(() => socket.drop());
    },
    declined: (id) => flying?.id === id && flying.withoutJoin(),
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
  url.searchParams.set('conversationId', conversationId);
  const socket = openSocket(host, {
    url: url.href,
    opened() {
      host.status('online');
      if (!wire.hello) return whenQuiet(HELLO_MS, bePlain);
      greeting = new Promise((resolve) => whenQuiet(HELLO_MS, (stopWaiting = resolve)));
    },
    message(text) {
      const streaming = source.streams.size;
      wire.take(text, source);
      if (source.streams.size < streaming) stopping = false;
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
      if (resend && wire.resumption) wire.resumption.interrupted(source);
      else if (!source.joiner) wire.cut(source);
      // Some bots end their tokens by closing the socket.
      void source.joiner?.then((joiner) => {
        if (clean) joiner.end();
        wire.cut(source);
      });
      source.joiner = undefined;
      if (!clean && unproven.length) {
        host.deliver({ events: unproven.map((id) => ({ type: 'receipt', id, state: 'failed' })) });
        host.report(new Fault('unreachable', cause));
      }
      unproven = [];
    },
  });

  return {
    ...wire.methods,
    stop() {
      stopping = !!wire.hello?.stop;
      if (stopping && socket.open) write({ control: 'stop', conversationId });
    },
    async send(outgoing) {
      const token = await settings.token().catch(credentialsFailed);
      const frame = await wire.encode(outgoing, !!token);
      await greeting;
      await resumed;
      if (!socket.open) throw notOpen();
      stopping = false;
      source.shortEvents = 0;
      void source.joiner?.then((joiner) => joiner.end());
      if (expectsReply(outgoing)) awaitReply(host, AWAIT_MS);
      await new Promise<void>((resolve, reject) => {
        flying = {
          id: outgoing.id,
          withoutJoin: () => write({ ...frame, join: undefined }, token),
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
      wire.resumption?.close();
      stopWaiting?.();
      whenQuiet();
      flying?.end(new Fault('unreachable', 'The adapter is closed'));
    },
  };
};
